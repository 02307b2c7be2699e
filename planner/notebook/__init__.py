"""Results and layers as a notebook wants them: GeoDataFrames, and a page of figures with the map."""
