"""Which column of a layer of lines plays which role.

A column is used if its name and its values agree on a role. If only one of the two suggests it, or another
column has the role and says something else, a note names it.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from planner.errors import InputError
from planner.network.lines import classes, directions, levels, speeds
from planner.network.lines.columns import Column, Fit, code_of
from planner.network.lines.options import NO_COLUMN, ROLES, line_flag
from planner.network.osm.speeds import posted_speed
from planner.network.osm.tags import HIGHWAYS, ROAD_KEYS
from planner.notes import SpeedNote
from planner.wording import listing

MEANINGS_OF: dict[str, Callable[[Column, Mapping[str, str]], dict[str, str | None]]] = {
    "oneway": directions.meanings,
    "road_class": classes.meanings,
    "access": classes.access_meanings,
}


class _Signs(NamedTuple):
    usual: tuple[str, ...]  # keys, the surest first
    says: str  # words of a name that leave little doubt
    hints: str
    fit: Callable[[Column], Fit]


_NEVER = "(?!)"
_SPEED_KEYS = (
    *("maxspeed", "speed_kmh", "speed_km_h", "speed_kph", "kmh", "kph", "speed_mph", "mph"),
    *("max_speed", "speed", "speed_limit", "speed_limi", "speedlimit"),
)
_CLASS_KEYS = ("highway", "fclass", "road_class", "roadclass", "class", "link_type", "road_type", "type")
# A column has one role, and the roles with the plainest names choose first.
_SIGNS = {
    "oneway": _Signs(
        ("oneway", "one_way", "direction", "dir"), directions.SAYS, directions.HINTS, directions.fit
    ),
    "start_level": _Signs((), levels.START_LEVEL, _NEVER, levels.end_level_fit),
    "end_level": _Signs((), levels.END_LEVEL, _NEVER, levels.end_level_fit),
    "bridge": _Signs(("bridge",), levels.BRIDGE, _NEVER, levels.mark_fit),
    "tunnel": _Signs(("tunnel",), levels.TUNNEL, _NEVER, levels.mark_fit),
    "speed": _Signs(_SPEED_KEYS, speeds.SAYS, speeds.HINTS, speeds.fit),
    "reverse_speed": _Signs((), speeds.SAYS, speeds.HINTS, speeds.fit),
    "road_class": _Signs(_CLASS_KEYS, classes.SAYS, classes.HINTS, classes.fit),
    "level": _Signs(("layer",), levels.LEVEL_SAYS, levels.LEVEL_HINTS, levels.level_fit),
    "access": _Signs(("access",), classes.ACCESS_SAYS, classes.ACCESS_HINTS, classes.access_fit),
}
_BY_NUMBERS = {"speed": speeds.are_like_limits, "level": levels.are_like_levels}
# These are used whatever they hold, since their names leave no doubt.
_CERTAIN = {"oneway", "one_way", "bridge", "tunnel", "maxspeed"}
_OTHER_TRAFFIC = r"bi(ke|cycle)\w*|cycl\w*|bus|psv|foot|ped|pedestrian|walk\w*|truck\w*|hgv|rail|school|snow"
_OTHER_TOPICS = r"surf\w*|pave\w*|owner\w*|maint\w*|park\w*|lanes?|light\w*|addr\w*|zip|osm|name|noise"
_UNSAID = {"oneway": "both", "road_class": "unclassified", "access": "open"}
_WITHOUT = {
    "oneway": "every road is two-way",
    "road_class": "every line is a road for cars",
    "speed": "travel times use default speeds",
    "reverse_speed": "both directions have one speed",
    "access": "these roads are open",
}


def is_osm(column: Column | None) -> bool:
    """Whether the column of classes shows a layer to hold OpenStreetMap's tags."""
    return column is not None and column.key == "highway" and not column.found.isdisjoint(HIGHWAYS)


def given_codes(role: str, options: Mapping[str, Any]) -> dict[str, str]:
    return {code_of(code): meaning for code, meaning in options.get(f"{role}_codes", {}).items()}


def given_columns(
    columns: Sequence[Column], options: Mapping[str, Any], name: str
) -> dict[str, Column | None]:
    """The columns that the user named, whatever their letter case; None for a role that is to have none."""
    given: dict[str, Column | None] = {}
    for role in ROLES:
        if (wanted := options.get(f"{role}_column")) is not None:
            matches = [one for one in columns if one.heading == wanted]
            matches += [one for one in columns if one.heading.casefold() == wanted.strip().casefold()]
            if not matches and wanted.lower() != NO_COLUMN:
                known = listing([*(one.heading for one in columns), NO_COLUMN], most=30)
                raise InputError(f"{name} has no column {wanted!r}. Give {_flag(role)} one of {known}.")
            given[role] = matches[0] if matches else None
    return given


