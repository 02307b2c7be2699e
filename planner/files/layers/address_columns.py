"""Which columns say where a row is, and each row's address as a query."""

import re
from collections.abc import Callable, Collection, Sequence
from functools import cache

from planner.files.read_options import ReadOptions, column_flag
from planner.files.tabular.address_names import ADDRESS_ROLES, OTHER_PARTY, AddressHeading, address_heading
from planner.files.tabular.names import given_column, key_of, tier_of
from planner.files.tabular.numbers import is_number
from planner.files.tabular.table import Table, is_blank, text_of
from planner.geocoding.records import Query
from planner.wording import listing

STREET_AND_TOWN = re.compile(r"[^,]*\b\d{1,4}[a-z]?\b[^,]*,|[^,]*, ?\d{1,3}\b", re.IGNORECASE)
_NAME = re.compile(r"[^\W\d]{3}|[^\x00-\x7f]")
_NUMBERED = re.compile(r"\D*\d{1,3}")
_NOTHING = re.compile(r"[-–—?.]+|#?n/a|null|<null>|\(blank\)|unknown|tb[cd]", re.IGNORECASE)
_STAGE = re.compile(
    r"(in)?active|open|closed|new|draft|done|shipped|delivered|pending|cancell?ed|confirmed|complete[d]?|paid|"
    r"existing|proposed|planned|candidate|required|forbidden|(in)?activ[oa]|(in)?ativ[oa]|(in)?actif|entregado",
    re.IGNORECASE,
)
_SAMPLE_SIZE = 30
_MOST_TRIALS = 4

AddressColumns = dict[str, str | None]
"""The column for each of ``ADDRESS_ROLES``, and for ``number``."""
Knows = Callable[[str, Sequence[str]], bool]
"""Whether most of some texts are known as a ``city``, ``state``, ``country`` or ``town and state``."""


def is_asked_for(options: ReadOptions) -> bool:
    """Whether an option shows that rows are to be located, even where places are optional."""
    named = (options.column(role) for role in ADDRESS_ROLES)
    return any(name and name.lower() != "none" for name in named) or bool(
        options.gazetteer or options.geocoder or options.country
    )


def address_columns(
    table: Table, options: ReadOptions, taken: Collection[str | None], knows: Knows, *, by_cells: bool = False
) -> AddressColumns:
    """``taken`` are the columns of amounts, statuses and coordinates. An id may be the town as well.

    If no heading tells, a column of towns is sought ``by_cells``.
    """
    header = list(table.columns)
    found: AddressColumns = {
        role: given_column(role, header, options, table.source, table.aliases) for role in ADDRESS_ROLES
    }
    given = list(filter(None, found.values()))
    free = [name for name in header if name not in taken and name not in given]
    headings = {name: one for name in free if (one := address_heading(name)) and _fits(table, name, one.role)}
    own = _of_one_party(headings, [one for name in given if (one := address_heading(name))])
    vacant = [role for role in ADDRESS_ROLES if options.column(role) is None]

    def named(role: str, is_sure: bool) -> list[str]:
        return [name for name in own if headings[name][:2] == (role, is_sure)]

    for role in vacant:
        found[role] = next(iter(named(role, True)), None)
    for role in vacant:
        for name in named(role, False):
            if not found[role] and _is_likely(table, name, role, found, knows):
                found[role] = name
        if role == "city" and by_cells and not (found["address"] or found["city"] or found["postcode"]):
            found["city"] = _holding_towns(table, [name for name in free if name not in headings], knows)
    found["number"] = _house_number(header, found["address"], named("number", True), named("number", False))
    # In German, a Land is a country or a state.
    land = found["country"]
    if land in headings and not found["state"] and "state" in vacant and key_of(land or "") == "land":
        texts = _sample(table, land or "")
        if knows("state", texts) and not knows("country", texts):
            found["state"], found["country"] = land, None
    _note_columns(table, found, {name: one for name, one in headings.items() if one.role in vacant})
    return found


def queries_of(table: Table, columns: AddressColumns) -> list[Query]:
    parts = {role: _texts(table, name) for role, name in columns.items()}
    if (street := columns["address"]) and (number := columns["number"]):
        header = list(table.columns)
        is_in_front = header.index(number) < header.index(street)
        parts["address"] = [
            way if not (way and house) else f"{house} {way}" if is_in_front else f"{way} {house}"
            for way, house in zip(parts["address"], parts["number"], strict=True)
        ]
    return list(map(cache(Query), *(parts[role] for role in ADDRESS_ROLES)))


def typed(query: Query) -> str:
    return ", ".join(filter(None, query))


def short_name(query: Query) -> str:
    """Enough of an address to know a point by."""
    parts = (query.address, query.city, query.state) if query.address or query.city else (query.postcode,)
    return ", ".join(filter(None, parts)) or typed(query)


def _texts(table: Table, name: str | None) -> list[str]:
    if name is None:
        return [""] * len(table)
    cells = table.columns[name]
    texts = {cell: " ".join(text_of(cell).split()) for cell in set(cells)}
    texts |= {cell: "" for cell, text in texts.items() if _NOTHING.fullmatch(text)}
    return [texts[cell] for cell in cells]


