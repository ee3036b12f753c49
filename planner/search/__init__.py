"""The search engine. It knows no problem."""
