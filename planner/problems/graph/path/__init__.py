"""The shortest path."""
