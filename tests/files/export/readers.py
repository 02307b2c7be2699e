"""Exports read back by other programs' readers: GDAL, geopandas, openpyxl and the csv module."""

import csv

import geopandas
import openpyxl
import pandas as pd
import pyogrio

SUFFIXES = (".shp", ".gpkg", ".geojson", ".kml", ".parquet", ".csv", ".xlsx")
MAPS = SUFFIXES[:5]


def read_back(path, table):
    if path.suffix == ".xlsx":
        header, *rows = openpyxl.load_workbook(path)[table].values
        return pd.DataFrame(rows, columns=header)
    if path.suffix == ".kml":
        # GDAL keeps "id" for the XML attribute.
        layer = pyogrio.read_dataframe(path, layer=table)
        return layer.drop(columns="id").rename(columns={"id2": "id"})
    if path.suffix == ".gpkg":
        return pyogrio.read_dataframe(path, layer=table)
    path = path.with_stem(f"{path.stem}_{table}")
    if path.suffix == ".parquet":
        return geopandas.read_parquet(path)
    if path.suffix != ".csv":
        return pyogrio.read_dataframe(path)
    with path.open(encoding="utf-8-sig", newline="") as file:
        return pd.DataFrame(csv.DictReader(file))


def contents(folder):
    return {path.relative_to(folder): path.is_file() and path.read_bytes() for path in folder.rglob("*")}
