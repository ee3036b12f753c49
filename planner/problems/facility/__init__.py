"""Facility maps: where sites go, and whom they serve."""
