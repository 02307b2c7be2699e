"""The currency and the demand unit, which a study's scenarios and plans all share."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from planner.study.result import Result
from planner.study.scenario import Scenario
from planner.study.settings import LABELS


def with_labels(scenario: Scenario, settings: Mapping[str, Any]) -> Scenario:
    """With those of ``settings`` that are labels. It is the same object if it has them already."""
    new = {name: settings[name] for name in LABELS if name in settings}
    return scenario if new.items() <= vars(scenario).items() else replace(scenario, **new)


def labelled_alike(
    scenarios: Sequence[Scenario], results: Sequence[Result]
) -> tuple[tuple[Scenario, ...], tuple[Result, ...]]:
    """All with the first label of each kind that a scenario has."""
    labels = {name: next(filter(None, (getattr(one, name) for one in scenarios)), "") for name in LABELS}
    by_name = {one.name: with_labels(one, labels) for one in scenarios}
    return tuple(by_name.values()), tuple(
        _relabelled(one, by_name.get(one.scenario.name, one.scenario), labels) for one in results
    )


def _relabelled(result: Result, now: Scenario, labels: Mapping[str, str]) -> Result:
    solved = with_labels(result.scenario, labels)
    # To state the rate that was assumed outdates nothing either, and makes the same figures money.
    if solved.cost_rate == now.cost_rate and solved.has_cost_rate != now.has_cost_rate:
        solved = replace(solved, cost_rate=now.cost_rate)
    return result if solved is result.scenario else replace(result, scenario=solved)
