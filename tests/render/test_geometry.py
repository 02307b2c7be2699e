import numpy as np
import pytest
import shapely
from pyproj import Geod, Transformer

from planner.analysis.site_hues import HUES, colour_sites
from planner.render.captions import scale_bar
from planner.render.colouring import distance_breaks
from planner.render.lines import MARGIN, Lines, Trace
from planner.render.viewport import EQUATOR_METRES, Viewport, project, unproject


def test_the_projection_is_web_mercator_and_inverts():
    lonlat = np.random.default_rng(0).uniform((-180, -85), (180, 85), (200, 2))
    metres = np.column_stack(Transformer.from_crs(4326, 3857, always_xy=True).transform(*lonlat.T))
    assert (project(lonlat) - 0.5) * (1, -1) * EQUATOR_METRES == pytest.approx(metres, abs=0.01)
    assert unproject(project(lonlat, pacific=True)) == pytest.approx(lonlat)


@pytest.mark.parametrize("latitude", [0, -30, 64])
@pytest.mark.parametrize("scale", [2.0**16, 2.0**21, 2.0**27])
@pytest.mark.parametrize("unit", ["km", "mi"])
def test_the_scale_bar_is_as_long_as_it_says(latitude, scale, unit):
    viewport = Viewport(800, 600, *project((10, latitude))[0], scale)
    length, caption = scale_bar(viewport.metres_per_pixel, 130, unit)
    amount, name = caption.split()
    ends = unproject(viewport.to_world([(400, 300), (400 + length, 300)]))
    metres = float(amount.replace(",", "")) * {"m": 1, "km": 1000, "ft": 0.3048, "mi": 1609.344}[name]
    assert metres == pytest.approx(Geod(ellps="WGS84").line_length(*ends.T), rel=0.01)
    assert 50 <= length <= 130


def test_clipping_keeps_just_what_crosses_the_view():
    lines = np.random.default_rng(1).normal(300, 4000, (300, 4, 2))
    frame = shapely.box(-MARGIN, -MARGIN, 800 + MARGIN, 600 + MARGIN)
    clipped = shapely.linestrings(Trace.of(lines).clipped(Viewport(800, 600)).segments())
    expected = shapely.intersection(shapely.linestrings(lines), frame)
    assert shapely.length(clipped).sum() == pytest.approx(shapely.length(expected).sum())
    assert shapely.covers(frame.buffer(1e-6), clipped).all()


def test_dashes_start_afresh_on_each_line_and_turn_corners():
    lines = np.array([[(0, 0), (8, 0), (8, 10)], [(50, 50), (50, 52), (50, 53)]], dtype=float)
    expected = [[(0, 0), (5, 0)], [(8, 0), (8, 5)], [(8, 8), (8, 10)], [(50, 50), (50, 53)]]
    assert Trace.of(lines).dashed(5, 3).segments() == pytest.approx(np.array(expected))


def test_a_thinned_line_has_fewer_vertices_and_the_same_shape():
    xy = 0.5 + np.random.default_rng(2).normal(0, 1e-6, (5000, 2)).cumsum(axis=0)
    viewport = Viewport(800, 600, scale=2e5)
    trace = Lines(xy, np.array([0, 5000])).trace(viewport, np.array([0]))
    whole = shapely.LineString(viewport.to_pixels(xy))
    assert len(trace.pixels) < 1500
    assert shapely.hausdorff_distance(whole, shapely.LineString(trace.pixels)) < 2.2


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("count", [HUES, 30, 120])
def test_sites_whose_territories_share_a_border_differ_in_colour(seed, count):
    random = np.random.default_rng(seed)
    sites, points = random.random((count, 2)), random.random((4000, 2))
    nearest = np.argsort(np.linalg.norm(points[:, None] - sites, axis=2), axis=1)
    hues = colour_sites(sites, np.arange(count), points, nearest[:, :1])
    # A point's two nearest sites are neighbours.
    assert (hues[nearest[:, 0]] != hues[nearest[:, 1]]).mean() > 0.995
    assert len(set(hues)) == HUES


def test_distance_classes_are_round_and_ignore_an_outlier():
    assert distance_breaks(np.array([*np.linspace(0, 9, 99), 5000, np.nan]), 5).tolist() == [2, 4, 6, 8]
    assert (np.diff(distance_breaks(np.zeros(4), 5)) > 0).all()
