"""Public problems with known optima."""

import csv

import numpy as np
import pytest

from planner import Problem, solve
from planner.files.benchmark_files import read_benchmark
from planner.solver.options import PAPER_METHODS


def rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def san_francisco(data, row):
    """The problem of one row of with-backups.csv."""
    pairs = rows(data / "san-francisco/SF_network_distance_candidateStore_16_censusTract_205_new.csv")
    demands = {pair["DestinationName"]: float(pair["demand"]) for pair in pairs}
    metres = {(pair["DestinationName"], pair["name"]): float(pair["distance"]) for pair in pairs}
    stores = sorted({pair["name"] for pair in pairs})
    rules = {
        "": {},
        "handling": {"handling_costs": [500 * (int(store.split("_")[1]) <= 7) for store in stores]},
        "Store_1": {"required": [stores.index("Store_1")], "forbidden": [stores.index("Store_15")]},
    }
    return Problem(
        [[metres[tract, store] for store in stores] for tract in demands],
        float(row["opening_cost"]),
        list(demands.values()),
        int(row["requirement"]),
        [float(weight) for weight in row["weights"].split()],
        site_count=int(row["site_count"]) if row["site_count"] else None,
        site_names=stores,
        **rules[row["extra_rule"].partition(" ")[0]],
    )


def check_every_method(problem, optimum, error):
    """Returns the plan of ``exact``."""
    for method in PAPER_METHODS if problem.site_count is None else ():
        plan = solve(problem, method)
        assert plan.lower_bound - error <= optimum <= plan.cost + error
    for method in ("auto", "exact"):
        plan = solve(problem, method)
        assert (plan.cost, plan.status) == (pytest.approx(optimum, abs=error), "optimal")
    return plan


@pytest.mark.parametrize("number", range(7))
def test_san_francisco(data, number):
    row = rows(data / "san-francisco/with-backups.csv")[number]
    problem = san_francisco(data, row)
    plan = check_every_method(problem, float(row["optimum"]), 0.001)
    assert [problem.site_names[site] for site in plan.open_sites] == row["open_sites"].split()


@pytest.mark.parametrize(("weights", "optimum"), [([1], 857_137.79), ([0.95, 0.0475, 0.002375], 919_144.59)])
def test_the_49_capitals(data, weights, optimum):
    capitals = np.genfromtxt(data / "points/daskin49.csv", delimiter=",", names=True)
    lat, lon = np.radians(capitals["lat"])[:, None], np.radians(capitals["lon"])[:, None]
    haversine = np.sin((lat - lat.T) / 2) ** 2 + np.cos(lat) * np.cos(lat.T) * np.sin((lon - lon.T) / 2) ** 2
    miles = 2 * 6371.0088 / 1.609344 * np.arcsin(np.sqrt(haversine))
    problem = Problem(miles, capitals["fixed_cost"], capitals["demand"], weights=weights)
    check_every_method(problem, optimum, 0.005)


@pytest.mark.parametrize(
    "name", ["ufl/cap131.txt", "ufl/MO1", "ufl/B1.1", "ufl/111EuclS.txt", "pmed/pmed3.txt", "pmed/pmed9.txt"]
)
def test_benchmark_files_of_each_format(data, name):
    path = data / name
    optimum = next(float(r["optimum"]) for r in rows(path.parent / "optima.csv") if r["file"] == path.name)
    file = read_benchmark(path)
    plan = solve(
        Problem(file.distances, file.opening_costs, weights=[1], site_count=file.site_count), "exact"
    )
    assert (plan.cost, plan.status) == (pytest.approx(optimum, abs=0.001), "optimal")
