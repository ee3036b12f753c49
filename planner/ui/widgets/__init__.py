"""Small widgets and dialogs."""
