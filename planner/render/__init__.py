"""Reports painted by Qt, with no window."""
