"""The fewest crossings between two layers."""
