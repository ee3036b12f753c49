"""The search for facility plans. Importing it loads Numba."""
