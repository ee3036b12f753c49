"""Projects with precedences and limited resources."""
