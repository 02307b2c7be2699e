"""With the threshold at 0 a study keeps no table, and every answer is the one that the table gives."""

import pickle
from dataclasses import astuple, replace

import numpy as np
import pytest

import planner
from planner import Demand, InputError, Scenario, Sites, Study, Zones
from planner.batch.running import solve_all
from planner.network.readers.noding import from_lines
from planner.progress import SILENT
from planner.solver.distances.dense import DenseDistances
from planner.study import limits, open_distances
from planner.study.distance_cache import DistanceCache
from tests.study.cases import street_grid

OPEN = ["0", "1", "2", "3", "5", "8", "10", "11"]


def straight():
    """Points with none to two backups. The last four, and the last two sites, lie far to the east."""
    draw = np.random.default_rng(3)
    points, sites = (draw.uniform((10, 50), (10.05, 50.05), (count, 2)) for count in (60, 12))
    for places, count in ((points, 4), (sites, 2)):
        places[-count:] = draw.uniform((10.2, 50), (10.25, 50.001), (count, 2))
    return Study(
        demand=Demand(range(60), points, demand=draw.integers(1, 9, 60), requirement=draw.integers(1, 4, 60)),
        sites=Sites(
            range(12),
            sites,
            cost=draw.uniform(20, 60, 12),
            handling_cost=draw.uniform(0, 1, 12),
            columns={"zone": ["a", "a", "a", "b", "b", "b", *[None] * 6]},
        ),
        zones=Zones(column="zone"),
        scenarios=[Scenario(method="exact", allow_shortfall=True)],
    )


def on_roads():
    """The east is an island, and one more site is attached to nothing."""
    graph, study = street_grid()[1], straight()
    lines = [[graph.nodes[end]["place"] for end in edge] for edge in graph.edges]
    island = [[(10.2 + step / 1000, 50), (10.2 + (step + 1) / 1000, 50)] for step in range(50)]
    lines += [*island, *([start, (start[0], 50.001)] for start, _ in island)]
    network = from_lines(lines, end_nodes=[tuple(map(tuple, line)) for line in lines])
    return study.changed(network=network, sites=study.sites.added([[11, 51]], cost=5))


def plan(result):
    return result.open_ids, result.plan.assignments, result.distances, result.warnings


def checks(study):
    demanding = study.changed(demand=study.demand.updated([0, 1, 59], requirement=11))
    return study.check(), demanding.check(), study.warnings(), study.distances(), study.problem().distances


def solves(study):
    moved = study.changed(sites=study.sites.updated([4], lonlat=(10.02, 50.02)).without([1]))
    return [plan(one.solve()) for one in (study, moved, study.with_settings(separate_zones=True))]


def outages(study):
    result = study.evaluate(OPEN)
    found = [planner.outage(result, ["0", "8", "10"]), planner.outage(result, zones=["a"])]
    if study.network:
        found.append(planner.outage(result, ["5"], closed_edges=range(0, 40, 2)))
    return [(one.sites, one.distances, one.fallback_sites, one.fallback_distances) for one in found]


def criticality(study):
    return astuple(planner.weakest_points(study.evaluate(OPEN)))


def sweeps(study):
    price = planner.price_of_resilience(study, study.evaluate(OPEN))
    points = [*planner.site_count_curve(study, [6]).points, price.plan, price.without_backups]
    return [(one.everyday_cost, astuple(one.worst_outage)) for one in points]


def service_areas(study):
    result = study.evaluate(OPEN)
    outage = planner.outage(result, ["0"], closed_edges=range(0, 40, 2) if study.network else ())
    areas = planner.service_areas(result, [2.5], outage=outage)
    return [(one.site_id, one.rank, one.points, one.demand) for one in areas.areas], areas.sentence


class PicklingWorkers:
    def tabulate(self, router, points, sites, monitor):
        assert limits.TABLE_PAIRS
        return router.table(points, sites)

    def map(self, work, shared, items, monitor):
        return ((key, work(pickle.loads(pickle.dumps(shared)), item)) for key, item in items.items())


def batch(study):
    ((_, outcome),) = solve_all(study, {0: study.scenario}, PicklingWorkers(), SILENT)
    return [outcome[key] for key in ("open_sites", "cost", "worst_outage_extra_travel", "message")]


@pytest.mark.parametrize("make", [straight, on_roads])
@pytest.mark.parametrize("ask", [checks, solves, outages, criticality, sweeps, service_areas, batch])
def test_the_answer_is_that_of_the_table(make, ask, monkeypatch):
    study = make()
    with_table = ask(study)
    assert isinstance(study.problem().nearest, DenseDistances)
    monkeypatch.setattr(limits, "TABLE_PAIRS", 0)
    monkeypatch.setattr(open_distances, "MOST_KEPT_PAIRS", 0)
    study = replace(study, _cache=DistanceCache())
    np.testing.assert_equal(ask(study), with_table)
    assert not isinstance(study.problem().nearest, DenseDistances)


def test_the_island_is_named_without_a_table(monkeypatch):
    monkeypatch.setattr(limits, "TABLE_PAIRS", 0)
    warnings = " ".join(on_roads().evaluate(OPEN).warnings)
    assert "2 of the 8 open sites can serve only 4 points with no route to the rest" in warnings


def test_a_study_past_the_limit_of_a_table_is_posed_but_gives_none():
    places = np.random.default_rng(0).uniform(0, 1, (23_000, 2))
    study = Study(demand=Demand(range(23_000), places), sites=Sites(range(23_000), places, cost=1))
    assert study.check() == ()
    for ask in (study.distances, lambda: study.problem().distances):
        with pytest.raises(InputError, match=r"4\.2 GB; the limit is 500,000,000 pairs"):
            ask()


def test_a_study_past_every_limit_is_refused_before_it_is_measured():
    with pytest.raises(InputError, match="150,000 demand points × 150,000 sites are too many"):
        Study(demand=Demand(range(150_000)), sites=Sites(range(150_000))).solve()
