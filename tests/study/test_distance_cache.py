from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from planner import Demand, InfeasibleError, InputError, Sites, Study, Travel
from planner.network.routing.router import Router
from tests.study.cases import grid_study, km


@pytest.fixture
def measured_blocks(monkeypatch):
    """The shape of each block of distances that is computed."""
    shapes, table = [], Router.table

    def spy(*arguments):
        shapes.append((block := table(*arguments)).shape)
        return block

    monkeypatch.setattr(Router, "table", spy)
    return shapes


def shortest(study, graph, nodes):
    return [
        [nx.shortest_path_length(graph, nodes[point], nodes[site], "km") for site in study.sites.ids]
        for point in study.demand.ids
    ]


def test_new_weights_and_costs_measure_nothing(measured_blocks):
    study, _, _ = grid_study()
    study.solve()
    study.with_settings(weights=(1, 1), opening_cost=3).solve()
    study.changed(sites=study.sites.updated([1], cost=9, status="required")).with_settings(
        opening_cost=1
    ).solve()
    study.changed(demand=study.demand.updated([0], demand=100)).solve()
    assert measured_blocks == [(16, 5)]


def test_edits_measure_only_the_new_rows(measured_blocks):
    study, graph, nodes = grid_study()
    study.distances()
    nodes |= {"S6": (5, 5), "p11": (0, 0)}
    study = study.changed(sites=study.sites.added(graph.nodes[5, 5]["place"]))
    study.distances()
    moved = study.demand.updated([0], lonlat=graph.nodes[0, 0]["place"]).without([4])
    study = study.changed(demand=moved, sites=study.sites.without([1]))
    assert study.distances() == pytest.approx(np.array(shortest(study, graph, nodes)), abs=1e-6)
    assert measured_blocks == [(16, 5), (16, 1), (1, 5)]


def test_other_travel_settings_are_measured_anew():
    study, graph, nodes = grid_study()
    study.distances()
    both_ways = study.with_settings(travel=Travel(direction="round-trip")).distances()
    assert both_ways == pytest.approx(2 * np.array(shortest(study, graph, nodes)), abs=1e-6)


@pytest.mark.parametrize(
    ("travel", "factor"),
    [(Travel(), 1), (Travel(unit="mi"), 1 / 1.609344), (Travel(direction="round-trip"), 2)],
)
def test_straight_lines(travel, factor):
    study = Study(demand=Demand("a", [[2.35, 48.85]]), sites=Sites("x", [[-74, 40.7]])).with_settings(
        travel=travel
    )
    assert study.distances()[0, 0] == pytest.approx(factor * km((2.35, 48.85), (-74, 40.7)))


def test_straight_lines_have_no_time():
    study = grid_study(travel=Travel(metric="time"))[0].changed(network=None)
    with pytest.raises(InputError, match="no travel time"):
        study.distances()


@pytest.mark.parametrize("roads", [True, False])
@pytest.mark.parametrize(
    ("slip", "remedy"), [(lambda p: p[:, ::-1], "--swap-axes"), (lambda p: p * (-1, 1), "--west-positive")]
)
def test_a_misplaced_layer_is_explained(slip, remedy, roads):
    study, _, _ = grid_study()
    study = study.changed(sites=replace(study.sites, lonlat=slip(study.sites.lonlat), name="depots.csv"))
    with pytest.raises(InputError, match=f"depots.csv.*{remedy}"):
        (study if roads else study.changed(network=None)).distances()


def test_a_layer_of_another_city_is_refused():
    study, _, _ = grid_study()
    with pytest.raises(InputError, match=r"does not overlap the network.*km from it"):
        study.changed(demand=Demand("a", [[12, 51]])).distances()


def test_a_point_past_the_snap_limit_is_named_and_never_attached():
    study, _, _ = grid_study()
    study = study.changed(demand=study.demand.added([[10.02, 50.2], [10.02, 50.062]]))
    with pytest.raises(InfeasibleError, match=r"P17 \(16,\d\d\d m.*--snap-limit") as caught:
        study.solve()
    assert caught.value.points == (16,)
    assert [(one.id, one.kind) for one in study.check()] == [("P17", "unattached"), ("P18", "far")]
    result = study.with_settings(allow_shortfall=True).solve()
    assert result.shortfall.tolist() == [16]
    assert result.plan.assignments[16].tolist() == [-1, -1]
    assert any("P18" in warning and "far" in warning for warning in result.warnings)


def test_too_many_pairs_are_refused_before_measuring():
    study = Study(demand=Demand(range(30_000)), sites=Sites(range(20_000)))
    with pytest.raises(InputError, match=r"30,000 demand points × 20,000 sites.*4\.8 GB"):
        study.distances()
