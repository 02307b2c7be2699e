"""Land, water and borders, against places whose nature is known."""

import numpy as np
import pytest
from PySide6.QtGui import QColor, QImage

from planner import Study, open_network, open_study, save_study
from planner.network.geometry.land import on_land
from planner.render.content import MapContent, MapOptions
from planner.render.picture import render_png
from planner.render.theme import DARK, LIGHT

WEST, SOUTH = 14.50, 35.88  # Malta's Grand Harbour, which the built-in map has as land
HARBOUR = [(-30, 0), (-2, 0), (-2, -10), (2, -10), (2, 0), (30, 0)]
"""In thousandths of a degree, eastward: a shore that faces north, with a basin."""


def ground(place, network=None, *, span=0.02, dark=False, around=0):
    """The colours at the middle of a picture of the place."""
    bounds = (*np.subtract(place, span), *np.add(place, span))
    options = MapOptions(dark=dark, roads=False, labels=False, legend=False)
    image = QImage.fromData(render_png(MapContent(network), size=(400, 400), bounds=bounds, options=options))
    colours = {image.pixelColor(200 + step, 200).name() for step in range(-around, around + 1)}
    return colours if around else colours.pop()


def at(east, north):
    return WEST + east / 1000, SOUTH + north / 1000


def extract(folder, *ways, relation="", missing=()):
    """Each way is its tags and its corners. A road runs along the south."""
    ways = [({"highway": "primary"}, [(-25, -15), (25, -15)]), *ways]
    numbers = {corner: 0 for _, corners in ways for corner in corners}
    numbers = {corner: number for number, corner in enumerate(numbers, 1)}
    parts = [
        f'<node id="{number}" lon="{at(*corner)[0]:.6f}" lat="{at(*corner)[1]:.6f}"/>'
        for corner, number in numbers.items()
        if corner not in missing
    ]
    for number, (tags, corners) in enumerate(ways, 1):
        parts += [f'<way id="{number}">', *(f'<nd ref="{numbers[corner]}"/>' for corner in corners)]
        parts += [*(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()), "</way>"]
    (folder / "port.osm").write_text(f'<osm version="0.6">{"".join(parts)}{relation}</osm>')
    return open_network(folder / "port.osm")


def coastline(corners):
    """OpenStreetMap has the land on the left."""
    return {"natural": "coastline"}, corners[::-1]


def test_on_land_knows_seas_lakes_and_the_islands_in_them():
    dry = [(-89.4, 43.07), (134, -24), (-82.2, 45.78), (178, -17.8), (14.42, 35.88)]
    wet = [(-87, 43), (-30, 30), (51, 42), (33, -1), (0, 0), (np.nan, np.nan)]
    assert on_land(np.array(dry + wet)).tolist() == [True] * len(dry) + [False] * len(wet)
    assert on_land(np.empty((0, 2))).tolist() == []


def test_a_great_lake_is_water():
    assert ground((-87, 43.5), span=3) == LIGHT.sea


def test_state_borders_show_at_regional_zoom_only():
    colorado_and_kansas = (-102.05, 39.2)
    assert min(QColor(one).lightness() for one in ground(colorado_and_kansas, span=4, around=3)) < 235
    assert ground(colorado_and_kansas, span=50, around=3) == {LIGHT.land}


@pytest.mark.parametrize("theme", [LIGHT, DARK])
def test_with_no_coast_of_its_own_a_harbour_is_neither_land_nor_sea(theme):
    places = [(14.517, 35.894), (14.8, 36.1), (-83, 40)]
    assert [ground(place, dark=theme is DARK) for place in places] == [theme.neutral, theme.sea, theme.land]


def test_an_extract_s_harbour_is_water_also_in_the_saved_study(tmp_path):
    network = extract(tmp_path, coastline(HARBOUR[:3]), coastline(HARBOUR[2:]))
    save_study(Study(network=network), tmp_path / "port.plan")
    network = open_study(tmp_path / "port.plan").network
    colours = [ground(at(*place), network) for place in ((0, -5), (0, 5), (6, -5))]
    assert colours == [LIGHT.sea, LIGHT.sea, LIGHT.land]


def test_a_coast_that_runs_out_of_the_extract_still_parts_land_from_sea(tmp_path):
    network = extract(tmp_path, coastline([*HARBOUR, (90, 0)]), missing=[(90, 0)])
    assert [ground(at(*place), network) for place in ((0, -5), (6, -5))] == [LIGHT.sea, LIGHT.land]


def test_a_gap_in_the_coast_floods_no_land(tmp_path):
    network = extract(tmp_path, coastline(HARBOUR[:2]), coastline(HARBOUR[4:]))
    assert LIGHT.sea not in [ground(at(east, -8), network) for east in (-15, 0, 15)]


def test_a_river_mapped_as_a_relation_keeps_its_island(tmp_path):
    banks = [(-20, -4), (20, -4), (20, 4)], [(20, 4), (-20, 4), (-20, -4)]
    island = [(-2, -2), (2, -2), (2, 2), (-2, 2), (-2, -2)]
    members = "".join(f'<member type="way" ref="{way}" role=""/>' for way in (2, 3, 4))
    relation = f'<relation id="1">{members}<tag k="natural" v="water"/></relation>'
    network = extract(tmp_path, *(({}, corners) for corners in (*banks, island)), relation=relation)
    assert [ground(at(east, 0), network) == LIGHT.sea for east in (-10, 0, 10)] == [True, False, True]
