import numpy as np
import pytest

from planner.network.readers.noding import from_lines
from planner.render.content import MapContent
from planner.render.lines import Lines
from planner.render.scene import Scene
from planner.render.viewport import Viewport, project
from planner.study.demand import Demand

ROAD = [(179.9, 0), (179.99, 0.05), (-179.9, 0)]


@pytest.mark.parametrize("lons", [(), (179.9, 179.92, 179.95), (-179.9, -179.92, -179.95)])
def test_roads_stay_in_one_piece_wherever_the_points_are(lons):
    demand = Demand([str(lon) for lon in lons], np.reshape([(lon, 0) for lon in lons], (-1, 2)))
    scene = Scene(MapContent(from_lines([ROAD]), demand))
    view = scene.fit(Viewport(800, 600), legend=False)
    west, _, east, _ = view.bounds
    assert (east - west) % 360 < 0.3
    assert scene.roads.in_view(view).all()
    assert np.ptp(scene.roads.xy[:, 0]) == pytest.approx(0.2 / 360)


def test_on_a_map_of_the_world_a_link_leaves_by_one_side_and_comes_in_by_the_other():
    link, world = (
        Lines.the_short_way(project([(135, 0), (-135, 0)]), np.array([0, 2])),
        Viewport(360, 200, scale=360),
    )
    spans = [link.trace(view, np.flatnonzero(shown)).pixels[:, 0] for view, shown in link.copies(world)]
    assert np.array(spans) == pytest.approx(np.array([[315, 405], [-45, 45]]))


def test_bounds_on_the_other_side_of_180_show_the_same_copy_of_the_world():
    scene = Scene(MapContent(from_lines([[(179.5, 0), (179.9, 0)]])))
    view = scene.fit_bounds(Viewport(800, 200), (-179.99, -0.5, -179.5, 0.5))
    assert scene.roads.in_view(view).all()
