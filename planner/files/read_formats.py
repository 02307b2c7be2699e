"""The suffixes of the files that can be read as layers and as distance tables."""

TEXT_SUFFIXES = (".csv", ".tsv", ".tab", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
GIS_SUFFIXES = (".shp", ".gpkg", ".geojson", ".json", ".kml")
SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
ARCHIVE_SUFFIXES = (".zip", ".kmz")
LAYER_SUFFIXES = (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES, *GIS_SUFFIXES, *ARCHIVE_SUFFIXES)
MATRIX_SUFFIXES = (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES, ".json", ".geojson", ".gpkg", ".shp", ".dbf", ".zip")
