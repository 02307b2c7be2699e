"""Which column of a table holds the id, the place, the demand, the cost and so on."""

import re
from collections import Counter

from planner.files.layers.coordinates import is_part_of_angle
from planner.files.layers.measures import guess_measure
from planner.files.read_options import ReadOptions
from planner.files.tabular.names import given_column, guessed_column, key_of, named_for
from planner.files.tabular.table import Table, is_blank, text_of
from planner.wording import listing

ROLES = {
    "demand": ("id", "lon", "lat", "geometry", "demand", "requirement", "weights"),
    "sites": ("id", "lon", "lat", "geometry", "cost", "handling", "status", "capacity", "failure"),
}
_OWN_ID_KEYS = {"demand": ("demandid", "customerid"), "sites": ("siteid", "facilityid")}
_ROUNDED_ID = re.compile(r"\d[.,]\d+E\+\d\d")
_SURE_ID_KEYS = ("id", "demandid", "siteid")


def assign_columns(table: Table, layer: str, options: ReadOptions, found: dict[str, str | None]) -> None:
    """Fill ``found`` as far as possible, so that a preview can show it even after an error."""
    header, source = list(table.columns), table.source
    found.update(dict.fromkeys(ROLES[layer]))
    for role in ROLES[layer]:
        found[role] = given_column(role, header, options, source, table.aliases)
    has_shapes = bool(found["geometry"]) or table.xy is not None
    uses_geometry = has_shapes and not (found["lon"] or found["lat"])
    for role in (*ROLES[layer][1:], "id"):
        if options.column(role) is not None or role == "geometry":
            continue
        free = [name for name in header if name not in found.values()]
        if role == "id":
            found[role] = _guess_id(table, layer, free)
        elif role not in ("lon", "lat"):
            found[role] = guess_measure(table, role, free, options)
        elif not uses_geometry:
            whole = [name for name in named_for(role, free) if not is_part_of_angle(name)]
            found[role] = guessed_column(role, whole or free, source)


def read_ids(table: Table, name: str | None) -> list[str]:
    if name is None:
        return [str(number) for number in range(1, len(table) + 1)]
    cells = table.columns[name]
    ids = list(map(text_of, cells))
    remedy = f"Give each {table.row_noun} its own id, or choose another column with --id-column."
    if rounded := [at for at, one in enumerate(ids) if _ROUNDED_ID.fullmatch(one)]:
        slip = f"a spreadsheet seems to have rounded the ids in {table.rows(rounded, ids)}."
        table.source.note(f"{slip} Keep that column as text.")
        remedy = "A spreadsheet has rounded long ids: go back to the original, and keep that column as text."
    if empty := [at for at, one in enumerate(ids) if not one]:
        raise table.source.error(f"the id in column {name!r} is empty in {table.rows(empty)}. {remedy}")
    times = Counter(ids)
    if repeated := sorted((at for at, one in enumerate(ids) if times[one] > 1), key=ids.__getitem__):
        raise table.source.error(
            f"column {name!r} has a duplicate id in {table.rows(repeated, ids)}. {remedy}"
        )
    return ids


def _guess_id(table: Table, layer: str, free: list[str]) -> str | None:
    """A column called id must hold ids. One called name is used only if it can be."""
    own = [name for name in free if key_of(name) in _OWN_ID_KEYS[layer]]
    usual = named_for("id", free)
    plain = [name for name in usual if key_of(name) == "id"]
    index = [name for name in free if name == table.index_column]
    others = [name for name in free if name.lower().endswith(("_id", " id"))]
    passed_over = []
    for name in dict.fromkeys([*plain, *index, *own, *usual, *others]):
        cells = table.columns[name]
        if all(map(is_blank, cells)) or key_of(name) == "demand":
            continue
        if name in plain or (name in own and key_of(name) in _SURE_ID_KEYS):
            return name
        if len(set(map(text_of, cells)) - {""}) == len(cells):
            table.source.remark(f"column {name!r} was taken as the id. To change that, use --id-column.")
            return name
        passed_over.append(repr(name))
    why = f" ({listing(passed_over)} has empty or duplicate values)" if passed_over else ""
    table.source.remark(
        f"it has no id column{why}, so its {table.row_noun}s were numbered from 1. "
        "To use a column, name it with --id-column."
    )
    return None
