"""Many cells as few points, with and without roads."""

import json
import re

import numpy as np
import pytest
import rasterio

from planner import CancelledError, Monitor, Study, Travel, generate_sites, open_network, read_demand
from planner.files.layers import raster
from planner.files.raster import band
from planner.network.routing.router import Router
from planner.notes import caveats
from tests.files.cases import assert_noted
from tests.files.raster.cases import cells_of, centres, save_raster


def people(shape):
    random = np.random.default_rng(3)
    return random.lognormal(0, 1, shape) * (random.random(shape) < 0.7)


@pytest.fixture(params=["cells", "blocks"])
def size(request, monkeypatch):
    """Also as a raster that is too large to hold would be read."""
    if request.param == "blocks":
        monkeypatch.setattr(raster, "LEAST_BLOCKS", 1500)
        monkeypatch.setattr(band, "CELLS_PER_WINDOW", 1000)


@pytest.mark.parametrize("layout", [{}, {"tiled": True, "blockxsize": 16, "blockysize": 16}])
def test_the_total_is_kept_and_the_move_is_told(tmp_path, size, layout):
    values = people((110, 130))
    demand = read_demand(path := save_raster(tmp_path / "a.tif", values, **layout), points=40)
    assert len(demand) == 40 and demand.demand.sum() == pytest.approx(values.sum(), rel=1e-13)
    assert values[cells_of(demand)].all()
    assert demand.lonlat.tobytes() == read_demand(path, points=40).lonlat.tobytes()
    places = centres(*values.nonzero())
    km = 111.2 * np.linalg.norm(places[:, None] - demand.lonlat, axis=2).min(axis=1)
    mean = np.average(km, weights=values[values > 0])
    (note,) = caveats(demand.notes)
    assert f"{len(places):,} populated cells" in note
    assert float(re.search(r"by ([\d.]+) km on average", note)[1]) == pytest.approx(mean, rel=0.05)
    # Hexagons are the best that can be done for an even spread.
    assert mean < 1.1 * 0.377 * np.sqrt(110 * 130 * 0.1112**2 / 40)


@pytest.mark.parametrize("points", [4, 7, 60])
def test_islands_keep_their_own_people(tmp_path, size, points):
    values = people((60, 200))
    values[:, 100:112] = values[:, 130:142] = values[:, 150:195] = values[5:, 195:] = 0
    demand = read_demand(save_raster(tmp_path / "a.tif", values), points=points)
    columns = cells_of(demand)[1]
    for west, east in ((0, 100), (112, 130), (142, 150), (195, 200)):
        own = demand.demand[(columns >= west) & (columns < east)]
        assert own.sum() == pytest.approx(values[:, west:east].sum())


def roads(tmp_path, *lines):
    """Each line is a list of (row, column)."""
    shapes = [{"type": "LineString", "coordinates": centres(*np.transpose(one)).tolist()} for one in lines]
    features = [{"type": "Feature", "properties": {}, "geometry": shape} for shape in shapes]
    (tmp_path / "roads.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return open_network(tmp_path / "roads.geojson")


RING = [(0, 0), (0, 99)], [(0, 99), (99, 99)], [(99, 99), (99, 0)], [(99, 0), (0, 0)]


def test_everyone_is_counted_where_the_roads_reach(tmp_path):
    values = np.ones((100, 100))
    values[18:82, 18:82] = 0.05
    network = roads(tmp_path, *RING, [(50, 48), (50, 52)])
    demand = read_demand(save_raster(tmp_path / "a.tif", values), network=network, points=30)
    assert demand.demand.sum() == pytest.approx(values.sum())
    # 2,000 m are just under 18 cells.
    assert_noted(demand, f"a demand of {values[18:82, 18:82].sum():.3g} (", "cut off")
    study = Study(network=network, demand=demand).with_settings(site_count=2)
    result = study.changed(sites=generate_sites(study, count=4)).solve()
    assert not len(result.shortfall) and result.demand_snap.max() <= 500


def test_people_far_from_any_road_keep_a_point_of_their_own(tmp_path):
    values = np.zeros((100, 400))
    values[0, :100], values[50, 399] = 10, 7
    demand = read_demand(save_raster(tmp_path / "a.tif", values), network=roads(tmp_path, *RING), points=5)
    assert demand.demand.sum() == 1007 and demand.demand[cells_of(demand)[1] == 399].tolist() == [7]
    assert_noted(demand, "a demand of 7 (", "--allow-shortfall")


def test_a_raster_that_is_wider_than_the_roads_is_clipped(tmp_path, size):
    values = people((100, 500))
    values[:, 100:140] = 0
    demand = read_demand(save_raster(tmp_path / "a.tif", values), network=roads(tmp_path, *RING), points=30)
    assert demand.demand.sum() == pytest.approx(values[:, :100].sum())
    assert f"{values[:, 100:].sum():,.0f} (" in caveats(demand.notes)[0] and "left out" in demand.notes[0]


def test_the_snap_limit_is_that_of_the_travel(tmp_path):
    values = np.zeros((100, 100))
    values[0, 50], values[10, 50] = 5, 2
    path, network = save_raster(tmp_path / "a.tif", values), roads(tmp_path, *RING)
    assert read_demand(path, network=network).demand.tolist() == [5, 2]
    assert read_demand(path, network=network, travel=Travel(snap_limit=1000)).demand.tolist() == [7]


def test_the_reading_can_be_cancelled(tmp_path):
    with pytest.raises(CancelledError):
        read_demand(save_raster(tmp_path / "a.tif", people((9, 9))), monitor=Monitor(cancelled=lambda: True))


def test_each_of_the_comoros_keeps_its_people_by_its_own_roads(data):
    path, network = data / "population/comoros_worldpop_2020.tif", open_network(data / "osm/comoros.osm.pbf")
    demand = read_demand(path, network=network, points=300)
    assert round(demand.demand.sum()) == 869_595
    with rasterio.open(path) as dataset:
        for west, east in ((43.228, 43.56), (43.56, 44.0), (44.0, 44.6)):
            columns = slice(*(int((lon - dataset.bounds.left) / dataset.res[0]) for lon in (west, east)))
            own = demand.demand[(demand.lonlat[:, 0] > west) & (demand.lonlat[:, 0] < east)]
            assert own.sum() == pytest.approx(dataset.read(1, masked=True)[:, columns].sum(dtype=float))
    assert Router(network, Travel()).snap(demand.lonlat).attached.all()
