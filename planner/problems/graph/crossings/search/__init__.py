"""The search for the fewest crossings between two layers."""
