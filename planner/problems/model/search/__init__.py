"""The search for any model, and for those of a known structure."""
