"""The kinds of problem, one folder a family."""
