"""The columns of the tables of sites, demand points and assignments, and what typing in them does."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from planner.arrays import Ints
from planner.gui.phrases import load_help, titled
from planner.gui.widgets.fields import AMOUNT, COUNT, LATITUDE, LONGITUDE, PROBABILITY, Rule, as_typed
from planner.gui.widgets.table_model import Column
from planner.study.layers import Layer
from planner.study.result import Result, rank_name
from planner.study.site_places import with_moved_named
from planner.study.sites import PLACE_COLUMN, STATUSES, Sites
from planner.study.study import Study
from planner.wording import number

Change = Callable[[Any], Any]
"""From the study's layer as it is when the edit is made, to the edited one."""
Editor = Callable[[str, Change], object]
"""Takes the column's title and the change."""
ValueEditor = Callable[[str, Ints, str, Callable[[], Any]], object]
"""Takes the column's title, the rows, their field, and what reads the typed value."""


def site_columns(study: Study, edit: Editor, assume: ValueEditor) -> list[Column]:
    """With the active scenario's values, in bold where they are not the study's."""
    sites, result = study.scenario_sites, study.result

    def assumable(column: Column, field: str, read: Callable[[str], Any]) -> Column:
        ours, usual = np.asarray(getattr(sites, field)), np.asarray(getattr(study.sites, field))
        return replace(
            column,
            edit=lambda rows, text: assume(column.title, rows, field, lambda: read(text)),
            marked=(ours != usual) & (ours == ours),  # NaN is no value of its own
        )

    def amounts(title: str, field: str, blank: str | None = None) -> Column:
        return assumable(
            _amounts(edit, title, sites, field, AMOUNT, blank), field, _reader(title, AMOUNT, blank)
        )

    usual_cost, usual_chance = study.scenario.opening_cost, study.scenario.failure_probability
    is_named = any(sites.places)
    columns = [
        _id_column("Site", sites, edit),
        *[Column("Place", sites.places)]
        * any(place not in ("", one) for place, one in zip(sites.places, sites.ids, strict=True)),
        assumable(Column("Status", sites.status, choices=STATUSES), "status", str),
    ]
    is_existing = _setter(edit, "Today", "existing", lambda text: text == "yes")
    columns.append(
        Column(
            "Today",
            np.where(sites.existing, "yes", "no"),
            choices=("yes", "no"),
            edit=is_existing,
            help="Whether it is open today",
        )
    )
    if result is not None:
        rows = sites.rows_in(result.sites)
        is_open = np.append(result.is_open, False)[rows]
        columns += [
            Column("Plan", np.append(_parts_in(result), "")[rows]),
            Column("Load", np.where(is_open, result.loads[rows], np.nan), help=load_help(result)),
            *_inbound_columns(result, rows),
        ]
    columns += [
        amounts("Opening cost", "cost", blank=_in_brackets(usual_cost)),
        *[_closing_costs(sites, edit)] * bool(sites.existing.any()),
        amounts("Handling cost", "handling_cost"),
        amounts("Capacity", "capacity", blank=""),
        _amounts(
            edit, "Chance down", sites, "failure_probability", PROBABILITY, blank=_in_brackets(usual_chance)
        ),
    ]

    def edit_and_rename(title: str, change: Change) -> object:
        return edit(title, lambda current: with_moved_named(current, change(current), study.network))

    common = _common_columns(sites, edit_and_rename)
    return columns + [one for one in common if not (is_named and one.title == PLACE_COLUMN)]


def _parts_in(result: Result) -> list[str]:
    """What the plan does with each site."""
    words = ("", "new", "closed", "kept") if result.sites.existing.any() else ("", "open")
    return [words[state] for state in (result.is_open + 2 * result.sites.existing).tolist()]


def _closing_costs(sites: Sites, edit: Editor) -> Column:
    column = _amounts(edit, "Closing cost", sites, "closing_cost", AMOUNT)
    shown = np.where(sites.existing | (sites.closing_cost > 0), sites.closing_cost, np.nan)
    return replace(column, values=shown, help="Paid once, if a site that is open today closes.")


