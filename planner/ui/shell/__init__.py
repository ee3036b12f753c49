"""The main window and the parts of a document tab that every workspace has."""
