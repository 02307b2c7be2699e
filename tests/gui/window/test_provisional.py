"""The best plan so far, on the map during a long solve."""

import numpy as np
import pytest
from PySide6.QtGui import QColor

from planner import Demand, Sites, SolverError
from planner.analysis.site_hues import site_hues
from planner.gui.map.provisional import ProvisionalPlan
from planner.gui.state import best_so_far
from planner.gui.state.shown_colours import ShownColours
from planner.render.captions import notices_of
from planner.render.content import MapContent
from tests.gui.window.driver import press, wait_until
from tests.gui.window.oracle import best_sites, trips


@pytest.fixture
def solving(solved, solver, monkeypatch):
    monkeypatch.setattr(best_so_far, "SLOW_SECONDS", 0)
    solved.window.document.edit("Edit", solved.study.with_settings(site_count=4))
    solver.hold()
    solved.menu("solve")
    wait_until(lambda: solved.window.map.provisional.plan)
    return solved


def hues_at(view, places):
    """For each place, the palette's colour that is nearest to that of its pixel."""
    view.finish_drawing()
    image, theme = view.grab().toImage(), view.map_style.theme
    land = np.array(QColor(theme.land).getRgb())
    palette = np.array([QColor(one).getRgb() for one in theme.sites]) * 0.7 + land * 0.3
    seen = np.array([image.pixelColor(view.pixel_of(*place)).getRgb() for place in places])
    return np.abs(seen[:, None] - np.vstack([palette, land])).sum(axis=2).argmin(axis=1)


def test_it_is_drawn_marked_and_in_the_colours_that_the_plan_will_have(solving, solver, town):
    view, study = solving.window.map, solving.study
    assert notices_of(view.map_style)[0].startswith("Provisional") and view.content.result is None
    seen = hues_at(view, study.demand.lonlat)
    solver.let_go()
    solving.wait()
    sites = best_sites(town, 4)
    distances = trips(town, sites)
    hues = site_hues(solving.study.result)[[study.sites.ids.index(site) for site in sites]]
    nearest = np.isclose(distances, distances.min(axis=1, keepdims=True), rtol=1e-2)
    assert (nearest & (hues == seen[:, None])).any(axis=1).all()
    assert view.provisional.plan is None and not notices_of(view.map_style)


@pytest.mark.parametrize("end", ["cancel", "edit", "fail"])
def test_it_goes_with_the_solve(solving, solver, end):
    window = solving.window
    if end == "cancel":
        press(window.status, "Cancel")
    elif end == "edit":
        window.document.edit("Edit", solving.study.with_settings(site_count=2))
    else:
        solver.error = SolverError("It broke.")
        solver.let_go()
        assert "It broke." in solving.answer("Close")
    assert window.map.provisional.plan is None and window.map.content.result is solving.study.result
    solver.let_go()
    solving.wait()
    assert window.map.provisional.plan is None
    assert ("optimal" in window.status.message.text()) == (end == "cancel")


def test_more_points_than_are_drawn_still_fill_their_areas(solved):
    view, places = solved.window.map, np.random.default_rng(0).uniform(10, 11, (100_000, 2))
    view.set_content(MapContent(demand=Demand(range(len(places)), places), provisional=True))
    view.zoom_to((10.1, 10.2, 10.9, 10.8))
    view.provisional.show(ProvisionalPlan(np.empty((0, 2)), np.empty(0, int), (places[:, 0] > 10.5) * 2))
    samples = np.random.default_rng(1).uniform(10.35, 10.65, (400, 2))
    samples = samples[np.abs(samples[:, 0] - 10.5) > 0.01]
    seen, is_east = hues_at(view, samples), samples[:, 0] > 10.5
    assert (seen[is_east] == 2).mean() > 0.2 and not (seen[~is_east] == 2).any()


def test_a_site_that_replaces_another_takes_its_colour():
    sites = Sites(list("abcde"), [(0, 0), (0.1, 0), (5, 0), (5.1, 0), (9, 0)])
    before = ShownColours().after(sites, np.array([0, 2]), np.array([4, 6]))
    assert before.for_plan(sites, np.array([1, 3, 4])) == {"a": 4, "b": 4, "c": 6, "d": 6}
