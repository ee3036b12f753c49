"""The compiled search for projects."""
