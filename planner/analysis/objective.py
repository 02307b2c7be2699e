"""What a plan's proof is about. That is seldom the everyday cost, which counts no backup trips."""

from planner.solver.options import METHODS
from planner.study.result import Result
from planner.wording import number

_GOALS = {
    "expected": "expected cost",
    "coverage": "weighted demand covered",
    "fewest": "number of sites needed",
    "worst": "longest trip to any rank",
}


def is_hand_picked(result: Result | None) -> bool:
    return result is not None and result.plan.method not in METHODS


def is_weighted(result: Result) -> bool:
    """Whether a backup counts, or a primary counts other than once."""
    weights = result.weights
    return bool(weights[:, 1:].any() or (weights[~result.unserved, 0] != 1).any())


def is_everyday(result: Result) -> bool:
    """Whether the everyday cost is the very figure that the solver made least."""
    return result.plan.objective == "cost" and not is_weighted(result) and not result.plan.closing_cost


def objective_name(result: Result) -> str:
    if result.plan.objective in _GOALS:
        return _GOALS[result.plan.objective]
    if is_weighted(result):
        return "weighted objective"
    if result.plan.closing_cost:
        return "cost with closures"
    return "everyday cost" if result.has_money else "total travel"


def objective_as_subject(result: Result) -> str:
    """Its name and meaning, for a verb to follow."""
    meaning = objective_meaning(result)
    return objective_name(result) + f", which {meaning}," * bool(meaning)


def objective_meaning(result: Result) -> str:
    """What the objective counts, where its name does not say."""
    plan, weights = result.plan, result.weights
    if plan.objective == "expected":
        return "counts failures and lost demand"
    if plan.objective != "cost":
        return ""
    # With money, the everyday cost has the trips from the suppliers already.
    is_supplied = bool(result.suppliers) and not result.has_money
    if not is_weighted(result):
        return (
            "" if result.has_money else f"is {travel_unit(result)}" + ", from the suppliers too" * is_supplied
        )
    counts = "also counts backup trips" if weights[:, 1:].any() else "counts each trip at its weight"
    return counts + " and closing costs" * bool(plan.closing_cost) + " and those from suppliers" * is_supplied


def objective_text(result: Result, value: float, digits: int = 3) -> str:
    """A value or bound of the objective. A weighted sum is not money, so it has no currency."""
    goal = result.plan.objective
    if goal == "worst":
        return result.in_unit(value)
    is_money = goal == "expected" or (goal == "cost" and not is_weighted(result))
    return result.money(value, digits) if is_money else number(value, digits)


def travel_unit(result: Result) -> str:
    """Of a sum of trips, such as ``pallets × km``."""
    return f"{result.scenario.demand_unit or 'demand'} × {result.unit or 'distance'}"
