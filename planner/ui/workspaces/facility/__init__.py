"""The workspace for facility maps."""
