import itertools
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from planner import InputError, expected_service, outage, weakest_points
from tests.study.cases import grid_study, matrix_study


@pytest.fixture(params=range(8))
def result(request):
    """Mixed requirements, and some points that reach too few sites or none."""
    holes = 0.6 * (request.param % 2)
    return matrix_study(request.param, mixed=True, holes=holes, allow_shortfall=True).solve()


def plainly(result, failed):
    """Each point's (demand, site, distance), walking down its own list."""
    rows = []
    for point, amount in enumerate(result.demand.demand):
        listed = [site for site in result.plan.assignments[point] if site >= 0]
        left = [site for site in listed if result.sites.ids[site] not in failed]
        rows.append((amount, left[0], result.matrix.values[point, left[0]]) if left else (amount, None, None))
    return rows


def figures(result, failed):
    before, rows = plainly(result, ()), plainly(result, failed)
    left = result.sites.positions(set(result.open_ids) - set(failed))
    served = []
    for point, ((amount, site, distance), (_, had, usual)) in enumerate(zip(rows, before, strict=True)):
        if site is not None:
            served.append((amount, distance))
        elif had is not None:
            reached = [one for one in result.matrix.values[point, left] if one < np.inf]
            served.append((amount, max(usual, min(reached, default=0))))
    total = sum(amount for amount, _ in served)
    changed = [(new, old) for new, old in zip(rows, before, strict=True) if new[1] != old[1]]
    return {
        "stranded_demand": sum(new[0] for new, _ in changed if new[1] is None),
        "moved_demand": sum(new[0] for new, _ in changed if new[1] is not None),
        "extra_travel": sum(new[0] * (new[2] - old[2]) for new, old in changed if new[1] is not None),
        "mean_distance": sum(amount * distance for amount, distance in served) / total if total else 0,
        "worst_distance": max((distance for _, distance in served), default=0),
    }


def subsets(ids):
    return (one for size in range(len(ids) + 1) for one in itertools.combinations(ids, size))


def load_of(result, failed, site_id):
    return sum(
        amount for amount, site, _ in plainly(result, failed) if site == result.sites.ids.index(site_id)
    )


def test_every_outage_equals_a_plain_recomputation(result):
    for failed in subsets(result.open_ids):
        found, rows, expected = outage(result, failed), plainly(result, failed), figures(result, failed)
        assert found.sites.tolist() == [-1 if site is None else site for _, site, _ in rows]
        assert found.stranded_demand == sum(amount for amount, site, _ in rows if site is None)
        for name in ("moved_demand", "mean_distance", "worst_distance"):
            assert getattr(found, name) == pytest.approx(expected[name])
        assert found.loads.tolist() == [load_of(result, failed, site) for site in result.sites.ids]


def test_the_weakest_points_equal_trying_each_outage(result):
    weakest = weakest_points(result)
    assert sorted(harm.site_ids for harm in weakest.singles) == [(site,) for site in result.open_ids]
    for harm in (*weakest.singles, weakest.worst_pair):
        expected = figures(result, harm.site_ids)
        assert {name: getattr(harm, name) for name in expected} == pytest.approx(expected)

    def severity(failed):
        found = figures(result, failed)
        return found["stranded_demand"], round(found["extra_travel"], 9)

    ranked = [severity(harm.site_ids) for harm in weakest.singles]
    assert ranked == sorted(ranked, reverse=True)
    assert severity(weakest.worst_pair.site_ids) == max(
        map(severity, itertools.combinations(result.open_ids, 2))
    )
    for load in weakest.peak_loads:
        assert load.peak == max(load_of(result, [out], load.site_id) for out in result.open_ids)
        assert load.peak == load_of(result, [load.when_out], load.site_id)


