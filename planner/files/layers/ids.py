"""What each row is called: by a column of ids, by its address, or by its number."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from planner.files.read_options import ReadOptions
from planner.files.tabular.address_names import address_heading
from planner.files.tabular.names import key_of, named_for
from planner.files.tabular.table import Table, is_blank, text_of
from planner.wording import listing

_OWN_ID_KEYS = {
    "demand": ("demandid", "customerid"),
    "sites": ("siteid", "facilityid"),
    "suppliers": ("supplierid", "plantid", "supplier", "suppliername", "plant", "factory", "origin"),
}
_ROUNDED_ID = re.compile(r"\d[.,]\d+E\+\d\d")
_SURE_ID_KEYS = ("id", "demandid", "siteid", "supplierid")
_CUSTOMER = re.compile(
    "(?:codigo|cod|code|id|no|numero)?(?:shipto|consignee|cust(?:omer)?|cliente?|account|store|kunden?|kd|debitor|klant)"
    "(?:(?P<code>id|code|key|no|nr|num|number|nummer)|name)?"
)
_NUMBERS_LINES = re.compile("index|key|objectid|fid|oid|gid|no|nr|number|code|codigo")


def guess_id(table: Table, layer: str, free: Sequence[str], options: ReadOptions) -> str | None:
    """A column called id must hold ids. One called name is used only if it can be."""
    if options.sum_rows and layer == "demand":
        return _id_to_sum_by(table, free)
    return next(
        (
            name
            for name in _candidates(table, layer, free)
            if _is_sure(name, layer) or tells_rows_apart(table, name)
        ),
        None,
    )


def note_id(table: Table, layer: str, found: dict[str, str | None], *, by_place: bool, sums: bool) -> None:
    """Say which column was guessed, or what stands in for one."""
    source = table.source
    if name := found["id"]:
        if not _is_sure(name, layer):
            source.remark(f"column {name!r} was taken as the id. To change that, use --id-column.")
        return
    free = [name for name in table.columns if name not in found.values()]
    passed_over = [] if sums or by_place else list(map(repr, _candidates(table, layer, free)))
    why = f" ({listing(passed_over)} has empty or duplicate values)" if passed_over else ""
    how = "named after their places" if by_place else "numbered from 1"
    source.remark(
        f"it has no id column{why}, so its {table.row_noun}s were {how}. "
        "To use a column, name it with --id-column."
    )


def read_ids(table: Table, name: str, *, may_repeat: bool, may_sum: bool) -> list[str]:
    ids = list(map(text_of, table.columns[name]))
    remedy = f"Give each {table.row_noun} its own id, or choose another column with --id-column."
    if rounded := [at for at, one in enumerate(ids) if _ROUNDED_ID.fullmatch(one)]:
        slip = f"a spreadsheet seems to have rounded the ids in {table.rows(rounded, ids)}."
        table.source.note(f"{slip} Keep that column as text.")
        remedy = "A spreadsheet has rounded long ids: go back to the original, and keep that column as text."
    if empty := [at for at, one in enumerate(ids) if not one]:
        remedy = "Fill it in, or add up by place with --id-column none." if may_repeat else remedy
        raise table.source.error(f"the id in column {name!r} is empty in {table.rows(empty)}. {remedy}")
    times = Counter(() if may_repeat else ids)
    if repeated := sorted((at for at, one in enumerate(ids) if times[one] > 1), key=ids.__getitem__):
        if may_sum and not rounded:
            remedy += " If they are order lines, add up their demand with --sum-rows."
        raise table.source.error(
            f"column {name!r} has a duplicate id in {table.rows(repeated, ids)}. {remedy}"
        )
    return ids


def made_unique(names: Sequence[str]) -> list[str]:
    """The second Leeds becomes ``Leeds (2)``."""
    taken, times, unique = set(names), dict[str, int](), []
    if len(taken) == len(names):
        return list(names)
    for name in names:
        count = times.get(name, 0) + 1
        while count > 1 and f"{name} ({count})" in taken:
            count += 1
        times[name] = count
        unique.append(name if count == 1 else f"{name} ({count})")
    return unique


def customer_columns(names: Iterable[str]) -> list[str]:
    """The columns that name a customer. Codes come first, since two customers may share a name."""
    found = {name: match for name in names if (match := _CUSTOMER.fullmatch(key_of(name)))}
    return sorted(found, key=lambda name: not found[name]["code"])


def tells_rows_apart(table: Table, name: str) -> bool:
    return len(set(map(text_of, table.columns[name])) - {""}) == len(table)


def has_repeats(table: Table, name: str) -> bool:
    said = list(filter(None, map(text_of, table.columns[name])))
    return len(set(said)) < len(said)


def _candidates(table: Table, layer: str, free: Sequence[str]) -> list[str]:
    own = [name for name in free if key_of(name) in _OWN_ID_KEYS[layer]]
    usual = named_for("id", free)
    plain = [name for name in usual if key_of(name) == "id"]
    others = [name for name in free if name.lower().endswith(("_id", " id"))]
    index = [name for name in free if name == table.index_column]
    return [
        name
        for name in dict.fromkeys([*plain, *index, *own, *usual, *others])
        if key_of(name) != "demand" and not all(map(is_blank, table.columns[name]))
    ]


def _is_sure(name: str, layer: str) -> bool:
    return key_of(name) == "id" or (key_of(name) in _SURE_ID_KEYS and key_of(name) in _OWN_ID_KEYS[layer])


def _id_to_sum_by(table: Table, free: Sequence[str]) -> str | None:
    """Never an order or a product. Nor a town, since the place tells two Springfields apart."""
    usual = [
        name
        for name in named_for("id", free)
        if not (address_heading(name) or _NUMBERS_LINES.fullmatch(key_of(name)) or key_of(name) == "demand")
    ]
    plain = [name for name in usual if key_of(name) == "id"]
    index = [name for name in free if name == table.index_column]
    names = [
        name
        for name in (*plain, *index, *customer_columns(free), *usual)
        if not all(map(is_blank, table.columns[name]))
    ]
    return next((name for name in names if has_repeats(table, name)), next(iter(names), None))
