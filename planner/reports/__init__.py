"""A neutral report, and its writers for XLSX, HTML and calendars."""
