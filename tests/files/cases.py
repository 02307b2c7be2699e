"""One small table, and the ways in which it is saved and checked."""

import csv
import io

import geopandas
import numpy as np
import openpyxl
import pytest

from planner import InputError, read_demand

HEADER = ("id", "lon", "lat", "demand", "town")
ROWS = (
    ("007", -8.6105, 41.1496, 1250.5, "São João"),
    ("012", -8.6132, 41.1407, 12000.0, "Café, Ribeira"),
    ("0600", -8.5701, 41.1488, 1234567.25, "Campanhã"),
)
IDS, LON, LAT, DEMAND, TOWNS = zip(*ROWS, strict=True)
LONLAT = np.column_stack([LON, LAT])


def text(rows=(HEADER, *ROWS), delimiter=",", number=str, **dialect):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter, **{"lineterminator": "\n"} | dialect).writerows(
        [number(cell) if isinstance(cell, float) else cell for cell in row] for row in rows
    )
    return file.getvalue()


def save_workbook(path, formats=(), **sheets):
    """``formats`` maps a cell of the first sheet to its number format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cell, code in dict(formats).items():
        book.worksheets[0][cell].number_format = code
    book.save(path)
    return path


def frame(crs=4326):
    columns = {"id": IDS, "demand": DEMAND, "town": TOWNS}
    return geopandas.GeoDataFrame(columns, geometry=geopandas.points_from_xy(LON, LAT), crs=4326).to_crs(crs)


def assert_clean(layer):
    assert layer.ids == IDS
    np.testing.assert_allclose(layer.lonlat, LONLAT, rtol=0, atol=1e-7)
    assert tuple(layer.demand) == DEMAND
    assert layer.columns["town"] == TOWNS


def assert_noted(layer, *words):
    assert any(all(word in note for word in words) for note in layer.notes), layer.notes


def assert_refused(path, *words, read=read_demand, **options):
    with pytest.raises(InputError) as caught:
        read(path, **options)
    message = str(caught.value)
    assert [word for word in (path.name, *words) if word not in message] == [], message
