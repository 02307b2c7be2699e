"""What the columns of a line layer say about its roads, put as OpenStreetMap tags."""

import math
import re
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from planner.arrays import Bools, Floats
from planner.errors import InputError
from planner.network.geometry.great_circle import great_circle_metres
from planner.network.osm.speeds import posted_speed
from planner.network.osm.tags import HIGHWAYS, ROAD_KEYS
from planner.network.readers.merged_tags import merged_tag
from planner.network.readers.noding import class_tags
from planner.wording import counted, listing

Columns = dict[str, Any]

CLASS_COLUMNS = ("highway", "fclass", "road_class", "roadclass", "class", "link_type", "road_type", "type")
ONEWAY_COLUMNS = ("oneway", "one_way", "direction", "dir")
SPEED_COLUMNS = (
    *("maxspeed", "speed_kmh", "speed_km_h", "speed_kph", "kmh", "kph", "speed_mph", "mph"),
    *("max_speed", "speed", "speed_limit", "speed_limi", "speedlimit"),
)
END_COLUMNS = (
    ("u", "v"),
    ("from", "to"),
    ("a_node", "b_node"),
    ("from_node", "to_node"),
    ("source", "target"),
)
SAME_NODE_METRES = 25
_DIRECTIONS = {
    **dict.fromkeys(("yes", "y", "true", "1", "f", "ft", "forward"), "yes"),
    **dict.fromkeys(("-1", "t", "tf", "reverse", "backward"), "-1"),
    **dict.fromkeys(("no", "n", "false", "0", "b", "both", "alternating"), "no"),
    "reversible": "reversible",
}
_UNSET = ("", "f", "n", "0", "false")
_PACKED_TAG = re.compile(r'"([^"]+)"=>"([^"]*)"')


def column_key(heading: object) -> str:
    """``Speed (mph)`` becomes ``speed_mph``."""
    return re.sub(r"[^\w:@]+", "_", str(heading).lower()).strip("_")


def row_tags(columns: Columns, rows: int, name: str, notes: list[str]) -> Iterator[dict[str, str]]:
    """One set of tags for each row. What could not be read is added to ``notes``."""
    class_column, classes = _first(columns, CLASS_COLUMNS, rows)
    classes = [re.sub(r"^track_grade\d$", "track", value.replace(" ", "_")) for value in classes]
    # A layer exported from OpenStreetMap has its tags, and also lines that are no roads.
    is_osm = class_column == "highway" and any(value in HIGHWAYS for value in classes)
    if not is_osm and (unknown := set(classes) - {*HIGHWAYS, "ferry", ""}):
        notes.append(
            f"In {name}, {class_column} has values that are not road classes, read as 'unclassified': "
            f"{listing(sorted(unknown), most=5)}."
        )
    osm = {key: _texts(columns, key) for key in ROAD_KEYS & columns.keys() if is_osm or key == "tunnel"}
    packed = columns.get("other_tags") if is_osm else None
    directions, speeds = _directions(columns, rows, name, notes), _speeds(columns, rows, name, notes)
    for row in range(rows):
        tags = {} if is_osm else class_tags(classes[row]) | {"oneway": "no"}
        if packed is not None:
            tags |= _PACKED_TAG.findall(str(packed[row]))
        tags |= {key: texts[row] for key, texts in osm.items() if texts[row] not in _UNSET}
        if is_osm:
            tags["highway"] = classes[row]
        yield tags | {
            key: text for key, text in (("oneway", directions[row]), ("maxspeed", speeds[row])) if text
        }


def end_node_ids(
    columns: Columns, rows: Bools, ends: Floats, name: str, notes: list[str]
) -> list[tuple[Hashable, Hashable]] | None:
    """The first and last node of these rows, if the layer names them all and its lines' ``ends`` agree."""
    pairs = [pair for pair in END_COLUMNS if columns.keys() >= set(pair)]
    for pair in pairs:
        ids = np.column_stack([_texts(columns, column) for column in pair])[rows]
        _, example, node = np.unique(ids.ravel(), return_index=True, return_inverse=True)
        if (ids != "").all() and great_circle_metres(ends, ends[example[node]]).max() <= SAME_NODE_METRES:
            return [(first, last) for first, last in ids.tolist()]
    if pairs:
        notes.append(
            f"In {name}, {listing(pairs[0])} do not name the two ends of every line, "
            "so lines are joined where they touch."
        )
    return None


def _directions(columns: Columns, rows: int, name: str, notes: list[str]) -> list[str]:
    column, values = _first(columns, ONEWAY_COLUMNS, rows)
    found = set(values) - {""}
    if not column and "other_tags" not in columns:
        notes.append(f"{name} has no column called oneway. Add one if it has one-way streets.")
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
    elif column not in ("", "maxspeed") and not column.endswith(("kmh", "km_h", "kph")):
        notes.append(f"In {name}, {column} is read as km/h. If it is in mph, call it speed_mph.")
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
            return name, _texts(columns, name)
    return "", [""] * rows


def _texts(columns: Columns, name: str) -> list[str]:
    """Lower case, with whole numbers as integers and missing values empty."""
    values = columns[name].tolist()
    texts = ("" if value is None else merged_tag(name, value).strip().lower() for value in values)
    return ["" if text == "nan" else text.removesuffix(".0") for text in texts]
