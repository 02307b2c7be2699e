"""A raster of counts, such as people per cell, gathered into a few points."""
