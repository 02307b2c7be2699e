"""Features from shapefiles, GeoPackages, GeoJSON and KML."""
