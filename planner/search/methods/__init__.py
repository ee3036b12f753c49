"""The general methods. Each is written once, and serves every kind that has what it needs."""
