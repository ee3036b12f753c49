"""The search for colouring and frequency assignment."""
