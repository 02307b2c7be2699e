"""A study as JSON values and named arrays, and back.

The keys are the dataclasses' field names, so renaming a field needs a new format version and a migration.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from planner.network.network import Network
from planner.network.travel import Travel
from planner.solver.plan import Plan
from planner.study.demand import Demand
from planner.study.matrix import DistanceMatrix
from planner.study.result import Result
from planner.study.scenario import Scenario
from planner.study.sites import Sites
from planner.study.study import Study

# A study and its results mostly share these, so each is stored once and referred to by position.
_SHARED: dict[str, type] = {"network": Network, "matrix": DistanceMatrix, "demand": Demand, "sites": Sites}
_NESTED: dict[str, type] = {
    "study": Study,
    "scenario": Scenario,
    "scenarios": Scenario,
    "results": Result,
    "travel": Travel,
    "plan": Plan,
}


def to_document(study: Study) -> tuple[dict[str, Any], dict[str, Any]]:
    arrays: dict[str, Any] = {}
    shared: dict[type, list[Any]] = {kind: [] for kind in _SHARED.values()}

    def record(thing: Any) -> dict[str, Any]:
        names = [field.name for field in fields(thing) if not field.name.startswith("_")]
        return {name: encode(getattr(thing, name)) for name in names}

    def encode(value: Any) -> Any:
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, float) and not math.isfinite(value):
            return {"number": str(value)}
        if isinstance(value, tuple | list):
            return [one if type(one) is str else encode(one) for one in value]
        if isinstance(value, Mapping):
            return {"pairs": encode(list(value.items()))}
        if isinstance(value, np.ndarray):
            arrays[name := f"arrays/{len(arrays)}.npy"] = value
            return {"array": name}
        if (known := shared.get(type(value))) is not None:
            if value not in known:
                known.append(value)
            return known.index(value)
        return record(value) if is_dataclass(value) else value

    document = {"study": record(study)}
    return document | {name: [record(one) for one in shared[kind]] for name, kind in _SHARED.items()}, arrays


def from_document(document: dict[str, Any], load_array: Callable[[str], Any]) -> Study:
    shared: dict[str, dict[int, Any]] = {}

    def plain(value: Any) -> Any:
        if isinstance(value, list):
            return tuple(map(plain, value))
        if not isinstance(value, dict):
            return value
        if "array" in value:
            return load_array(value["array"])
        return dict(plain(value["pairs"])) if "pairs" in value else float(value["number"])

    def part(name: str, value: Any) -> Any:
        if name in _SHARED:
            return None if value is None else shared[name][value]
        if name not in _NESTED:
            return plain(value)
        if isinstance(value, list):
            return tuple(part(name, one) for one in value)
        return _NESTED[name](**{key: part(key, one) for key, one in value.items()})

    for name, kind in _SHARED.items():
        built = (kind(**{key: plain(one) for key, one in record.items()}) for record in document[name])
        shared[name] = dict(enumerate(built))
    study: Study = part("study", document["study"])
    _check(study)
    return study


def _check(study: Study) -> None:
    """Layers, networks and scenarios check themselves. Results and texts do not."""
    texts = [study.name, study.description, study.credit]
    for result in study.results:
        plan, points, sites = result.plan, len(result.demand), len(result.sites)
        table = (points, plan.assignments.shape[1])
        shapes = {
            table: (plan.assignments, result.distances, result.weights),
            (points,): (result.demand_snap,),
        }
        per_site = [result.opening_costs, result.site_snap]
        per_site += [] if plan.fractional_sites is None else [plan.fractional_sites]
        positions = (plan.open_sites, plan.assignments, result.shortfall)
        figures = [plan.cost, plan.opening_cost, plan.service_cost, plan.lower_bound, plan.gap]
        figures += (plan.objective_value, plan.objective_bound, plan.objective_gap)
        fits = (
            all(array.shape == shape for shape, group in shapes.items() for array in group)
            and all(array.shape == (sites,) for array in per_site)
            and all(array.dtype.kind in "iu" for array in positions)
            and all(isinstance(figure, int | float) for figure in figures)
            and np.isin(plan.open_sites, np.arange(sites)).all()
            and np.isin(plan.assignments, [-1, *plan.open_sites]).all()
            and np.isin(result.shortfall, np.arange(points)).all()
        )
        if not fits:
            raise ValueError(f"the plan of scenario {result.scenario.name!r} does not fit its layers")
        texts += [result.unit, result.credit, plan.status, plan.method, plan.objective, *result.warnings]
    if not all(isinstance(text, str) for text in texts) or study.demand is None or study.sites is None:
        raise ValueError("a part of the study is missing")
