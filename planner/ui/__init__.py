"""The window: its shell, the shared widgets, and one folder a workspace."""
