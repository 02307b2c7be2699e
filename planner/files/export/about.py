"""An export's metadata: its settings, how to recompute its cost, and its credit."""

from planner.about import NAME, VERSION
from planner.analysis.today import against_today
from planner.files.escaping import full_credit
from planner.study.layers import Cell
from planner.study.result import Result

WRITTEN_BY = f"Written by {NAME}"
ABOUT_KEY = b"about"  # in a Parquet file's metadata


def about(result: Result) -> dict[str, Cell]:
    plan = result.plan
    facts: dict[str, Cell] = {
        "Scenario": result.scenario.name,
        "Plan": result.proof,
        "Everyday cost": result.everyday_cost,
        "Everyday cost counts": "the usual_cost of the sites: opening them, and the trips to primaries",
        "Cost": float(plan.cost),
        "Opening cost": float(plan.opening_cost),
        "Service cost": float(plan.service_cost),
        "Lower bound": float(plan.lower_bound),
        "Distance unit": result.unit or "that of the distances given",
        "Cost rate": result.scenario.cost_rate,
        "Cost of a link": "demand * weight * (cost rate * distance + handling)",
        "Cost of the plan": "the cost of the open sites plus the cost of the links",
    }
    labels = {"Currency": result.scenario.currency, "Demand unit": result.scenario.demand_unit}
    facts |= {name: label for name, label in labels.items() if label}
    if not result.has_money:
        facts["Costs are"] = "demand * distance, since no money was given"
    if against := against_today(result):
        facts |= {
            "Cost of the plan": f"{facts['Cost of the plan']}, and the close_cost of the closed sites",
            "Closing cost": float(plan.closing_cost),
            "Everyday cost today": against.today.everyday_cost,
            "Against today": against.sentence,
        }
    if plan.objective == "expected":
        facts["Expected cost"] = float(plan.objective_value)
    if result.keeps_room:
        facts["Load of a site"] = "the most that it serves with any one site or zone out"
    return facts | ({"Credit": full_credit(result.credit)} if result.credit else {})


def about_text(result: Result) -> str:
    lines = [f"{WRITTEN_BY} {VERSION}", *(f"{name}: {value}" for name, value in about(result).items())]
    return "\n".join(lines) + "\n"
