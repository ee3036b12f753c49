"""Log transport: full truckloads from forest landings to mills."""
