"""Delivery routes: part loads, rides and streets to be served by a fleet."""