def test_expected_service_equals_the_enumeration_of_all_failure_states(result):
    own = np.array([0.5, np.nan, 0, 1, np.nan, 0.05, 0.3])
    result = replace(result, sites=replace(result.sites, failure_probability=own))
    chance = dict(zip(result.sites.ids, np.nan_to_num(own, nan=0.2), strict=True))
    travel = stranded = 0
    for failed in subsets(result.open_ids):
        likelihood = np.prod(
            [chance[site] if site in failed else 1 - chance[site] for site in result.open_ids]
        )
        for amount, site, distance in plainly(result, failed):
            stranded += likelihood * amount * (site is None)
            travel += likelihood * amount * (distance or 0)
    expected = expected_service(result, 0.2)
    assert (expected.travel, expected.stranded_demand) == pytest.approx((travel, stranded))
    assert expected.mean_distance == pytest.approx(travel / (result.demand.demand.sum() - stranded))


@pytest.mark.parametrize("seed", range(6))
def test_closures_equal_networkx_on_the_cut_graph(seed):
    study, graph, nodes = grid_study()
    result, streets = study.solve(), list(graph.edges)
    closed = np.random.default_rng(seed).choice(len(streets), 20, replace=False)
    ends = [{tuple(graph.nodes[end]["place"].round(6)) for end in streets[one]} for one in closed]
    network = study.network
    edges = [
        edge
        for edge in range(len(network.edge_nodes))
        if set(map(tuple, network.node_lonlat[network.edge_nodes[edge]].round(6))) in ends
    ]
    assert len(edges) == 20
    graph.remove_edges_from(streets[one] for one in closed)
    failed = result.open_ids[: seed % 2]
    found = outage(result, failed, closed_edges=edges)
    for point, name in enumerate(study.demand.ids):
        reach = nx.single_source_dijkstra_path_length(graph, nodes[name], weight="km")
        listed = [study.sites.ids[site] for site in result.plan.assignments[point]]
        best = min(
            (reach[nodes[site]] for site in listed if site not in failed and nodes[site] in reach),
            default=np.nan,
        )
        assert found.distances[point] == pytest.approx(best, abs=1e-6, nan_ok=True)


def test_a_flood_round_a_site_moves_its_points_as_its_outage_does():
    study, _, _ = grid_study()
    result = study.solve()
    site = result.plan.open_sites[0]
    flood = study.sites.lonlat[site] + 0.001 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    flooded = outage(result, closed_areas=[flood.tolist()])
    assert flooded.moved.any()
    assert flooded.sites.tolist() == outage(result, result.open_ids[:1]).sites.tolist()


def test_an_outage_flags_the_sites_that_it_overloads():
    result = matrix_study(2).solve()
    weakest = weakest_points(result)
    busiest = max(weakest.peak_loads, key=lambda load: load.peak - load.everyday)
    position = result.sites.positions([busiest.site_id])
    result = replace(result, sites=result.sites.updated(position, capacity=busiest.peak - 0.5))
    assert outage(result).overloaded.tolist() == []
    assert outage(result, [busiest.when_out]).overloaded.tolist() == position.tolist()
    assert [load.site_id for load in weakest_points(result).peak_loads if load.overloaded] == [
        busiest.site_id
    ]


def test_one_open_site_has_no_pair():
    study = matrix_study(0, weights=(1,), site_count=1)
    weakest = weakest_points(study.solve())
    assert weakest.worst_pair is None
    assert weakest.singles[0].stranded_demand == study.demand.demand.sum()


def test_bad_requests_are_explained():
    study = matrix_study(0, site_count=3)
    result = study.solve()
    closed = next(site for site in study.sites.ids if site not in result.open_ids)
    with pytest.raises(InputError, match="No site has the id 'nowhere'"):
        outage(result, ["nowhere"])
    with pytest.raises(InputError, match=f"{closed} is not open"):
        outage(result, [closed])
    with pytest.raises(InputError, match="no network"):
        outage(result, closed_edges=[0])
    with pytest.raises(InputError, match="no failure probability"):
        expected_service(result)
    for probability in (-0.1, 1.5, float("nan")):
        with pytest.raises(InputError, match="from 0 to 1"):
            expected_service(result, probability)
