"""The timetable workspace."""
