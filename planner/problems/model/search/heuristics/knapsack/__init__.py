"""Multidimensional knapsacks, which may also have demand constraints."""