def demand_columns(study: Study, edit: Editor) -> list[Column]:
    demand, result = study.demand, study.result
    columns = [_id_column("Point", demand, edit), _amounts(edit, "Demand", demand, "demand", AMOUNT)]
    if study.scenario.growth != 1:
        grown, every = study.scenario_demand.demand, np.ones(len(demand), dtype=bool)
        columns.append(Column("With growth", grown, digits=6, help="In this scenario", marked=every))
    if result is not None:
        rows, names = demand.rows_in(result.demand), np.array([*result.sites.labels, ""], dtype=object)
        for rank in range(result.distances.shape[1]):
            sites = np.where(rows >= 0, result.plan.assignments[rows, rank], -1)
            distances = np.where(rows >= 0, result.distances[rows, rank], np.nan)
            columns.append(Column(rank_name(rank + 1), names[sites]))
            columns.append(Column(titled(f"To {rank_name(rank + 1).lower()}", result.unit), distances))
    kinds, kind_of = demand.distinct_weights
    texts = np.array(["; ".join(map(as_typed, weights)) for weights in kinds], dtype=object)
    columns += [
        _amounts(edit, "Requirement", demand, "requirement", COUNT, blank=""),
        Column(
            "Weights",
            texts[kind_of],
            edit=_setter(edit, "Weights", "weights", _read_weights),
            help="Such as 1; 0.25. Leave it empty to use the scenario’s.",
        ),
    ]
    return columns + _common_columns(demand, edit)


def assignment_columns(result: Result | None) -> list[Column]:
    if result is None:
        return []
    points, ranks, sites = result.links
    return [
        Column("Point", np.array(result.demand.ids, dtype=object)[points]),
        Column("Rank", ranks + 1, help="1 is the primary"),
        Column("Site", np.array(result.sites.labels, dtype=object)[sites]),
        Column(titled("Distance", result.unit), result.distances[points, ranks]),
        Column("Demand", result.demand.demand[points], digits=6),
        Column("Weight", result.weights[points, ranks]),
    ]


def _setter(
    edit: Editor, title: str, field: str, read: Callable[[str], Any]
) -> Callable[[Ints, str], object]:
    return lambda rows, text: edit(title, lambda layer: layer.updated(rows, **{field: read(text)}))


def _id_column(title: str, layer: Layer, edit: Editor) -> Column:
    return Column(title, layer.ids, edit=_setter(edit, "Id", "ids", str.strip))


def _amounts(
    edit: Editor, title: str, layer: Layer, field: str, rule: Rule, blank: str | None = None
) -> Column:
    help_text = "Double-click to edit." + " A value in brackets is the scenario’s." * bool(blank)
    setter = _setter(edit, title, field, _reader(title, rule, blank))
    return Column(title, getattr(layer, field), digits=6, blank=blank or "", edit=setter, help=help_text)


def _reader(title: str, rule: Rule, blank: str | None) -> Callable[[str], float]:
    """With ``blank``, a cell may be left empty."""
    return lambda text: np.nan if blank is not None and not text.strip() else rule.read(text, title)


def _inbound_columns(result: Result, rows: Ints) -> list[Column]:
    """``rows`` are the positions in the result's sites, or -1."""
    if result.suppliers is None or result.supplied_by is None:
        return []
    nearest = np.append(result.supplied_by, -1)[rows]
    costs = np.where(nearest >= 0, result.inbound_costs[rows], np.nan)
    return [
        Column("Supplier", np.array([*result.suppliers.ids, ""], dtype=object)[nearest]),
        Column("Inbound cost", costs, help="Per unit of demand. It adds to the handling cost."),
    ]


def _in_brackets(value: float | None) -> str:
    return "" if value is None else f"({number(value, 6)})"


def _read_weights(text: str) -> tuple[float, ...]:
    # With a decimal point in it, a comma can only part two weights.
    parts = text.replace(";", " ").replace("," if "." in text else ", ", " ").split()
    return tuple(AMOUNT.read(part, "A weight") for part in parts)


def _common_columns(layer: Layer, edit: Editor) -> list[Column]:
    def place_column(axis: int, title: str, rule: Rule) -> Column:
        def move(current: Layer, rows: Ints, text: str) -> Layer:
            places = current.lonlat.copy()
            places[rows, axis] = rule.read(text, title)
            return replace(current, lonlat=places)

        return Column(
            title,
            layer.lonlat[:, axis],
            digits=7,
            edit=lambda rows, text: edit(title, lambda current: move(current, rows, text)),
        )

    places = [place_column(0, "Longitude", LONGITUDE), place_column(1, "Latitude", LATITUDE)]
    return places + [cell_column(name, cells) for name, cells in layer.columns.items()]


def cell_column(title: str, cells: Sequence[object]) -> Column:
    """One of the user's own columns: numbers if that is all it holds, else text."""
    if set(map(type, cells)) <= {int, float, type(None)}:
        numbers = np.array(cells, dtype=float)
        # Longer whole numbers are codes, and a float would round them.
        if not (np.abs(numbers) >= 1e15).any():
            return Column(title, numbers, digits=6)
    return Column(title, ["" if cell is None else str(cell) for cell in cells])
