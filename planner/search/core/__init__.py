"""A thread's search, the incumbent, budgets, scores and the protocols."""
