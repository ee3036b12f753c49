"""What follows from a school's tables: its lessons, people and demands, and its bad cells."""
