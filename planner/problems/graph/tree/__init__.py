"""The cheapest spanning tree."""
