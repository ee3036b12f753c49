"""The ways in which schools keep their spreadsheets."""
