"""A plan against today, and the curve of added sites, as text and as JSON."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from planner.analysis.payoff import added_by
from planner.analysis.sweeps import Curve
from planner.analysis.today import against_today, changes_in
from planner.study.result import Result

PLAIN_FIELDS = (
    "saving",
    "opened",
    "closed",
    "closing_cost",
    "moved_demand",
    "newly_served",
    "no_longer_served",
    "like_for_like_saving",
    "broken_rules",
    "sentence",
)


def today_json(result: Result) -> dict[str, Any]:
    """The key ``today``, if some site is an existing one."""
    if (against := against_today(result)) is None:
        return {}
    today = against.today
    figures = {
        "everyday_cost": today.everyday_cost,
        "mean_distance": against.mean_distance_today,
        "share_within": today.share_within,
        "unserved_share": today.unserved_share,
        "open_sites": today.open_ids,
        "worst_outage": asdict(against.worst_outage_today),
        "plan_worst_outage": asdict(against.worst_outage),
    }
    return {"today": figures | {name: getattr(against, name) for name in PLAIN_FIELDS}}


def today_paragraphs(result: Result) -> list[str]:
    if (against := against_today(result)) is None:
        return []
    rules = " ".join(against.broken_rules)
    if not (against.opened or against.closed):
        return [against.sentence, rules]
    return [against.sentence, rules, against.outage_sentence]


def today_lines(results: Sequence[Result]) -> list[str]:
    """A line for each scenario. Each has a today of its own, under its own assumptions."""
    compared = ((one.scenario.name, against_today(one)) for one in results)
    return [f"{name}: {against.sentence}" for name, against in compared if against]


def added_lines(curve: Curve) -> str:
    """What each plan opens and closes, as a larger plan need not hold the smaller one's sites."""
    changes = {point.label: changes_in(point.result) for point in curve.points}
    return "\n".join(f"{label}: {words}" for label, words in changes.items() if words)


def added_json(curve: Curve, points: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """The curve's ``points``, each with its step."""
    steps = zip(points, curve.points, curve.gains, strict=True)
    return [figures | {"added": added_by(point), "gain": gain} for figures, point, gain in steps]
