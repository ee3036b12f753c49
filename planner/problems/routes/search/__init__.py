"""The compiled search for delivery routes."""
