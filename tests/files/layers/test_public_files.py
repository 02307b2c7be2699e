"""Files as their publishers saved them, beside what GeoPandas and pandas read in them."""

import geopandas
import numpy as np
import pandas as pd
import pytest

from planner import read_demand, read_matrix, read_sites
from tests.files.cases import assert_noted, assert_refused


def test_every_file_opens_or_names_its_cause(data):
    files = sorted((data / "points").iterdir())
    assert files
    for path in files:
        if path.suffix in (".shx", ".dbf", ".prj", ".cpg"):
            assert_refused(path, f"Choose {path.stem}.shp")
        elif path.suffix != ".xls":
            if path.suffix == ".csv":
                expected = pd.read_csv(path)[["lon", "lat"]]
            else:
                expected = geopandas.read_file(path).to_crs(4326).get_coordinates()
            for read in (read_demand, read_sites):
                np.testing.assert_allclose(read(path).lonlat, expected, rtol=0, atol=1e-7, err_msg=path.name)


def test_the_workbook_of_capitals_counts_longitude_to_the_west(data):
    path, clean = data / "points/data49UFLP.xls", pd.read_csv(data / "points/daskin49.csv")
    assert_noted(read_demand(path), "--west-positive")
    layer = read_demand(path, west_positive=True)
    assert layer.ids == tuple(map(str, clean["id"]))
    np.testing.assert_allclose(layer.lonlat, clean[["lon", "lat"]])
    np.testing.assert_allclose(layer.demand, clean["demand"])
    np.testing.assert_allclose(read_sites(path, west_positive=True).cost, clean["fixed_cost"])


def test_fields_in_the_balloons_of_arcgis_become_columns(data):
    layer = read_sites(data / "points/brampton_fire_stations.kml")
    assert layer.columns["FIRE_STATI"] == layer.ids


def test_cities_that_share_a_name_are_all_kept(data):
    layer = read_demand(data / "points/us-cities-top-1k.csv")
    assert layer.demand.tolist() == pd.read_csv(data / "points/us-cities-top-1k.csv")["Population"].tolist()
    assert_noted(layer, "'City' has empty or duplicate values")


def test_the_distances_of_san_francisco(data):
    (path,) = (data / "san-francisco").glob("SF_network_distance*")
    rows = pd.read_csv(path, dtype={"DestinationName": str})
    expected = rows.pivot(index="DestinationName", columns="name", values="distance")
    table = read_matrix(path).between(list(expected.index), list(expected.columns))
    assert table == pytest.approx(expected.to_numpy())
