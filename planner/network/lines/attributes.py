"""What the chosen columns of a layer of lines say about each road, put as OpenStreetMap tags."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from planner.arrays import Floats
from planner.errors import InputError
from planner.network.lines import classes, directions, levels, speeds
from planner.network.lines.columns import NO, Column
from planner.network.lines.options import line_flag
from planner.network.lines.roles import MEANINGS_OF, given_codes, is_osm
from planner.network.osm.speeds import posted_speed
from planner.network.osm.tags import HIGHWAYS, ROAD_KEYS
from planner.network.readers.merged_tags import merged_tag
from planner.network.readers.noding import class_tags
from planner.notes import SpeedNote
from planner.wording import counted, listing

Tags = dict[str, str]

_PACKED_TAG = re.compile(r'"([^"]+)"=>"([^"]*)"')
_OWN_ROLE = {"highway", "oneway", "maxspeed", "tunnel"}
_ACCESS_TAGS = {"closed": {"access": "no"}, "no-cars": {"motorcar": "no"}}
_NAME_KEYS = {
    "name": (
        *("name", "street", "street_name", "streetname", "street_nam", "st_name", "road_name", "roadname"),
        *("fullname", "full_name", "name1", "nom", "nome", "nombre", "naam"),
    ),
    "ref": ("ref", "road_number", "roadnumber", "road_no"),
}
_EXAMPLES = {"oneway": "along, against, both or closed", "access": "open, no-cars or closed"}


class Attributes:
    """Reads the columns in ``chosen``. What is in doubt goes to ``notes``; ``number`` numbers a row."""

    def __init__(
        self,
        chosen: Mapping[str, Column],
        options: Mapping[str, Any],
        name: str,
        notes: list[str],
        number: Callable[[int], int],
    ) -> None:
        self._chosen, self._options, self._name, self._notes = chosen, options, name, notes
        self._number = number

    def tags(self, columns: Sequence[Column], ends: Floats, metres: Floats) -> Iterator[Tags]:
        """One set for each row. ``ends`` (rows × 2 × 2) and ``metres`` describe the rows' lines."""
        rows = len(metres)
        # A layer exported from OpenStreetMap has its tags, and also lines that are no roads.
        has_tags = is_osm(self._chosen.get("road_class"))
        own = [one for one in columns if has_tags and one.key in ROAD_KEYS - _OWN_ROLE]
        packed = next((one.values for one in columns if has_tags and one.key == "other_tags"), [""] * rows)
        ignored = {role for role in ("oneway", "bridge", "tunnel") if f"{role}_column" in self._options}
        kinds, ways, access = self._classes(rows, has_tags), self.directions(rows), self.access(rows)
        texts = {
            "maxspeed": self._speeds("speed", metres),
            "maxspeed:backward": self._speeds("reverse_speed", metres),
        }
        texts |= {key: self._marks(key, rows) for key in ("bridge", "tunnel")}
        texts |= {tag: _words(columns, keys, rows) for tag, keys in _NAME_KEYS.items()}
        texts["layer"] = self._levels(rows)
        for row in range(rows):
            tags = {"highway": kinds[row]}
            if kinds[row] == "ferry" or not (has_tags or kinds[row] == "none"):
                tags = class_tags(kinds[row]) | {"oneway": "no"}
            tags = {
                key: text for key, text in _PACKED_TAG.findall(str(packed[row])) if key not in ignored
            } | tags
            tags |= {one.key: one.codes[row] for one in own if one.codes[row] not in ("", *(NO - {"no"}))}
            tags |= {key: values[row] for key, values in texts.items() if values[row]}
            tags |= directions.oneway_tags(ways[row], ends[row]) if ways[row] else {}
            yield tags | _ACCESS_TAGS.get(access[row], {})

    def _levels(self, rows: int) -> list[str]:
        if (column := self._chosen.get("level")) is None:
            return [""] * rows
        if odd := [code for code in column.found if levels.level_of(code) is None]:
            self._note(
                f"{column.heading} {column.shown(odd)} is read as the ground. Mend it, or check "
                "--level-column."
            )
        return column.codes

    def _meanings(self, role: str) -> dict[str, str | None]:
        given, flag = given_codes(role, self._options), line_flag(f"{role}_codes")
        if (column := self._chosen.get(role)) is None:
            if given:
                raise InputError(
                    f"{flag} suits no column of {self._name}. Name one with {line_flag(f'{role}_column')}."
                )
            return {}
        known = MEANINGS_OF[role](column, given)
        if role in _EXAMPLES and (odd := {code for code in known if known[code] is None}):
            row = next(row for row, code in enumerate(column.codes) if code in odd)
            shown = column.shown([column.codes[row]])
            cause = f"row {self._number(row)} has {column.heading} {shown}, an unknown code"
            if role == "oneway" and column.found <= {"t", "f"}:
                cause = f"{column.heading} holds only T and F, which may be true and false, or to and from"
            raise InputError(
                f"In {self._name}, {cause}. Explain {column.shown(odd)} with {flag}: each may be "
                f"{_EXAMPLES[role]}."
            )
        return known

    def _rows(self, role: str, known: Mapping[str, str | None], rows: int) -> list[str]:
        column = self._chosen.get(role)
        return [""] * rows if column is None else [known.get(code) or "" for code in column.codes]

    def directions(self, rows: int) -> list[str]:
        known, column = self._meanings("oneway"), self._chosen.get("oneway")
        if column and directions.has_doubtful_n(column) and "n" not in given_codes("oneway", self._options):
            read, other = ("closed both ways", "two-way") if known["n"] == "closed" else ("two-way", "closed")
            self._note(
                f"{column.heading} N is read as {read} in {counted(column.counts['n'], 'row')}. If it means "
                f"{other}, "
                f"set N={'both' if other == 'two-way' else other} with --oneway-codes."
            )
        return self._rows("oneway", known, rows)

    def _classes(self, rows: int, has_tags: bool) -> list[str]:
        known, column = self._meanings("road_class"), self._chosen.get("road_class")
        if column is None:
            return [""] * rows
        guessed = {
            code
            for code in known.keys() - given_codes("road_class", self._options).keys()
            if not classes.standard_class(code)
        }
        if has_tags:
            return self._rows("road_class", known | dict.fromkeys(guessed), rows)
        if odd := [code for code in guessed if known[code] is None]:
            self._note(
                f"{column.heading} has values that are not road classes, read as ordinary roads for cars: "
                f"{column.shown(odd)}. Give them classes with --road-class-codes."
            )
        if carless := [
            code
            for code in guessed
            if known[code] in HIGHWAYS and "drive" not in HIGHWAYS[known[code] or ""][1]
        ]:
            self._note(
                f"cars keep off the lines whose {column.heading} is {column.shown(carless)}. Change that "
                "with "
                "--road-class-codes."
            )
        return self._rows("road_class", known, rows)

    def access(self, rows: int) -> list[str]:
        access = self._rows("access", self._meanings("access"), rows)
        if "no-cars" in access and "access_column" not in self._options:
            self._note(
                f"{self._chosen['access'].heading} keeps cars off "
                f"{counted(access.count('no-cars'), 'line')}. "
                "Change that with --access-codes."
            )
        return access

    def _speeds(self, role: str, metres: Floats) -> list[str]:
        if (column := self._chosen.get(role)) is None:
            return [""] * len(metres)
        unit = self._options.get("speed_unit") or speeds.unit_of(column)
        if unit is None and speeds.is_time(column):
            raise InputError(f"In {self._name}, {column.heading} has no unit. Give it one with --speed-unit.")
        is_bare = any(code[-1].isdigit() for code in column.found)
        if unit is None and is_bare and role == "speed" and column.key != "maxspeed":
            self._note(
                f"{column.heading} is read as km/h. If it is in mph, say so with --speed-unit.", SpeedNote
            )
        values = speeds.as_maxspeed(column.codes, unit or "km/h", metres)
        is_unread = {value: math.isnan(posted_speed(value)) for value in set(values)}
        unread = [
            code
            for code, value in zip(column.codes, values, strict=True)
            if is_unread[value] and code not in ("", "0")
        ]
        if unread:
            self._note(
                f"{counted(len(unread), 'row')} with {column.heading} "
                f"{listing(sorted(set(unread)), most=5)} will use the "
                "default speed of the road's class. Mend the values, or check --speed-column and "
                "--speed-unit.",
                SpeedNote,
            )
        return values

    def _marks(self, role: str, rows: int) -> list[str]:
        column = self._chosen.get(role)
        return (
            [""] * rows
            if column is None
            else ["yes" if levels.is_marked(code) else "" for code in column.codes]
        )

    def _note(self, text: str, kind: type[str] = str) -> None:
        self._notes.append(kind(f"In {self._name}, {text}"))


def _words(columns: Sequence[Column], keys: Sequence[str], rows: int) -> list[str]:
    """The text, as it is spelled, of the first column that has one of these keys."""
    column = next((one for key in keys for one in columns if one.key == key), None)
    if column is None:
        return [""] * rows
    cells = zip(column.values.tolist(), column.codes, strict=True)
    return [code and merged_tag("", value).removesuffix(".0") for value, code in cells]


def level_from_tags(tags: Tags) -> float:
    """A bridge with no ``layer`` is one above the ground, and a tunnel one below."""
    marked = levels.is_marked(tags.get("bridge", "")) - levels.is_marked(tags.get("tunnel", ""))
    return levels.level_of(tags.get("layer", "")) or marked
