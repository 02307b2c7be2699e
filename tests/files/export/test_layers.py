"""What an export holds."""

import json
from xml.etree import ElementTree

import numpy as np
import pyogrio
import pytest
import shapely
from pyproj import CRS, Transformer

from planner import InputError, export_plan, read_demand, read_sites
from tests.files.export.plans import RATE, demand_layer, result_for, site_layer
from tests.files.export.readers import MAPS, SUFFIXES, read_back
from tests.study.cases import SPHERE, grid_study


def exported(result, path, **options):
    export_plan(result, path, **options)
    return [read_back(path, table) for table in ("sites", "demand", "links")]


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("scale", [1, 1e-20, 1e30])
def test_the_cost_can_be_recomputed(tmp_path, suffix, scale):
    result = result_for(scale=scale)
    sites, demand, links = exported(result, tmp_path / f"plan{suffix}")
    assert list(demand["id"]) == ["007", "b", "c", "d"]
    assert links["distance"].astype(float).tolist() == result.distances.ravel().tolist()
    amount = links["demand_id"].map(demand.set_index("id")["demand"]).astype(float)
    handling = links["site_id"].map(sites.set_index("id")["handling"]).astype(float)
    costs = amount * links["weight"].astype(float) * (RATE * links["distance"].astype(float) + handling)
    opening = sites["cost"].astype(float) @ sites["open"].astype(int)
    assert opening + costs.sum() == pytest.approx(result.plan.cost, rel=1e-12)
    assert links["cost"].astype(float).tolist() == pytest.approx(costs.tolist(), rel=1e-12)
    loads = (amount * links["weight"].astype(float)).groupby(links["site_id"]).sum()
    assert sites["load"].astype(float).tolist() == pytest.approx([loads["north"], loads["south"], 0])
    for rank, field in ((1, "primary"), (2, "backup1")):
        assert list(demand[field]) == list(links["site_id"][links["rank"].astype(int) == rank])


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_unreachable_point_has_no_distance_and_no_link(tmp_path, suffix):
    _, demand, links = exported(result_for(unreachable=[1]), tmp_path / f"plan{suffix}")
    assert demand["shortfall"].astype(int).tolist() == [0, 1, 0, 0]
    for field in ("primary", "distance"):
        assert (demand[field].isna() | (demand[field] == "")).tolist() == [False, True, False, False]
    assert set(links["demand_id"]) == {"007", "c", "d"}


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_own_columns_are_carried_through(tmp_path, suffix):
    own = {"zip": ["01234", "São", "日本"], "docks": [1, 2, 10**12], "rent": [0.1, 2.5, 1 / 3]}
    export = export_plan(result_for(sites=site_layer(columns=own)), tmp_path / f"plan{suffix}")
    sites = read_back(tmp_path / f"plan{suffix}", "sites")
    assert list(sites["zip"]) == own["zip"]
    assert [sites[name].astype(float).tolist() for name in ("docks", "rent")] == [own["docks"], own["rent"]]
    assert export.warnings == ()


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_export_can_be_the_input_of_another_study(tmp_path, suffix):
    result = result_for(demand_layer(["007", "=1+1", "<b>", "São"]))
    paths = export_plan(result, tmp_path / f"plan{suffix}").paths
    sites, demand = read_sites(paths[0]), read_demand(paths[min(1, len(paths) - 1)])
    assert (demand.ids, sites.ids) == (result.demand.ids, result.sites.ids)
    np.testing.assert_array_equal(demand.lonlat, result.demand.lonlat)
    np.testing.assert_array_equal(demand.demand, result.demand.demand)
    np.testing.assert_array_equal(sites.handling_cost, result.sites.handling_cost)


@pytest.mark.parametrize(
    ("suffix", "crs"),
    [
        *((suffix, "EPSG:4326") for suffix in MAPS),
        (".shp", "EPSG:3763"),
        (".gpkg", "EPSG:3035"),
        (".parquet", "EPSG:3763"),
    ],
)
def test_links_join_their_points_in_the_chosen_crs(tmp_path, suffix, crs):
    result = result_for()
    sites, demand, links = exported(result, tmp_path / f"plan{suffix}", crs=crs)
    assert all(layer.crs.to_epsg() == CRS(crs).to_epsg() for layer in (sites, demand, links))
    transform = Transformer.from_crs(4326, crs, always_xy=True).transform
    np.testing.assert_allclose(demand.get_coordinates().T, transform(*result.demand.lonlat.T))
    np.testing.assert_allclose(sites.get_coordinates().T, transform(*result.sites.lonlat.T))
    for end, layer, field in ((0, demand, "demand_id"), (-1, sites, "site_id")):
        expected = layer.set_index("id").geometry[links[field]]
        assert list(shapely.get_point(links.geometry.values, end)) == list(expected)


