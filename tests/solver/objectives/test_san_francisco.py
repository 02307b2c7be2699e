"""Published optima, and optima with backups, on San Francisco's tracts and road distances."""

import csv

import numpy as np
import pandas as pd
import pytest

from planner import Problem, solve

METHODS = pytest.mark.parametrize("method", ["auto", "exact"])
EXTRA_RULES = {
    "": lambda stores: {},
    "handling cost 500 at Store_1 to Store_7; 0 elsewhere": lambda stores: {
        "handling_costs": [500 * (int(store.removeprefix("Store_")) <= 7) for store in stores]
    },
    "Store_1 required; Store_15 forbidden": lambda stores: {
        "required": [stores.index("Store_1")],
        "forbidden": [stores.index("Store_15")],
    },
    "primary within 6000; backup within 11000": lambda stores: {"cutoffs": [6000, 11000]},
    "capacity 330000 at every site": lambda stores: {"capacities": 330_000},
}


def rows(data, name):
    with (data / "san-francisco" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def city(data):
    pairs = pd.read_csv(next((data / "san-francisco").glob("SF_network_distance*.csv")), dtype={2: str})
    table = pairs.pivot(index="DestinationName", columns="name", values="distance")
    demands = pairs.groupby("DestinationName")["demand"].first()[table.index]
    return Problem(table.to_numpy(), 0, demands.to_numpy(), 1, site_names=list(table.columns))


@pytest.fixture(scope="module")
def published(data):
    """The first figure given for each model and its parameters."""
    found = reversed(rows(data, "published.csv"))
    return {(row["model"], row["parameters"]): float(row["value"]) for row in found}


@METHODS
def test_every_optimum_with_backups(data, city, method):
    stores, cases = list(city.site_names.names), rows(data, "with-backups.csv")
    assert {case["extra_rule"] for case in cases} == EXTRA_RULES.keys()
    for case in cases:
        problem = city.changed(
            requirements=int(case["requirement"]),
            weights=[float(weight) for weight in case["weights"].split()],
            opening_costs=float(case["opening_cost"]),
            site_count=int(case["site_count"]) if case["site_count"] else None,
            **EXTRA_RULES[case["extra_rule"]](stores),
        )
        plan = solve(problem, method)
        assert plan.cost == pytest.approx(float(case["optimum"]), rel=1e-10), case
        assert plan.status == "optimal", case
        if case["open_sites"]:
            assert {stores[site] for site in plan.open_sites} == set(case["open_sites"].split())


@METHODS
@pytest.mark.parametrize(
    ("model", "parameters", "settings"),
    [
        ("p-median", "p=4; weight POP2000", {"site_count": 4}),
        ("p-center", "p=4", {"objective": "worst", "site_count": 4}),
        (
            "MCLP",
            "p=4; radius 5000 m; weight POP2000",
            {"objective": "coverage", "site_count": 4, "cutoffs": 5000},
        ),
        ("LSCP", "radius 5000 m", {"objective": "fewest", "cutoffs": 5000}),
        ("LSCP", "radius 8000 m", {"objective": "fewest", "cutoffs": 8000}),
    ],
)
def test_published_optimum(city, published, method, model, parameters, settings):
    plan = solve(city.changed(**settings), method)
    assert plan.objective_value == pytest.approx(published[model, parameters], abs=0.005)
    assert (plan.status, plan.objective_gap) == ("optimal", 0)


def test_capacity_moves_primaries_and_the_plan_says_so(city):
    plan = solve(city.changed(site_count=4, capacities=250_000))
    primaries = plan.assignments[:, 0]
    nearest = plan.open_sites[city.distances[:, plan.open_sites].argmin(axis=1)]
    assert np.bincount(primaries, city.demands).max() <= 250_000
    assert f"the primary of {(primaries != nearest).sum()} demand points is not the nearest" in plan.notes[-1]
