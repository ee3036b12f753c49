"""The core of the searches for routes.

In both kinds a route is a ring of nodes through its vehicle's home. Routes are always feasible, and
work that fits nowhere is left out. The main move is ruin and recreate, under annealing.
"""

NONE = -1
"""In place of a node, a route or a time."""
