"""The workspace of job shops and projects."""
