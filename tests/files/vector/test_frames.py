"""DataFrames and GeoDataFrames, in place of files."""

import io
from decimal import Decimal

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

from planner import InputError, read_demand, read_hazard, read_matrix, read_sites
from tests.files.cases import HEADER, IDS, LONLAT, ROWS, TOWNS, assert_clean, assert_noted, frame

PLAIN = pd.DataFrame(ROWS, columns=HEADER)
GRID = pd.DataFrame([[1.5, 2], [3, np.nan], [5, 6]], index=["a", "b", "c"], columns=["P", "Q"])
VALUES = [[1.5, 2], [3, np.inf], [5, 6]]
LONG = GRID.rename_axis(index="demand", columns="site").stack().dropna().rename("km").reset_index()


@pytest.mark.parametrize(
    "data",
    [
        PLAIN,
        PLAIN.convert_dtypes(),
        PLAIN.convert_dtypes(dtype_backend="pyarrow"),
        PLAIN.astype("category"),
        PLAIN.astype(object),
        PLAIN.set_index("id"),
        PLAIN.set_index("id", drop=False),
        PLAIN.set_index("id").rename_axis("depot ref"),
        PLAIN.set_index("id").rename_axis(None),
        PLAIN.set_index("id").rename_axis("demand"),
        PLAIN.set_index(["id", "town"]),
        PLAIN.assign(demand=[Decimal(str(one)) for one in PLAIN.demand]),
        frame(),
        frame(3763).rename_geometry("shape"),
        frame().assign(catchment=frame(3763).buffer(5e4).translate(1e5)),
        frame(3763).assign(geometry=frame(3763).buffer(100)),
        frame().assign(geometry=frame().force_3d(7)),
        pd.DataFrame(frame(3763)),
        pd.DataFrame(frame()).astype({"geometry": object}),
        frame().to_wkb(),
    ],
)
def test_layers(data):
    before = data.copy()
    assert_clean(read_demand(data))
    assert data.equals(before)


def test_a_series_of_shapes():
    sites = read_sites(path=frame(3763).set_index("town").geometry)
    assert sites.ids == TOWNS
    np.testing.assert_allclose(sites.lonlat, LONLAT, atol=1e-7)


def test_a_series_of_sums():
    orders = pd.DataFrame({"customer": [7, 9, 7], "qty": [1, 2, 4]})
    demand = read_demand(orders.groupby("customer").qty.sum(), need_places=False)
    assert (demand.ids, demand.demand.tolist()) == (("7", "9"), [5, 2])


def test_gaps_and_types_of_own_columns():
    sites = read_sites(
        PLAIN.drop(columns="demand").assign(
            capacity=pd.array([5, None, 7], dtype="Int64"),
            code=pd.array([2**60 + 1, None, 3], dtype="Int64"),
            cold=pd.array([True, None, False], dtype="boolean"),
            since=pd.to_datetime(["2020-02-03", None, "2021-01-01"]),
            kind=pd.Categorical(["x", None, "y"]),
        )
    )
    assert sites.ids == IDS and sites.capacity.tolist() == [5, np.inf, 7]
    assert sites.columns == {
        "town": TOWNS,
        "code": (2**60 + 1, None, 3),
        "cold": (True, None, False),
        "since": ("2020-02-03", None, "2021-01-01"),
        "kind": ("x", None, "y"),
    }


def test_shapes_without_a_crs():
    assert_noted(read_demand(frame().set_crs(None, allow_override=True)), "states no CRS")
    assert_clean(read_demand(frame(3763).set_crs(None, allow_override=True), crs="EPSG:3763"))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (PLAIN.assign(demand=[1, 2, np.nan])[1:], "DataFrame: column 'demand' is empty in row 2"),
        (PLAIN.assign(id="x"), "duplicate id"),
        (frame().drop(columns="town").assign(geometry=[None, *frame().geometry[1:]]), "no geometry in row 0"),
        (PLAIN[:0], "no rows"),
        (geopandas.GeoDataFrame(), "no rows"),
    ],
)
def test_the_checks_of_files_apply(data, words):
    with pytest.raises(InputError, match=words):
        read_demand(data)


@pytest.mark.parametrize("read", [read_demand, read_sites, read_matrix, read_hazard])
@pytest.mark.parametrize("data", [None, 3, [(1, 2)], {"lon": [1]}, np.eye(2), io.StringIO("a"), b"a.csv"])
def test_other_objects_are_refused(read, data):
    with pytest.raises(InputError, match="path, or a pandas DataFrame"):
        read(data)


def test_a_hazard():
    box = shapely.box(-8.62, 41.145, -8.6, 41.16)
    hazard = read_hazard(geopandas.GeoSeries([box], crs=4326).to_crs(3763))
    assert hazard.holds(read_sites(frame())).tolist() == [True, False, False]


@pytest.mark.parametrize(
    "data",
    [
        GRID,
        GRID.T,
        GRID.convert_dtypes(),
        GRID.reset_index(names="customer"),
        LONG,
        LONG.set_axis([9, 4, 7, 2, 1]),
        LONG.astype({"demand": "category"}),
        LONG.set_index(["demand", "site"]),
        LONG.set_index(["demand", "site"]).km,
        LONG.pivot_table(index="demand", columns="site"),
        GRID.stack(),
        geopandas.GeoDataFrame(LONG, geometry=[shapely.LineString([(0, 0), (1, 1)])] * 5),
        GRID.apply(pd.to_timedelta, unit="min"),
    ],
)
@pytest.mark.parametrize("in_parquet", [False, True])
def test_matrices(data, in_parquet, tmp_path):
    if in_parquet:
        (data.to_frame("km") if data.ndim == 1 else data).to_parquet(data := tmp_path / "table.parquet")
    matrix = read_matrix(data, demand_ids=list("abc"), site_ids=list("PQ"))
    assert matrix.between(list("abc"), list("PQ")).tolist() == VALUES


@pytest.mark.parametrize("rows", [[101, 102, 103], [7, 3, 5], [0, 1, 2], range(1, 4), range(3)])
@pytest.mark.parametrize("columns", [["P", "Q"], [20, 10], range(2)])
def test_grids_with_numbers_as_ids(rows, columns):
    points, sites = list(map(str, rows)), list(map(str, columns))
    matrix = read_matrix(pd.DataFrame(VALUES, rows, columns), demand_ids=points, site_ids=sites)
    assert matrix.between(points, sites).tolist() == VALUES


def test_a_grid_without_ids_goes_by_position():
    matrix = read_matrix(pd.DataFrame(VALUES), demand_ids=list("abc"), site_ids=list("PQ"))
    assert matrix.between(list("abc"), list("PQ")).tolist() == VALUES


def test_a_filtered_long_table_of_numbers():
    pairs = pd.DataFrame({"from": [1, 1, 2, 2], "to": [8, 9, 8, 9], "km": [1.0, 2, 3, 4]}, index=[0, 2, 5, 6])
    assert read_matrix(pairs, demand_ids="12", site_ids="89").between("12", "89").tolist() == [[1, 2], [3, 4]]
