"""Which column of a table holds the id, the place, the demand, the cost and so on."""

from planner.files.layers.coordinates import is_part_of_angle
from planner.files.layers.ids import guess_id
from planner.files.layers.measures import guess_measure
from planner.files.layers.today_columns import TODAY_ROLES, guess_today_columns
from planner.files.read_options import ReadOptions
from planner.files.tabular.names import given_column, guessed_column, named_for
from planner.files.tabular.table import Table

ROLES = {
    "demand": ("id", "lon", "lat", "geometry", "demand", "requirement", "weights"),
    "sites": (
        "id",
        "lon",
        "lat",
        "geometry",
        "cost",
        "handling",
        "status",
        "capacity",
        "failure",
        *TODAY_ROLES,
    ),
    "suppliers": ("id", "lon", "lat", "geometry"),
}


def assign_columns(table: Table, layer: str, options: ReadOptions, found: dict[str, str | None]) -> None:
    """Fill ``found`` as far as possible, so that a preview can show it even after an error."""
    header, source = list(table.columns), table.source
    found.update(dict.fromkeys(ROLES[layer]))
    for role in ROLES[layer]:
        found[role] = given_column(role, header, options, source, table.aliases)
    has_shapes = bool(found["geometry"]) or table.xy is not None
    uses_geometry = has_shapes and not (found["lon"] or found["lat"])
    for role in (*ROLES[layer][1:], "id"):
        if role == TODAY_ROLES[0]:
            guess_today_columns(table, found, options)
        if options.column(role) is not None or role in ("geometry", *TODAY_ROLES):
            continue
        # One column of words may give both the status and the existing sites.
        taken = {name for other, name in found.items() if (role, other) != ("status", "existing")}
        free = [name for name in header if name not in taken]
        if role == "id":
            found[role] = guess_id(table, layer, free, options)
        elif role not in ("lon", "lat"):
            found[role] = guess_measure(table, role, free, options)
        elif not uses_geometry:
            found[role] = _axis(table, role, free)


def axis_columns(table: Table) -> dict[str, str | None]:
    """The columns of coordinates alone, for a table that is neither demand nor sites."""
    free = list(table.columns) if table.xy is None else []
    return {"lon": _axis(table, "lon", free), "lat": _axis(table, "lat", free), "geometry": None}


def _axis(table: Table, axis: str, free: list[str]) -> str | None:
    whole = [name for name in named_for(axis, free) if not is_part_of_angle(name)]
    return guessed_column(axis, whole or free, table.source)
