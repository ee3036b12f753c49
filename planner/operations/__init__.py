"""Open, solve and export a project of any kind, for the window, command line and API."""
