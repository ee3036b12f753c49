"""The search for the shortest path."""
