"""A study as JSON values and named arrays, and back, with the keys that the schema gives."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from planner.files.study_file.schema import LIST_OF, NESTED, PLANE_MATRIX, SHARED, STUDY, Record
from planner.notes import Remark, SpeedNote
from planner.study.plane_matrix import PlaneMatrix
from planner.study.scenario import AssumedRate
from planner.study.study import Study

_NOTE_KEYS: dict[type[str], str] = {Remark: "remark", SpeedNote: "speed_note"}


def to_document(study: Study) -> tuple[dict[str, Any], dict[str, Any]]:
    """The JSON values, and the arrays that they name."""
    arrays: dict[str, Any] = {}
    shared: dict[str, list[Any]] = {key: [] for key in SHARED}

    def plain(value: Any) -> Any:
        if type(value) in _NOTE_KEYS:
            return {_NOTE_KEYS[type(value)]: str(value)}
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, float) and not math.isfinite(value):
            return {"number": str(value)}
        if isinstance(value, tuple | list):
            return [
                one if type(one) is str or (type(one) is tuple and not one) else plain(one) for one in value
            ]
        if isinstance(value, Mapping):
            return {"pairs": plain(list(value.items()))}
        if isinstance(value, np.ndarray):
            arrays[name := f"arrays/{len(arrays)}.npy"] = value
            return {"array": name}
        return None if isinstance(value, AssumedRate) else value

    def part(key: str, value: Any) -> Any:
        if (key in LIST_OF or key in NESTED) and isinstance(value, tuple | list):
            return [part(key, one) for one in value]
        if key in LIST_OF and value is not None:
            if value not in (stored := shared[LIST_OF[key]]):
                stored.append(value)
            return stored.index(value)
        return nested(key, value)

    def nested(key: str, value: Any) -> Any:
        return _written(NESTED[key], value, part) if key in NESTED and value is not None else plain(value)

    document: dict[str, Any] = {"study": _written(STUDY, study, part)}
    for key, record in SHARED.items():
        document[key] = [
            _written(PLANE_MATRIX if isinstance(one, PlaneMatrix) else record, one, nested)
            for one in shared[key]
        ]
    return document, arrays


def from_document(document: dict[str, Any], load_array: Callable[[str], Any]) -> Study:
    shared: dict[str, dict[int, Any]] = {}

    def plain(value: Any) -> Any:
        if isinstance(value, list):
            return tuple(one if type(one) is str else () if one == [] else plain(one) for one in value)
        if not isinstance(value, dict):
            return value
        for kind, key in _NOTE_KEYS.items():
            if key in value:
                return kind(value[key])
        if "array" in value:
            return load_array(value["array"])
        return dict(plain(value["pairs"])) if "pairs" in value else float(value["number"])

    def part(key: str, value: Any) -> Any:
        if (key in LIST_OF or key in NESTED) and isinstance(value, list):
            return tuple(part(key, one) for one in value)
        if key in LIST_OF:
            return None if value is None else shared[LIST_OF[key]][value]
        return nested(key, value)

    def nested(key: str, value: Any) -> Any:
        # Only a network's addresses may be null.
        is_record = key in NESTED and (value is not None or key != "addresses")
        return _read(NESTED[key], value, part) if is_record else plain(value)

    for key, record in SHARED.items():
        built = (
            _read(PLANE_MATRIX if "coordinates" in one else record, one, nested)
            for one in document.get(key, ())
        )
        shared[key] = dict(enumerate(built))
    study: Study = _read(STUDY, document["study"], part)
    _check(study)
    return study


def _written(record: Record, thing: Any, encode: Callable[[str, Any], Any]) -> dict[str, Any]:
    return {key: encode(key, getattr(thing, attribute)) for key, attribute in record.attributes.items()}


def _read(record: Record, stored: dict[str, Any], decode: Callable[[str, Any], Any]) -> Any:
    """A key that is absent takes its default, so a new setting needs no migration."""
    return record.build(**{record.attributes[key]: decode(key, value) for key, value in stored.items()})


def _check(study: Study) -> None:
    """Check the shapes and types of results and texts. Layers, networks and scenarios check themselves."""
    texts = [study.name, study.description, study.credit]
    layers = [
        study.demand,
        study.sites,
        *(layer for one in study.results for layer in (one.demand, one.sites)),
    ]
    texts += [layer.credit for layer in layers if layer is not None]
    for result in study.results:
        plan, points, sites = result.plan, len(result.demand), len(result.sites)
        table = (points, plan.assignments.shape[1])
        shapes = {
            table: (plan.assignments, result.distances, result.weights),
            (points,): (result.demand_snap,),
        }
        per_site = [result.opening_costs, result.site_snap]
        per_site += [] if plan.fractional_sites is None else [plan.fractional_sites]
        supply = (result.supplied_by, result.inbound_distances) if result.suppliers else ()
        per_site += [np.asarray(array) for array in supply]
        positions = (plan.open_sites, plan.assignments, result.shortfall)
        figures = [plan.cost, plan.opening_cost, plan.service_cost, plan.lower_bound, plan.gap]
        figures += (plan.objective_value, plan.objective_bound, plan.objective_gap, plan.closing_cost)
        fits = (
            all(array.shape == shape for shape, group in shapes.items() for array in group)
            and all(array.shape == (sites,) for array in per_site)
            and all(array.dtype.kind in "iu" for array in positions)
            and all(isinstance(figure, int | float) for figure in figures)
            and all(type(hue) is int and hue >= 0 for hue in result.site_colours.values())
            and np.isin(plan.open_sites, np.arange(sites)).all()
            and np.isin(plan.assignments, [-1, *plan.open_sites]).all()
            and (not supply or np.isin(per_site[-2], np.arange(-1, len(result.suppliers or ()))).all())
            and np.isin(result.shortfall, np.arange(points)).all()
        )
        if not fits:
            raise ValueError(f"the plan of scenario {result.scenario.name!r} does not fit its layers")
        result.zones.of(result.sites)
        texts += [result.unit, result.credit, plan.status, plan.method, plan.objective, *result.warnings]
    if not all(isinstance(text, str) for text in texts) or study.demand is None or study.sites is None:
        raise ValueError("a part of the study is missing")
