"""The colours of text and rules on paper, and on fills that are light in both themes."""

INK = "#1C2430"
FAINT_INK = "#5B6675"
ALARM_INK = "#A3260F"
SHADE = "#EEF0F3"
"""The fill of a time that is not available."""
