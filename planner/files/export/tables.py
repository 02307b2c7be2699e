"""A plan as tables, with the same fields in every format. Their names fit a shapefile's ten bytes."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import dropwhile
from typing import Any

import numpy as np

from planner.analysis.today import against_today, site_changes
from planner.arrays import Floats, Ints
from planner.files.export.cells import Numbers
from planner.study.assumptions import scenario_sites
from planner.study.layers import Cell, Layer
from planner.study.requirements import requirements_of
from planner.study.result import Result
from planner.study.shown_names import shown_name

LEADING_FIELDS = {
    "sites": ("id", "open", "status", "cost", "handling"),
    "demand": ("id", "demand", "required", "assigned", "shortfall"),
    "links": ("demand_id", "site_id", "rank", "distance", "weight"),
    "areas": ("site_id", "rank", "limit", "points", "demand"),
    "streets": ("site_id", "rank", "limit"),
    "suppliers": ("id", "sites", "supplied"),
    "inbound": ("supplier", "site_id", "distance", "demand", "cost"),
}
"""How each table starts, by which an earlier export is known."""
AREA_TABLES, SUPPLY_TABLES = ("areas", "streets"), ("suppliers", "inbound")

_MOST_EXACT_WHOLE = 10**15  # spreadsheets and JSON readers round past this


@dataclass(frozen=True)
class Field:
    kind: type
    """Of every cell that is not None: str, int, float or bool."""
    cells: Sequence[Cell]


@dataclass(frozen=True)
class PlanTable:
    name: str
    fields: dict[str, Field]

    def __len__(self) -> int:
        return len(next(iter(self.fields.values())).cells)

    def rows(self) -> Iterator[tuple[Cell, ...]]:
        return zip(*(field.cells for field in self.fields.values()), strict=True)


def plan_tables(result: Result, projected: Mapping[str, Floats], warnings: list[str]) -> list[PlanTable]:
    """``projected`` has the x and y of the sites and the demand, where a CRS was chosen."""
    tables = []
    for name, layer in point_layers(result).items():
        fields = {"sites": _site_fields, "demand": _demand_fields, "suppliers": _supplier_fields}[name](
            result
        )
        # Programs read columns by position, so those after snap_m, which are newer, go behind the user's own.
        last = list(dropwhile(lambda one: one != "snap_m", fields))[1:]
        for axes, places in ((("lon", "lat"), layer.lonlat), (("x", "y"), projected.get(name))):
            if places is not None and layer.located.any():
                fields |= {axis: _numbers(values) for axis, values in zip(axes, places.T, strict=True)}
        fields = with_own_columns(fields, layer, name, warnings)
        for one in last:
            fields[one] = fields.pop(one)
        tables.append(PlanTable(name, fields))
    tables.insert(2, PlanTable("links", _link_fields(result)))
    return [*tables, PlanTable("inbound", _inbound_fields(result))] if result.suppliers else tables


def point_layers(result: Result) -> dict[str, Layer]:
    layers: dict[str, Layer] = {"sites": result.sites, "demand": result.demand}
    return {**layers, "suppliers": result.suppliers} if result.suppliers else layers


def _site_fields(result: Result) -> dict[str, Field]:
    sites = result.sites
    _, columns, used = result.links
    trips = np.bincount(used[columns == 0], _everyday_costs(result)[columns == 0], len(sites))
    of_today = {
        "existing": _wholes(sites.existing),
        "close_cost": _numbers(sites.closing_cost),
        "change": Field(str, [change or None for change in site_changes(result)]),
    }
    return {
        "id": Field(str, sites.ids),
        "open": _wholes(result.is_open),
        "status": Field(str, sites.status),
        "cost": _numbers(result.opening_costs),
        # Without the inbound cost, which would count twice if the sites were read back.
        "handling": _numbers(scenario_sites(result.base_sites or sites, result.scenario).handling_cost),
        "capacity": _numbers(sites.capacity),
        "fail_prob": _numbers(sites.failure_probability),
        "load": _numbers(result.loads),
        "served": _numbers(result.served[:, 0]),
        "primaries": _wholes(np.bincount(used[columns == 0], minlength=len(sites))),
        "backups": _wholes(np.bincount(used[columns > 0], minlength=len(sites))),
        "snap_m": _numbers(result.site_snap),
        **_supply_of_sites(result),
        **({"fail_zone": Field(str, result.zoning.labels)} if result.zones else {}),
        "peak": _numbers(result.failover.peaks[0]),
        "usual_cost": _numbers(np.where(result.is_open, result.opening_costs + trips, 0.0)),
        **(of_today if sites.existing.any() else {}),
        "map_label": _map_labels(sites),
    }


def _map_labels(layer: Layer) -> Field:
    return Field(str, [shown_name(layer, row) for row in range(len(layer))])


def _supply_of_sites(result: Result) -> dict[str, Field]:
    if result.suppliers is None or result.supplied_by is None:
        return {}
    costs = np.where(result.supplied_by >= 0, result.inbound_costs, np.nan)
    return {"supplier": _ids(result.suppliers, result.supplied_by), "inbound": _numbers(costs)}


def _supplier_fields(result: Result) -> dict[str, Field]:
    assert result.suppliers is not None
    ids = result.suppliers.ids
    sites, suppliers = np.array(result.inbound_legs, dtype=np.int64).reshape(-1, 2).T
    return {
        "id": Field(str, ids),
        "sites": _wholes(np.bincount(suppliers, minlength=len(ids))),
        "supplied": _numbers(np.bincount(suppliers, result.served[sites, 0], len(ids)).astype(float)),
        "map_label": _map_labels(result.suppliers),
    }


def _inbound_fields(result: Result) -> dict[str, Field]:
    """A row for each open site, with the everyday demand that passes through it."""
    assert result.suppliers is not None and result.inbound_distances is not None
    sites, suppliers = np.array(result.inbound_legs, dtype=np.int64).reshape(-1, 2).T
    return {
        "supplier": _ids(result.suppliers, suppliers),
        "site_id": _ids(result.sites, sites),
        "distance": _numbers(result.inbound_distances[sites]),
        "demand": _numbers(result.served[sites, 0]),
        "cost": _numbers(result.served[sites, 0] * result.inbound_costs[sites]),
    }


def _demand_fields(result: Result) -> dict[str, Field]:
    demand, assignments = result.demand, result.plan.assignments
    fields = {
        "id": Field(str, demand.ids),
        "demand": _numbers(demand.demand),
        "required": _wholes(requirements_of(demand, result.scenario)),
        "assigned": _wholes((assignments >= 0).sum(axis=1)),
        "shortfall": _wholes(np.isin(np.arange(len(demand)), result.shortfall)),
    }
    for backup, sites in enumerate(assignments.T):
        site_field, distance_field = (
            (f"backup{backup}", f"dist_b{backup}") if backup else ("primary", "distance")
        )
        fields[site_field] = _ids(result.sites, sites)
        fields[distance_field] = _numbers(result.distances[:, backup])
    fields["snap_m"] = _numbers(result.demand_snap)
    if against := against_today(result):
        fields["today_site"] = _ids(result.sites, against.today.plan.assignments[:, 0])
        fields["today_dist"] = _numbers(against.today.distances[:, 0])
    return fields


def _link_fields(result: Result) -> dict[str, Field]:
    points, columns, sites = result.links
    distance, weight = result.distances[points, columns], result.weights[points, columns]
    demand, handling = result.demand.demand[points], result.sites.handling_cost[sites]
    return {
        "demand_id": _ids(result.demand, points),
        "site_id": _ids(result.sites, sites),
        "rank": _wholes(columns + 1),
        "distance": _numbers(distance),
        "weight": _numbers(weight),
        "demand": _numbers(demand),
        "handling": _numbers(handling),
        "cost": _numbers(demand * weight * (result.scenario.cost_rate * distance + handling)),
        "usual_cost": _numbers(_everyday_costs(result)),
    }


def _everyday_costs(result: Result) -> Floats:
    """For each link, what it costs with no site out. The trip to a backup is not made."""
    points, columns, sites = result.links
    per_unit = (
        result.scenario.cost_rate * result.distances[points, columns] + result.sites.handling_cost[sites]
    )
    return np.where(columns == 0, result.demand.demand[points] * per_unit, 0.0)


def with_own_columns(
    fields: dict[str, Field], layer: Layer, table: str, warnings: list[str]
) -> dict[str, Field]:
    """GIS formats do not tell names apart by letter case."""
    taken = set(map(str.casefold, fields))
    theirs = set(map(str.casefold, layer.columns))
    for name, cells in layer.columns.items():
        free = "".join(filter(str.isprintable, name)).strip() or "column"
        while free.casefold() in taken or (free != name and free.casefold() in theirs):
            free = f"in_{free}"
        if free != name:
            cause = "is taken" if name.casefold() in taken else "does not suit a field"
            warnings.append(f"In {table}, your column {name!r} is written as {free!r}, as its name {cause}.")
        taken.add(free.casefold())
        fields[free] = _own_field(cells)
    return fields


def _own_field(cells: Sequence[Cell]) -> Field:
    plain = [cell.item() if isinstance(cell, np.generic) else cell for cell in cells]
    plain = [None if isinstance(cell, float) and math.isnan(cell) else cell for cell in plain]
    said = [cell for cell in plain if cell is not None]
    kinds = set(map(type, said))
    is_exact = all(
        abs(cell) < (_MOST_EXACT_WHOLE if type(cell) is int else math.inf)
        for cell in said
        if isinstance(cell, int | float)
    )
    kind: type = str
    if is_exact and kinds in ({int}, {bool}):
        kind = kinds.pop()
    elif is_exact and kinds in ({float}, {int, float}):
        kind = float
    return Field(
        kind, [None if cell is None else _text(cell) if kind is str else kind(cell) for cell in plain]
    )


def _text(cell: Cell) -> str:
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def _ids(layer: Layer, positions: Ints) -> Field:
    """None for a position of -1."""
    return Field(str, np.array([*layer.ids, None], dtype=object)[positions].tolist())


def _numbers(values: Floats) -> Field:
    return Field(float, Numbers(np.asarray(values, dtype=float)))


def _wholes(values: Any) -> Field:
    return Field(int, Numbers(np.asarray(values, dtype=np.int64)))
