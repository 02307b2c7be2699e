"""The formats that are written. Light enough for a file dialog to import."""

from pathlib import Path

EXPORT_FORMATS = {
    ".shp": "Shapefile",
    ".gpkg": "GeoPackage",
    ".geojson": "GeoJSON",
    ".kml": "KML",
    ".parquet": "GeoParquet",
    ".csv": "CSV",
    ".xlsx": "Excel workbook",
}
MAP_SUFFIXES = (".shp", ".gpkg", ".geojson", ".kml", ".parquet")
WGS84_ONLY_SUFFIXES = (".geojson", ".kml")
DISTANCES_HEADER = ("demand", "site", "distance")


def is_plain_for_gdal(path: Path) -> bool:
    """pyogrio takes "!" for the end of an archive's name, and needs a path that is valid UTF-8."""
    return not set("!;") & set(str(path)) and str(path).isprintable()
