"""What families of rules are written with: their base classes, and tools for each part."""
