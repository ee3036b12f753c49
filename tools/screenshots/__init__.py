"""The manual's pictures, taken from the real window. `tools.make_screenshots` runs the scenes."""
