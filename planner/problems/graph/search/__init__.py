"""Compiled parts that several questions share."""
