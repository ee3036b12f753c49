"""Network design."""
