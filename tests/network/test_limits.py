import gzip
import tracemalloc
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from planner.errors import InputError
from planner.network import limits
from planner.network.sources import open_network
from tests.network.cases import SQUARE, grid, way


@pytest.mark.parametrize(
    ("name", "limit"),
    [
        ("a.osm.pbf", "MOST_PBF_BYTES"),
        ("a.osm", "MOST_XML_BYTES"),
        ("a.graphml", "MOST_GRAPH_BYTES"),
        ("a.gpkg", "MOST_LAYER_BYTES"),
    ],
)
def test_a_file_past_its_limit_is_refused_unread(tmp_path, monkeypatch, name, limit):
    monkeypatch.setattr(limits, limit, 2 * limits.MB)
    (tmp_path / name).write_bytes(bytes(3 * limits.MB))
    with pytest.raises(InputError, match=f"{name} is 3 MB, more than the limit of 2 MB.*Cut out"):
        open_network(tmp_path / name)


def test_a_file_that_unpacks_without_end_is_refused_before_the_memory_is_taken(tmp_path):
    (tmp_path / "a.gml.gz").write_bytes(gzip.compress(bytes(10 * limits.MB)) * 40)
    import planner.network.readers.street_graphs  # noqa: F401 - its libraries are not the file's memory

    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="more than 200 times its size"):
            open_network(tmp_path / "a.gml.gz")
        assert tracemalloc.get_traced_memory()[1] < 50 * limits.MB
    finally:
        tracemalloc.stop()


def test_the_unpacked_size_counts(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MOST_XML_BYTES", limits.MB)
    monkeypatch.setattr(limits, "MOST_LAYER_BYTES", limits.MB)
    (tmp_path / "a.osm.gz").write_bytes(gzip.compress(bytes(2 * limits.MB)))
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("roads.shp", bytes(2 * limits.MB))
    for name in ("a.osm.gz", "a.zip"):
        with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
            open_network(tmp_path / name)


def test_too_many_road_points(town, monkeypatch):
    monkeypatch.setattr(limits, "MOST_ROAD_POINTS", 30)
    with pytest.raises(InputError, match="more than 30 points"):
        town(*grid(0, 0, 3, 100))


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("edge_nodes", np.array([[0, 5]])),
        ("edge_offsets", np.array([0, 9])),
        ("edge_length", np.array([np.nan])),
        ("edge_speed", np.zeros((1, 2))),
        ("edge_class", np.array([40])),
        ("node_lonlat", np.array([[500_000.0, 0]])),
    ],
)
def test_a_damaged_network_never_reaches_the_compiled_searches(town, field, value):
    with pytest.raises(InputError, match=field):
        replace(town(way(*SQUARE)), **{field: value})
