"""The search for the cheapest spanning tree."""
