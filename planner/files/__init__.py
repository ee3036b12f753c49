"""Typed tables, their readers and writers, and the project file."""
