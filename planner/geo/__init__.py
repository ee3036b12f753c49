"""Coordinates, road networks and travel matrices."""
