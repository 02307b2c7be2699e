"""From towns, postcodes and addresses to coordinates, and from coordinates to a name."""