def _sample(table: Table, name: str) -> list[str]:
    cells = table.columns[name]
    spread = [cell for cell in cells[:: max(1, len(cells) // 500)] if not is_blank(cell)]
    said = spread or [cell for cell in cells if not is_blank(cell)][:500]
    texts = [text for text in dict.fromkeys(map(text_of, said)) if not _NOTHING.fullmatch(text)]
    return texts[:: max(1, len(texts) // _SAMPLE_SIZE)]


def _fits(table: Table, name: str, role: str) -> bool:
    """Whether the cells can be what the heading says: a state may be a status, and a town a town's number."""
    if not (texts := _sample(table, name)):
        return False
    if role in ("postcode", "number"):
        return any(re.search(r"\d", text) for text in texts)
    if role == "state" and sum(bool(_STAGE.fullmatch(text)) for text in texts) >= len(texts) / 2:
        return False
    # An address may be a postcode alone.
    return not all(is_number(text) and (role != "address" or len(text) < 4) for text in texts)


def _of_one_party(headings: dict[str, AddressHeading], given: list[AddressHeading]) -> list[str]:
    """The columns of one address, so that the ship-to town is never read with the bill-to postcode."""
    places = [one for one in headings.values() if one.role in ("address", "city", "postcode")]
    if not (leads := given or [one for one in places if one.is_sure] or places or list(headings.values())):
        return []
    lead = min(leads, key=lambda one: one.rank)

    def is_alike(one: AddressHeading) -> bool:
        return one.party == lead.party or one.rank == lead.rank == 0

    own = [name for name, one in headings.items() if is_alike(one)]
    roles = {one.role for one in (*given, *map(headings.__getitem__, own)) if one.is_sure}
    rivals = {
        one.party for name, one in headings.items() if name not in own and one.is_sure and one.role in roles
    }
    return own + [
        name
        for name, one in headings.items()
        if name not in own and one.party not in rivals and one.rank != OTHER_PARTY
    ]


def _is_likely(table: Table, name: str, role: str, found: AddressColumns, knows: Knows) -> bool:
    """Under a heading such as Region or Location, which may as well be a sales region or a shelf."""
    texts = _sample(table, name)
    if role == "address":
        return bool(found["city"] or found["postcode"])
    if role == "postcode":
        return all(re.fullmatch(r"\d{4,6}|\d{4,5}-\d{3}", text) for text in texts) and (
            bool(found["city"] or found["address"]) or name.lower() in ("cp", "npa")
        )
    if role == "city" and not (found["address"] or found["postcode"]):
        # With nothing else to go by, the rows that fail are the clearest error.
        return sum(not re.search(r"[^\W\d]{3}", text) for text in texts) < len(texts) / 2 or knows(
            role, texts
        )
    if role == "state" and (town := found["city"]) and knows(role, texts):
        # Somewhere there is a region called North, but these towns are not in it.
        pairs = dict.fromkeys(zip(_texts(table, town), _texts(table, name), strict=True))
        return knows("town and state", [", ".join(pair) for pair in pairs if all(pair)][:_SAMPLE_SIZE])
    return knows(role, texts)


def _house_number(header: list[str], street: str | None, sure: list[str], others: list[str]) -> str | None:
    """A plain No. must stand beside the street, and the first column numbers the rows."""
    if street is None:
        return None
    at = header.index(street)
    return next(
        iter(sure + [name for name in others if abs(header.index(name) - at) == 1 and name != header[0]]),
        None,
    )


def _holding_towns(table: Table, free: list[str], knows: Knows) -> str | None:
    texts = {
        name: _sample(table, name) for name in sorted(free, key=lambda name: tier_of(name, "id") is None)
    }
    # Codes such as A or Store 12 name no town, though there is one called Štore.
    worded = [
        name
        for name, said in texts.items()
        if sum(bool(_NAME.search(one)) and not _NUMBERED.fullmatch(one) for one in said) > len(said) / 2
    ]
    if found := next((name for name in worded[:_MOST_TRIALS] if knows("city", texts[name])), None):
        table.source.note(
            f"column {found!r} was taken as the town, since its cells name towns. "
            "To change that, use --city-column."
        )
    return found


def _note_columns(table: Table, found: AddressColumns, headings: dict[str, AddressHeading]) -> None:
    used = [name for name in table.columns if name in found.values()]
    rivals = {
        name: one.role
        for name, one in headings.items()
        if one.is_sure
        and name not in used
        and found[one.role]
        and one.role in ("address", "city", "postcode")
        and one.party != getattr(headings.get(found[one.role] or ""), "party", None)
    }
    if rivals:
        flags = listing(dict.fromkeys(map(column_flag, rivals.values())))
        table.source.note(
            f"the places were looked up by {listing(map(repr, used))}, not {listing(map(repr, rivals))}. "
            f"To change that, use {flags}."
        )
    elif used:
        table.source.remark(f"the places were looked up by {listing(map(repr, used))}.")
