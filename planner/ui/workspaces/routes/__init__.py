"""The workspace for delivery routes."""
