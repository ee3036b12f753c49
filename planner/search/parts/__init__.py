"""What the general methods and every `auto` are assembled from."""
