"""The heuristics for models, each for one structure."""
