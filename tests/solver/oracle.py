"""Right answers from outside the solver: enumeration, and the paper's program written out in full."""

import bisect
import itertools
import math

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp


def full_program(problem, *, integer=True, goal="cost", radius=math.inf, count=None):
    """The optimum with a variable per point, rank and site; inf if there is no solution."""
    points, sites = problem.distances.shape
    cutoffs = np.full(problem.weights.shape[1], np.inf) if problem.cutoffs is None else problem.cutoffs
    triples = [
        (point, rank, site)
        for point in range(points)
        for rank in range(problem.requirements[point])
        for site in range(sites)
        if np.isfinite(distance := problem.distances[point, site])
        and distance <= radius
        and (problem.objective == "coverage" or distance <= cutoffs[rank : problem.requirements[point]].min())
    ]
    costs = np.zeros(sites + len(triples))
    costs[:sites] = {"cost": problem.opening_costs, "fewest": 1}.get(goal, 0)
    rows = {("serve", j, r): ({}, 1, 1) for j in range(points) for r in range(problem.requirements[j])}
    least = count or problem.site_count or problem.min_sites or 0
    rows["count"] = (
        dict.fromkeys(range(sites), 1),
        least,
        count or problem.site_count or problem.max_sites or sites,
    )
    if problem.budget is not None:
        rows["budget"] = dict(enumerate(problem.opening_costs)), 0, problem.budget
    for column, (point, rank, site) in enumerate(triples, sites):
        load, distance = problem.demands[point] * problem.weights[point, rank], problem.distances[point, site]
        if goal == "cost":
            costs[column] = load * (problem.cost_rate * distance + problem.handling_costs[site])
        elif goal == "coverage":
            costs[column] = load * (distance > cutoffs[rank])
        rows["serve", point, rank][0][column] = 1
        rows.setdefault(("open", point, site), ({site: -1}, -np.inf, 0))[0][column] = 1
        if problem.capacities is not None:
            rows.setdefault(("room", site), ({}, 0, problem.capacities[site]))[0][column] = load
    matrix = sparse.lil_array((len(rows), len(costs)))
    for row, (entries, _, _) in enumerate(rows.values()):
        matrix[row, list(entries)] = list(entries.values())
    low, high = np.zeros(len(costs)), np.ones(len(costs))
    low[problem.required], high[problem.forbidden] = 1, 0
    _, floors, ceilings = zip(*rows.values(), strict=True)
    answer = milp(
        costs,
        constraints=LinearConstraint(matrix.tocsr(), floors, ceilings),
        bounds=Bounds(low, high),
        integrality=np.full(len(costs), int(integer)),
        options={"mip_rel_gap": 0},
    )
    assert answer.status in (0, 2), answer.message
    return answer.fun if answer.status == 0 else math.inf


def score(problem, sites):
    """How these sites do on the goal without capacities, the less the better; None if they break a rule."""
    cutoffs = [math.inf] * problem.weights.shape[1] if problem.cutoffs is None else list(problem.cutoffs)
    cost, covered, worst = sum(problem.opening_costs[site] for site in sites), 0.0, 0.0
    for point, need in enumerate(problem.requirements.tolist()):
        row, loads = problem.distances[point], problem.demands[point] * problem.weights[point]
        limits = [math.inf if problem.objective == "coverage" else min(cutoffs[r:need]) for r in range(need)]
        orders = [
            ranked
            for ranked in itertools.permutations([site for site in sites if row[site] < math.inf], need)
            if all(row[site] <= limit for site, limit in zip(ranked, limits, strict=True))
        ]
        options = [
            sum(
                loads[r] * (problem.cost_rate * row[s] + problem.handling_costs[s])
                for r, s in enumerate(ranked)
            )
            for ranked in orders
        ]
        if not options:
            return None
        nearest = sorted(row[site] for site in sites)[:need]
        cost += min(options)
        # With handling costs the ranks need not go by distance.
        choices = [row[list(ranked)] for ranked in orders] if np.ptp(problem.handling_costs) else [nearest]
        covered += max(sum(loads[r] for r, far in enumerate(each) if far <= cutoffs[r]) for each in choices)
        worst = max([worst, *nearest])
    return {"cost": cost, "coverage": -covered, "worst": worst, "fewest": len(sites)}[problem.objective]


def site_sets(problem):
    """Every set that keeps the rules on sites."""
    allowed = [site for site in range(problem.distances.shape[1]) if site not in problem.forbidden]
    least = problem.site_count or problem.min_sites or 0
    for count in range(least, (problem.site_count or problem.max_sites or len(allowed)) + 1):
        for sites in itertools.combinations(allowed, count):
            affordable = problem.budget is None or problem.opening_costs[list(sites)].sum() <= problem.budget
            if affordable and set(problem.required) <= set(sites):
                yield sites


def enumerated(problem):
    """The goal's best value over every set of sites, or None."""
    values = [value for sites in site_sets(problem) if (value := score(problem, sites)) is not None]
    return abs(min(values)) if values else None


def programmed(problem):
    """The goal's best value by the full program, and the least cost of reaching it; None without a plan."""
    if math.isinf(cost := full_program(problem)):
        return None
    if problem.objective == "coverage":
        return (problem.demands[:, None] * problem.weights).sum() - full_program(
            problem, goal="coverage"
        ), None
    if problem.objective == "fewest":
        count = round(full_program(problem, goal="fewest"))
        return count, full_program(problem, count=count)
    if problem.objective == "worst":
        radii = np.unique([0, *problem.distances[np.isfinite(problem.distances)]])
        radius = radii[
            bisect.bisect(radii, 0, key=lambda r: full_program(problem, goal="any", radius=r) < math.inf)
        ]
        return radius, full_program(problem, radius=radius)
    return cost, cost


def every_cost(problem):
    """The cost of each set of sites, quickly: for complete tables without cutoffs or capacities."""
    table = problem.cost_rate * problem.distances + problem.handling_costs
    loads = problem.demands[:, None] * problem.weights
    return {
        sites: problem.opening_costs[list(sites)].sum()
        + (np.sort(table.take(sites, axis=1))[:, : loads.shape[1]] * loads).sum()
        for sites in site_sets(problem)
        if len(sites) >= loads.shape[1]
    }
