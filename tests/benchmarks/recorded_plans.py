"""Prints, as JSON, the plans and bounds of seeded problems over every method, goal and rule.

It uses only the public interface, so that any commit can run it.
"""

import hashlib
import json

import numpy as np
from scipy.spatial.distance import cdist

import planner

PAPER_METHODS = ("rounding", "random-rounding", "best-rounding", "greedy")
FIGURES = ("cost", "lower_bound", "status", "objective_value", "objective_bound", "factor", "notes")


def arguments(seed, points, sites):
    """A plane, a table of whole numbers or one with no pattern; some with gaps or handling costs."""
    random = np.random.default_rng([seed, points])
    table = cdist(random.random((points, 2)), random.random((sites, 2))) * 100
    table = [table, np.round(table), table, random.uniform(30, 60, table.shape)][seed % 4]
    if seed % 5 == 2:
        table[table > np.sort(table, axis=1)[:, [max(3, sites // 2)]]] = np.inf
    demands = random.integers(0, 10, points)
    return {
        "distances": table,
        "opening_costs": np.round(random.uniform(0.5, 1.5, sites) * demands.sum()),
        "demands": demands,
        "requirements": random.integers(1, 2 + seed % 3, points),
        "weights": [1, 1, 0] if seed % 4 == 1 else [1, 0.3, 0.1],
        "handling_costs": random.uniform(0, 8, sites) * (seed % 3 == 1),
        "required": [0] * (seed % 7 == 3),
        "forbidden": [1] * (seed % 6 == 4),
    }


def rules(given, count, tight):
    """Each goal and rule, alone and mixed. ``tight`` ones often leave no plan."""
    slack = 0.6 if tight else 1.0
    cutoffs = np.array([90, 130, 170]) * slack / count**0.5
    budget = round(float(given["opening_costs"].mean()) * count * 0.8 * slack)
    capacity = float(given["demands"].sum()) * 1.7 * slack / count
    return {
        "plain": {},
        "count": {"site_count": count},
        "range": {"min_sites": count + 2, "max_sites": count + 3},
        "budget": {"budget": budget},
        "cutoffs": {"cutoffs": cutoffs * 1.2},
        "shortfall": {"cutoffs": cutoffs[0], "allow_shortfall": True, "max_sites": 2 * count},
        "capacity": {"capacities": capacity, "max_sites": count + 1},
        "mixed": {"capacities": capacity, "budget": 1.5 * budget, "cutoffs": cutoffs * 1.5},
        "coverage": {"objective": "coverage", "cutoffs": cutoffs / 2, "site_count": count},
        "coverage, capacity": {
            "objective": "coverage",
            "cutoffs": cutoffs / 2,
            "site_count": count,
            "capacities": capacity,
        },
        "fewest": {"objective": "fewest", "cutoffs": cutoffs * 1.2},
        "worst": {"objective": "worst", "max_sites": count},
    }


def cases():
    """Name, the problem's arguments, and those of ``solve``."""
    for seed in range(24):
        given = arguments(seed, 10 + seed, 7 + seed % 4)
        for name, rule in rules(given, 4, tight=seed % 2).items():
            for method in ("auto", "exact", *(PAPER_METHODS if name == "plain" else PAPER_METHODS[:1])):
                yield f"small {seed}, {name}, {method}", given | rule, {"method": method, "seed": seed}
    for seed in range(3):
        given = arguments(seed, 120, 40)
        for name, rule in rules(given, 8, tight=False).items():
            yield f"medium {seed}, {name}, auto", given | rule, {"seed": seed}
    for seed in range(8):
        given = arguments(seed, 90 if seed % 4 == 3 else 400, 60)
        for method in ("auto", "exact", *PAPER_METHODS):
            yield f"plain {seed}, {method}", given, {"method": method, "seed": seed}
        yield f"plain {seed}, from a start", given, {"start": range(2, 12), "target_gap": 0.01}
    given = arguments(0, 700, 100)
    for name, rule in rules(given, 12, tight=False).items():
        yield f"large, {name}", given | rule, {}
    for seed in range(10):
        given = arguments(4 * seed, 250, 250) | {"requirements": 2, "opening_costs": 0, "site_count": 30}
        yield f"many sites {seed}", given, {"method": "exact" if seed < 2 else "auto"}
    for seed in range(24):
        given = arguments(seed, 24, 9)
        rule = rules(given, 2, tight=True)["mixed"]
        yield f"in conflict {seed}", given | rule | {"max_sites": 3, "cutoffs": 58}, {}
    yield "sampled and threaded", arguments(4, 6000, 700), {}


def digest(array):
    return None if array is None else hashlib.sha256(np.asarray(array, float).tobytes()).hexdigest()[:12]


def outcome(given, options):
    try:
        plan = planner.solve(planner.Problem(**given), **options)
    except planner.PlannerError as error:
        return {"error": f"{type(error).__name__}: {error}", "points": getattr(error, "points", ())}
    arrays = {name: digest(getattr(plan, name)) for name in ("open_sites", "assignments", "fractional_sites")}
    return arrays | {name: getattr(plan, name) for name in FIGURES}


if __name__ == "__main__":
    print(json.dumps({name: outcome(given, options) for name, given, options in cases()}))
