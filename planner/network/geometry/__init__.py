"""Great circles, Mercator, polylines and coordinate systems."""
