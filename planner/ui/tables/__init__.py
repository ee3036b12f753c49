"""The table editor that serves every workspace."""
