"""A timetable as it is shown and printed."""