def test_a_table_gets_x_and_y_in_the_chosen_crs(tmp_path):
    sites, _, _ = exported(result_for(), tmp_path / "plan.xlsx", crs="EPSG:3763")
    expected = Transformer.from_crs(4326, 3763, always_xy=True).transform(sites["lon"], sites["lat"])
    np.testing.assert_allclose(sites[["x", "y"]].T, expected)


@pytest.mark.parametrize(
    ("name", "crs", "cause"),
    [
        ("a.geojson", "3763", "always in WGS 84"),
        ("a.kml", "3763", "always in WGS 84"),
        ("a.shp", "mars", "not known"),
    ],
)
def test_a_crs_that_cannot_be_used(tmp_path, name, crs, cause):
    with pytest.raises(InputError, match=cause):
        export_plan(result_for(), tmp_path / name, crs=crs)
    assert list(tmp_path.iterdir()) == []


def test_a_crs_of_another_region_is_warned_of(tmp_path):
    (warning,) = export_plan(result_for(), tmp_path / "plan.gpkg", crs="EPSG:2263").warnings
    assert "not meant for this region" in warning


def test_links_along_the_roads_are_as_long_as_their_distances(tmp_path):
    result = grid_study()[0].solve()
    for suffix in MAPS:
        _, _, links = exported(result, tmp_path / f"plan{suffix}", along_roads=True)
        lengths = [SPHERE.geometry_length(line) / 1000 for line in links.geometry]
        assert lengths == pytest.approx(list(links["distance"]), rel=1e-3)


def test_links_cross_the_date_line_the_short_way(tmp_path):
    demand, sites = (
        demand_layer(["a"], lonlat=[(179, -17)]),
        site_layer("xy", lonlat=[(-179, -16), (178, -17)]),
    )
    for suffix in MAPS:
        _, _, links = exported(result_for(demand, sites), tmp_path / f"plan{suffix}")
        assert sorted(shapely.length(links.geometry.values)) == pytest.approx([1, 5**0.5])


def test_layers_with_no_places(tmp_path):
    result = result_for(demand_layer(lonlat=None), site_layer(lonlat=None))
    with pytest.raises(InputError, match="no coordinates"):
        export_plan(result, tmp_path / "plan.shp")
    assert len(exported(result, tmp_path / "plan.csv")[2]) == 8


@pytest.mark.parametrize("suffix", MAPS)
def test_a_point_with_no_place_keeps_its_row(tmp_path, suffix):
    result = result_for(demand_layer("ab", lonlat=[(np.nan, np.nan), (-8.6, 41.1)]))
    (warning,) = export_plan(result, tmp_path / f"plan{suffix}").warnings
    assert "1 demand point (a)" in warning
    assert read_back(tmp_path / f"plan{suffix}", "demand").geometry.isna().tolist() == [True, False]


@pytest.mark.parametrize("suffix", [".shp", ".geojson", ".gpkg"])
def test_a_qgis_style_covers_every_feature(tmp_path, suffix):
    path = tmp_path / f"plan{suffix}"
    export_plan(result_for(sites=site_layer(["<a & b>", '"c"'])), path)
    for table in ("sites", "demand", "links"):
        if suffix == ".gpkg":
            style = (
                pyogrio.read_dataframe(path, layer="layer_styles").set_index("f_table_name").styleQML[table]
            )
        else:
            style = (tmp_path / f"plan_{table}.qml").read_text(encoding="utf-8")
        renderer = ElementTree.fromstring(style).find("renderer-v2")
        drawn = {symbol.get("name") for symbol in renderer.iter("symbol")}
        values = {one.get("value") for one in renderer.iter("category") if one.get("symbol") in drawn}
        assert set(read_back(path, table)[renderer.get("attr")].astype(str)) <= values


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("credit", ["© OpenStreetMap contributors", ""])
def test_the_odbl_is_named_and_linked_only_for_osm_data(tmp_path, suffix, credit):
    path = tmp_path / f"plan{suffix}"
    export_plan(result_for(credit=credit), path)
    if suffix == ".xlsx":
        said = str(read_back(path, "about").values.tolist())
    elif suffix == ".gpkg":
        said = pyogrio.read_info(path, layer="links")["layer_metadata"]["DESCRIPTION"]
    elif suffix == ".geojson":
        said = json.loads((tmp_path / "plan_links.geojson").read_bytes()).get("attribution", "")
    else:
        said = (path if suffix == ".kml" else tmp_path / "plan_about.txt").read_text(encoding="utf-8")
    for words in ("© OpenStreetMap contributors", "ODbL", "opendatacommons.org/licenses/odbl"):
        assert (words in said) == bool(credit)
