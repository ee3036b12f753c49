"""The workspace for integer models."""
