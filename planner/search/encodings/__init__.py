"""Kinds of solution, each with its moves, crossovers and distance."""
