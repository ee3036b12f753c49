"""What the searches for schedules share. A solution is each task's place in one list."""
