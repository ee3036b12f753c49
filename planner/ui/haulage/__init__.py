"""The log-transport workspace."""
