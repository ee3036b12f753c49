"""The balanced partition."""
