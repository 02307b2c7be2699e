"""The suffixes of the files that can be read as layers and as distance tables."""

TEXT_SUFFIXES = (".csv", ".tsv", ".tab", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
PARQUET_SUFFIXES = (".parquet", ".geoparquet")
GDAL_SUFFIXES = (".shp", ".gpkg", ".gdb", ".fgb")
JSON_SUFFIXES = (".geojson", ".json")
RASTER_SUFFIXES = (".tif", ".tiff")
SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
ARCHIVE_SUFFIXES = (".zip", ".kmz")
FOLDER_SUFFIXES = (".gdb", *PARQUET_SUFFIXES)
"""A geodatabase is a folder, and so is a Parquet table that was written in parts."""
GEODATABASE_CATALOG = "a00000001.gdbtable"
LAYERED_SUFFIXES = (".gpkg", ".gdb")
_TABLES = (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES, *PARQUET_SUFFIXES, *GDAL_SUFFIXES, *JSON_SUFFIXES)
LAYER_SUFFIXES = (*_TABLES, ".kml", *RASTER_SUFFIXES, *ARCHIVE_SUFFIXES)
MATRIX_SUFFIXES = (*_TABLES, ".dbf", ".zip")
