"""The compiled search for job shops."""
