"""The search for network design."""
