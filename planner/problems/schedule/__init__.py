"""Work schedules: job shops and projects. Both are tasks in time, on limited resources."""
