"""The optimum under zones, regions, outages and failures, from the definitions alone.

Every order of sites is listed for every point, and HiGHS picks one each. It takes the arguments of
``Problem`` as a plain dict, so that it shares no checking or arithmetic with the solver.
"""

import itertools
import math

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp


def zone_of(given, site):
    zone = given.get("zones", [None] * (site + 1))[site]
    return ("site", site) if zone is None else zone


def orders(given, point, count):
    row, cutoffs = given["distances"][point], given.get("cutoffs", [math.inf] * count)
    limits = [math.inf if given["objective"] == "coverage" else min(cutoffs[r:count]) for r in range(count)]
    able = [site for site, far in enumerate(row) if far < math.inf and site not in given["forbidden"]]
    # No point is given a far primary just to cover its backup, unless capacities or handling reorder anyway.
    by_distance = given["objective"] == "coverage" and "capacities" not in given
    by_distance &= len(set(given["handling_costs"])) == 1
    return [
        order
        for order in itertools.permutations(able, count)
        if len({zone_of(given, site) for site in order}) == count
        and all(row[site] <= limit for site, limit in zip(order, limits, strict=True))
        and not (by_distance and any(row[a] > row[b] for a, b in itertools.pairwise(order)))
    ]


def choices(given, point):
    wanted = int(given["requirements"][point])
    counts = range(wanted, -1, -1) if given.get("allow_shortfall") else [wanted]
    return next(filter(None, (orders(given, point, count) for count in counts)), [])


def point_value(given, point, order):
    row, demand, weights = given["distances"][point], given["demands"][point], given["weights"][point]
    costs = [given["cost_rate"] * row[site] + given["handling_costs"][site] for site in order]
    if given["objective"] == "expected":
        chances = [given["failure_probabilities"][site] for site in order]
        served = sum(cost * (1 - chances[r]) * math.prod(chances[:r]) for r, cost in enumerate(costs))
        return demand * (served + given["penalty"] * math.prod(chances))
    if given["objective"] == "coverage":
        return -demand * sum(weights[r] for r, site in enumerate(order) if row[site] <= given["cutoffs"][r])
    return demand * sum(weight * cost for weight, cost in zip(weights, costs, strict=False))


def loads(given, point, order):
    """By site and outage; the outage None is the day with none."""
    demand = given["demands"][point]
    if given.get("capacity_rule") != "outage":
        return {(site, None): demand * given["weights"][point][r] for r, site in enumerate(order)}
    outages = {None, *(zone_of(given, site) for site in range(len(given["opening_costs"])))}
    serving = {out: [site for site in order if zone_of(given, site) != out] for out in outages}
    return {(up[0], out): demand for out, up in serving.items() if up}


def demand_within(given, point, order):
    return given["demands"][point] * bool(order and given["distances"][point][order[0]] <= given["within"])


def site_rows(given):
    count = len(given["opening_costs"])
    exactly = given.get("site_count")
    least, most = exactly or given.get("min_sites", 0), exactly or given.get("max_sites", count)
    yield dict.fromkeys(range(count), 1), least, most
    yield dict(enumerate(given["opening_costs"])), 0, given.get("budget", math.inf)
    for site in (*given["required"], *given["forbidden"]):
        yield {site: 1}, site in given["required"], site in given["required"]
    if given.get("max_closed") is not None:
        yield dict.fromkeys(given["existing"], 1), len(given["existing"]) - given["max_closed"], count
    for region in set(given.get("regions", ())) - {None}:
        least, most = given["per_region"]
        members = {site: 1 for site in range(count) if given["regions"][site] == region}
        yield members, least or 0, count if most is None else most


def closing_costs(given):
    return {site: given["closing_costs"][site] for site in given.get("existing", ())}


def optimum(given):
    """The goal's best value; None if there is no plan."""
    goal, count = given["objective"], len(given["opening_costs"])
    patterns = [(point, order) for point in range(len(given["demands"])) for order in choices(given, point)]
    worst = count + len(patterns)
    rows, held = list(site_rows(given)), {}
    for point in range(len(given["demands"])):
        own = {count + place: order for place, (owner, order) in enumerate(patterns) if owner == point}
        rows.append((dict.fromkeys(own, 1), 1, 1))
        for site in range(count):
            rows.append(({v: 1 for v, order in own.items() if site in order} | {site: -1}, -1, 0))
        far = {v: max((given["distances"][point][s] for s in order), default=0) for v, order in own.items()}
        rows.append((far | {worst: -1}, -math.inf, 0))
        for variable, order in own.items():
            for key, load in loads(given, point, order).items():
                held.setdefault(key, {})[variable] = load
    if "capacities" in given:
        rows += [(terms, 0, given["capacities"][site]) for (site, _), terms in held.items()]
    if given.get("service_level"):
        inside = {count + place: demand_within(given, *pattern) for place, pattern in enumerate(patterns)}
        rows.append((inside, given["service_level"] * sum(given["demands"]) - 1e-9, math.inf))
    # After these comes a variable for each existing site, which is 1 if it closes.
    closing = closing_costs(given)
    rows += [({site: 1, worst + 1 + place: 1}, 1, 1) for place, site in enumerate(closing)]
    costs = np.zeros(worst + 1 + len(closing))
    if goal in ("cost", "expected"):
        costs[worst + 1 :] = list(closing.values())
    if goal == "worst":
        costs[worst] = 1
    elif goal == "fewest":
        costs[:count] = 1
    else:
        costs[:count] = 0 if goal == "coverage" else given["opening_costs"]
        costs[count:worst] = [point_value(given, *pattern) for pattern in patterns]
    entries = [
        (value, row, column) for row, (terms, _, _) in enumerate(rows) for column, value in terms.items()
    ]
    values, *places = zip(*entries, strict=True)
    matrix = sparse.csr_array((np.array(values, float), places), shape=(len(rows), len(costs)))
    found = milp(
        costs,
        integrality=np.arange(len(costs)) < worst,
        bounds=Bounds(0, [1] * worst + [math.inf] * (1 + len(closing))),
        constraints=LinearConstraint(matrix, [row[1] for row in rows], [row[2] for row in rows]),
        options={"mip_rel_gap": 0},
    )
    assert found.status in (0, 2), found.message
    return None if found.status else abs(found.fun)


def value_of(given, plan):
    """The goal's value for a plan, which must keep every rule."""
    opened, held = plan.open_sites.tolist(), {}
    ranked = [tuple(site for site in row if site >= 0) for row in plan.assignments.tolist()]
    for terms, low, high in site_rows(given):
        assert low <= sum(terms.get(site, 0) for site in opened) <= high
    for point, order in enumerate(ranked):
        assert set(order) <= set(opened)
        assert order in choices(given, point)
        for key, load in loads(given, point, order).items():
            held[key] = held.get(key, 0) + load
    if "capacities" in given:
        assert all(load <= given["capacities"][site] + 1e-9 for (site, _), load in held.items())
    if given.get("service_level"):
        inside = sum(demand_within(given, point, order) for point, order in enumerate(ranked))
        assert inside >= given["service_level"] * sum(given["demands"]) - 1e-9
    service = sum(point_value(given, point, order) for point, order in enumerate(ranked))
    closing = sum(cost for site, cost in closing_costs(given).items() if site not in opened)
    return {
        "fewest": len(opened),
        "worst": max((given["distances"][j][s] for j, order in enumerate(ranked) for s in order), default=0),
        "coverage": -service,
    }.get(given["objective"], sum(given["opening_costs"][site] for site in opened) + service + closing)
