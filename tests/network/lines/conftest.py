import pytest

from planner.network.sources import open_network
from tests.network.lines.layers import SIDES, frame


@pytest.fixture
def layer(tmp_path):
    def save_and_open(lines=SIDES, options=None, **columns):
        frame(lines, **columns).to_file(tmp_path / "roads.geojson")
        return open_network(tmp_path / "roads.geojson", **(options or {}))

    return save_and_open
