"""The graph workspace."""
