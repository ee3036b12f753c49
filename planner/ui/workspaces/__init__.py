"""One folder for each workspace, and what some of them share."""
