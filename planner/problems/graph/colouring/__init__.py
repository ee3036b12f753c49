"""Colouring and frequency assignment."""
