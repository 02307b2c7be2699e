"""What the columns of a line layer say about its roads, put as OpenStreetMap tags."""

import math
import re
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from planner.errors import InputError
from planner.network.lines import class_tags
from planner.network.speeds import posted_speed
from planner.network.tags import HIGHWAYS, ROAD_KEYS
from planner.wording import counted, listing

Columns = dict[str, Any]

CLASS_COLUMNS = ("highway", "fclass", "road_class", "roadclass", "class", "link_type", "road_type", "type")
ONEWAY_COLUMNS = ("oneway", "one_way", "direction", "dir")
SPEED_COLUMNS = ("maxspeed", "max_speed", "speed", "speed_kmh", "speed_kph", "kmh", "kph", "speed_mph", "mph")
END_COLUMNS = (("u", "v"), ("a_node", "b_node"), ("from_node", "to_node"), ("source", "target"))
_DIRECTIONS = {
    **dict.fromkeys(("yes", "y", "true", "1", "f", "ft", "forward"), "yes"),
    **dict.fromkeys(("-1", "t", "tf", "reverse", "backward"), "-1"),
    **dict.fromkeys(("no", "n", "false", "0", "b", "both", "alternating"), "no"),
    "reversible": "reversible",
}
_PACKED_TAG = re.compile(r'"([^"]+)"=>"([^"]*)"')


def row_tags(columns: Columns, rows: int, name: str, notes: list[str]) -> Iterator[dict[str, str]]:
    """One set of tags for each row. What could not be read is added to ``notes``."""
    class_column, classes = _first(columns, CLASS_COLUMNS, rows)
    # A layer exported from OpenStreetMap has its tags, and also lines that are no roads.
    is_osm = class_column == "highway" and any(value in HIGHWAYS for value in classes)
    if not is_osm and (unknown := set(classes) - {*HIGHWAYS, "ferry", ""}):
        notes.append(
            f"In {name}, {class_column} has values that are not road classes, read as 'unclassified': "
            f"{listing(sorted(unknown), most=5)}."
        )
    osm = {key: _texts(columns[key]) for key in ROAD_KEYS & columns.keys() if is_osm or key == "tunnel"}
    packed = columns.get("other_tags") if is_osm else None
    directions, speeds = _directions(columns, rows, name, notes), _speeds(columns, rows, name, notes)
    for row in range(rows):
        tags = {} if is_osm else class_tags(classes[row]) | {"oneway": "no"}
        if packed is not None:
            tags |= _PACKED_TAG.findall(str(packed[row]))
        tags |= {key: texts[row] for key, texts in osm.items() if texts[row] not in ("", "f", "0", "false")}
        yield tags | {
            key: text for key, text in (("oneway", directions[row]), ("maxspeed", speeds[row])) if text
        }


def end_node_ids(columns: Columns) -> list[tuple[Hashable, Hashable]]:
    """Each row's first and last node, if the layer names them all."""
    for first, last in END_COLUMNS:
        if first in columns and last in columns:
            starts, ends = _texts(columns[first]), _texts(columns[last])
            if all(starts) and all(ends):
                return list(zip(starts, ends, strict=True))
    return []


def _directions(columns: Columns, rows: int, name: str, notes: list[str]) -> list[str]:
    column, values = _first(columns, ONEWAY_COLUMNS, rows)
    found = set(values) - {""}
    if found and found <= {"t", "f"}:
        raise InputError(
            f"In {name}, {column} holds only T and F, which may mean true and false, or against and along "
            "the line. Write yes, no or -1 in their place."
        )
    unknown = found - _DIRECTIONS.keys()
    if unknown and column in ("direction", "dir"):
        notes.append(f"In {name}, {column} is not about one-way streets, so every road is read as two-way.")
        return [""] * rows
    if unknown:
        row = next(row for row, value in enumerate(values) if value in unknown)
        raise InputError(
            f"In {name}, row {row + 1} has {column} {values[row]!r}. "
            "Write yes (along the line), -1 (against it) or no (both ways)."
        )
    return [_DIRECTIONS.get(value, "") for value in values]


def _speeds(columns: Columns, rows: int, name: str, notes: list[str]) -> list[str]:
    column, values = _first(columns, SPEED_COLUMNS, rows)
    if column.endswith("mph"):
        values = [value + " mph" if value[-1:].isdigit() else value for value in values]
    unread = {value for value in set(values) - {"", "0", "0 mph"} if math.isnan(posted_speed(value))}
    if unread:
        notes.append(
            f"In {name}, {counted(sum(value in unread for value in values), 'row')} with {column} "
            f"{listing(sorted(unread), most=5)} will use the default speed of the road's class."
        )
    return values


def _first(columns: Columns, names: Sequence[str], rows: int) -> tuple[str, list[str]]:
    for name in names:
        if name in columns:
            return name, _texts(columns[name])
    return "", [""] * rows


def _texts(column: Any) -> list[str]:
    """Lower case, with whole numbers as integers and missing values empty."""
    texts = ("" if value is None else str(value).strip().lower() for value in column.tolist())
    return ["" if text == "nan" else text.removesuffix(".0") for text in texts]
