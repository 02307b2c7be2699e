"""The formats that are written. Light enough for a file dialog to import."""

EXPORT_FORMATS = {
    ".shp": "Shapefile",
    ".gpkg": "GeoPackage",
    ".geojson": "GeoJSON",
    ".kml": "KML",
    ".csv": "CSV",
    ".xlsx": "Excel workbook",
}
MAP_SUFFIXES = (".shp", ".gpkg", ".geojson", ".kml")
WGS84_ONLY_SUFFIXES = (".geojson", ".kml")
DISTANCES_HEADER = ("demand", "site", "distance")
