"""Help when a timetable cannot be made or must change. Its searches load Numba on first use."""