def choose_columns(
    columns: Sequence[Column], options: Mapping[str, Any], name: str, notes: list[str]
) -> dict[str, Column]:
    """The column of each role that has one. Nodes are left to ``nodes.py``, as they need the geometry."""
    given = given_columns(columns, options, name)
    chosen = {role: column for role, column in given.items() if column is not None}
    has_packed_tags = any(column.key == "other_tags" for column in columns)
    if any(map(is_osm, columns)):
        columns = _without_other_tags(columns)
    suspects: dict[str, list[Column]] = {}
    for role in (role for role in _SIGNS if role not in given):
        codes = given_codes(role, options)
        free = [one for one in columns if one not in chosen.values()]
        ranks = {one: rank for one in free if (rank := _rank(role, one, codes)) is not None}
        suspects[role] = sorted(ranks, key=ranks.__getitem__, reverse=True)
        if suspects[role] and ranks[suspects[role][0]][0]:
            chosen[role] = suspects[role][0]
    for role, other in (("start_level", "end_level"), ("end_level", "start_level")):
        if role in chosen and other not in chosen:
            if role in given:
                raise InputError(
                    f"{_flag(role)} needs {_flag(other)} too. For one level a line, use --level-column."
                )
            del chosen[role]
    named = set(chosen.values())
    for role, found in suspects.items():
        used = chosen.get(role)
        if unused := [one for one in found if one not in named and _would_matter(role, one, used)]:
            # A cost may be meant to stand for the length too.
            is_on_speeds = role.endswith("speed") and not any(one.is_called(speeds.COST) for one in unused)
            notes.append((SpeedNote if is_on_speeds else str)(_unused_note(role, unused, used, name)))
            named.update(unused)
        elif role == "oneway" and not (
            found or has_packed_tags or any(one.key == "oneway" for one in columns)
        ):
            notes.append(two_way_note(name))
    return chosen


def two_way_note(name: str) -> str:
    return (
        f"{name} has no column of one-way streets, so every road is two-way. "
        f"If it has one, name it with {_flag('oneway')}."
    )


def _rank(role: str, column: Column, codes: Mapping[str, str]) -> tuple[bool, bool, int, int] | None:
    """Whether the column may be used unasked, then how likely it is. None if nothing suggests the role."""
    signs = _SIGNS[role]
    is_usual = column.key in signs.usual
    said = 2 if is_usual or column.is_called(signs.says) else int(column.is_called(signs.hints))
    if not is_usual and column.is_called(_OTHER_TOPICS):
        return None
    if role.endswith("speed") and column.is_called(speeds.BACKWARD) != (role == "reverse_speed"):
        return None
    may_fit = column.may_hold_words or (role in _BY_NUMBERS and _BY_NUMBERS[role](column))
    if not (said or may_fit) or not column.found:
        return None
    fit = signs.fit(column)
    if not column.found.isdisjoint(codes) and (role == "road_class" or _is_known(role, column, codes)):
        fit = Fit.TELLING
    if is_usual and column.key in _CERTAIN:
        fit = Fit.TELLING
    if fit == Fit.OTHER or not (said or fit in (Fit.TELLING, Fit.TELLING_IN_PART)):
        return None
    agrees = fit >= (Fit.READABLE if said == 2 else Fit.TELLING) and said > 0
    order = len(signs.usual) - signs.usual.index(column.key) if is_usual else 0
    return agrees and not column.is_called(_OTHER_TRAFFIC), is_osm(column), order, said + fit


def _is_known(role: str, column: Column, codes: Mapping[str, str]) -> bool:
    return None not in MEANINGS_OF[role](column, codes).values()


def has_osm_ids(columns: Iterable[Column]) -> bool:
    return any(column.key in ("osm_id", "osmid", "@id") for column in columns)


def _without_other_tags(columns: Sequence[Column]) -> list[Column]:
    """Without the tags that OpenStreetMap's own rules read or pass over, such as ``oneway:bus``."""
    keys = {column.key for column in columns}
    tags = ROAD_KEYS - {"highway", "oneway", "maxspeed", "tunnel"} | {"other_tags", "z_order"}
    tags |= {key for key in keys if ":" in key}
    if has_osm_ids(columns):
        # A shapefile writes oneway:bus as oneway_bus.
        tags |= {key for key in keys if "_" in key and key.partition("_")[0] in keys}
        tags |= {"level", "footway", "sidewalk", "railway", "waterway", "construction", "proposed"}
    return [column for column in columns if column.key not in tags]


def _would_matter(role: str, column: Column, used: Column | None) -> bool:
    """Whether the roads might be otherwise if this column had the role."""
    reading = _reading(role, column)
    if len(column.counts) == 1 and not role.endswith("speed") and (role != "oneway" or reading[0] == "both"):
        return False  # it sets no line apart
    instead = _reading(role, used) if used else [_UNSAID.get(role, 0)] * len(reading)
    return any(code and one != other for code, one, other in zip(column.codes, reading, instead, strict=True))


def _reading(role: str, column: Column) -> list[object]:
    meaning: Mapping[str, object]
    if role in MEANINGS_OF:
        meaning = {"": _UNSAID[role]} | MEANINGS_OF[role](column, {})
    else:
        read = posted_speed if "speed" in role else levels.level_of if "level" in role else levels.is_marked
        meaning = {code: read(code) for code in column.counts}
    return [meaning[code] for code in column.codes]


def _unused_note(role: str, unused: Sequence[Column], used: Column | None, name: str) -> str:
    headings, them = _headings(unused), "it" if len(unused) == 1 else "one"
    remedy = f"To use {them}, name it with {_flag(role)}"
    if role in MEANINGS_OF and (
        odd := [code for code, one in MEANINGS_OF[role](unused[0], {}).items() if not one]
    ):
        remedy += f" and explain {unused[0].shown(odd)} with {line_flag(f'{role}_codes')}"
    if used:
        rivalry = f"{ROLES[role]} are read from {used.heading}, though {headings} may give them too"
        return f"In {name}, {rivalry}. {remedy}."
    outcome = _WITHOUT.get(role, "lines may be joined where one passes over another")
    verb = "is" if len(unused) == 1 else "are"
    return f"In {name}, {headings} may give {ROLES[role]} but {verb} not used, so {outcome}. {remedy}."


def _headings(columns: Iterable[Column]) -> str:
    return listing(one.heading for one in columns)


def _flag(role: str) -> str:
    return line_flag(f"{role}_column")
