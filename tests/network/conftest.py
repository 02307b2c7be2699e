from functools import cache

import pytest

from planner.network.sources import open_network
from tests.network.cases import elements, opened, osm_xml


@pytest.fixture
def town(tmp_path):
    """Opens the given ways, tagged nodes and restrictions as an extract."""
    return lambda *ways, absent=(): opened(tmp_path / "town.osm", osm_xml(elements(ways, absent)))


@pytest.fixture(scope="session")
def extract(data):
    """Opens one of the real extracts, once."""
    return cache(lambda name: open_network(data / "osm" / name))
