"""The leg from the nearest supplier."""

import itertools

import networkx as nx
import numpy as np
import pytest

from planner import (
    Demand,
    DistanceMatrix,
    InfeasibleError,
    InputError,
    Scenario,
    Sites,
    Study,
    Suppliers,
    Travel,
    open_network,
    open_study,
    read_suppliers,
    save_study,
)
from tests.study.cases import grid_study, km, matrix_study

WEIGHTS = np.array([1, 0.4])


def scattered(random, count):
    return np.array([-100, 35]) + random.uniform(0, 8, (count, 2))


@pytest.mark.parametrize("seed", range(5))
def test_straight_lines_agree_with_enumeration(seed):
    random = np.random.default_rng(seed)
    points, places, origins = (scattered(random, count) for count in (12, 7, 3))
    demand = Demand(range(12), points, demand=random.integers(1, 9, 12))
    sites = Sites(
        "abcdefg", places, cost=random.uniform(500, 5000, 7), handling_cost=random.uniform(0, 90, 7)
    )
    scenario = Scenario(weights=WEIGHTS, cost_rate=2, inbound_rate=0.7, growth=1.3)
    result = Study(
        demand=demand, sites=sites, suppliers=Suppliers("xyz", origins), scenarios=[scenario]
    ).solve()
    inbound = np.array([0.7 * min(km(origin, place) for origin in origins) for place in places])
    table = (
        np.array([[2 * km(point, place) for place in places] for point in points])
        + sites.handling_cost
        + inbound
    )
    plans = (list(one) for size in range(2, 8) for one in itertools.combinations(range(7), size))
    cost, best = min(
        (sites.cost[one].sum() + 1.3 * demand.demand @ np.sort(table[:, one])[:, :2] @ WEIGHTS, one)
        for one in plans
    )
    assert (result.plan.cost, result.plan.open_sites.tolist()) == (pytest.approx(cost), best)
    assert result.inbound_costs == pytest.approx(inbound)
    assert result.everyday_cost == pytest.approx(
        sites.cost[best].sum() + 1.3 * demand.demand @ table[:, best].min(axis=1)
    )


def test_on_roads_the_default_rate_is_that_of_deliveries_and_is_said(tmp_path):
    study, graph, nodes = grid_study(cost_rate=3)
    ports = [(0, 0), (5, 5)]
    suppliers = Suppliers(["sw", "ne", "lost"], [*(graph.nodes[one]["place"] for one in ports), (12, 50)])
    before = study.with_result(study.solve())
    study = before.changed(suppliers=suppliers)
    assert study.is_outdated(study.result)
    study = study.with_result(result := study.solve())
    legs = [
        min(nx.shortest_path_length(graph, port, nodes[site], "km") for port in ports)
        for site in study.sites.ids
    ]
    assert result.inbound_costs == pytest.approx(3 * np.array(legs), rel=1e-4)
    assert "as much as a delivery: 3 per unit of demand and km" in " ".join(result.caveats)
    assert "1 supplier past the snap limit and not used: lost" in " ".join(result.caveats)
    save_study(study, tmp_path / "a.plan")
    reopened = open_study(tmp_path / "a.plan")
    assert not reopened.is_outdated(reopened.result) and reopened.suppliers.ids == suppliers.ids
    assert reopened.result.inbound_costs.tolist() == result.inbound_costs.tolist()


@pytest.mark.parametrize(
    ("direction", "legs"), [("from-site", [1, 3]), ("to-site", [1, 3]), ("round-trip", [7, 7])]
)
def test_on_a_backbone_the_leg_runs_from_the_named_origin(direction, legs):
    ring = nx.DiGraph()
    ring.add_weighted_edges_from([("origin", "a", 1), ("a", "b", 2), ("b", "origin", 4)], "delay")
    study = Study(
        network=open_network(ring, cost_attribute="delay"),
        demand=Demand("ab"),
        sites=Sites("ab"),
        suppliers=Suppliers(["origin"]),
        scenarios=[Scenario(site_count=1, requirement=1, travel=Travel(direction=direction))],
    )
    result = study.solve()
    assert result.inbound_costs.tolist() == legs and not result.has_money


def test_a_table_lists_suppliers_as_rows_and_a_site_that_none_reaches_stays_shut():
    study = matrix_study(2, inbound_rate=0).changed(suppliers=Suppliers(["plant"]))
    with pytest.raises(InputError, match=r"no distances from supplier plant.*as if it were a demand point"):
        study.solve()
    best = study.changed(suppliers=None).solve().plan.open_sites[0]
    row, table = np.where(np.arange(7) == best, np.inf, 1), study.matrix
    study = study.changed(
        matrix=DistanceMatrix([*table.demand_ids, "plant"], table.site_ids, [*table.values, row])
    )
    result = study.solve()
    assert not result.is_open[best]
    assert f"1 site cannot open, for want of a route from any supplier: s{best}." in result.caveats
    with pytest.raises(InfeasibleError, match=f"s{best} must open, but no supplier"):
        study.with_settings(must_open=[f"s{best}"]).solve()
    assert f"No inbound cost is counted for site s{best}" in " ".join(study.evaluate(table.site_ids).caveats)


@pytest.mark.parametrize("rate", [0.3, 0.7, 2])
def test_a_placed_site_is_no_worse_than_any_on_a_grid_and_its_bound_holds(rate):
    random = np.random.default_rng(3)
    points, origin = scattered(random, 9), (-90, 41)
    demand = Demand(range(9), points, demand=random.integers(1, 9, 9))
    scenario = Scenario(site_count=1, requirement=1, inbound_rate=rate)
    result = Study(demand=demand, suppliers=Suppliers(["port"], [origin]), scenarios=[scenario]).solve()

    def cost(place):
        return sum(
            amount * (km(point, place) + rate * km(origin, place))
            for point, amount in zip(points, demand.demand, strict=True)
        )

    best = min(map(cost, itertools.product(np.linspace(-100, -90, 31), np.linspace(35, 43, 25))))
    assert result.plan.cost == pytest.approx(cost(result.sites.lonlat[result.plan.open_sites[0]]))
    assert result.plan.cost <= best * 1.0002
    assert "among the generated candidates" in result.proof


def test_suppliers_are_read_by_town(tmp_path):
    (path := tmp_path / "plants.csv").write_text("Supplier,City,State\nMill,Memphis,TN\nPort,Savannah,GA\n")
    suppliers = read_suppliers(path)
    assert suppliers.ids == ("Mill", "Port")
    assert suppliers.lonlat == pytest.approx(np.array([(-90.05, 35.15), (-81.1, 32.08)]), abs=0.1)


def test_a_rate_with_no_suppliers_is_a_caveat():
    assert "The inbound rate is not applied" in " ".join(matrix_study(0, inbound_rate=1).solve().caveats)
