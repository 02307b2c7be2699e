from functools import cache

import pytest

from planner.network.routing import contraction_hierarchy
from planner.network.sources import open_network
from tests.network.cases import elements, opened, osm_xml


@pytest.fixture(autouse=True)
def small_graphs_contracted(monkeypatch):
    """So that the tests here try the search that a city gets. The other packages' tests try the plain one."""
    monkeypatch.setattr(contraction_hierarchy, "LEAST_WORK", 0)


@pytest.fixture
def town(tmp_path):
    """Opens the given ways, tagged nodes and restrictions as an extract."""
    return lambda *ways, absent=(): opened(tmp_path / "town.osm", osm_xml(elements(ways, absent)))


@pytest.fixture(scope="session")
def extract(data):
    """Opens one of the real extracts, once."""
    return cache(lambda name: open_network(data / "osm" / name))
