"""School timetables."""
