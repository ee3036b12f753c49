"""The search for the balanced partition."""
