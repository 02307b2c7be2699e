"""The usual headings of an edge list: its two ends, their coordinates, and what a link costs."""

import re
from collections.abc import Collection

from planner.files.tabular.names import key_of

_PLACES = "node|vertex|junction|city|town|place|location|site|station|stop|point|zone|hub|knoten"
NODE = rf"({_PLACES})?(id|no|nr|code|name|label)?"
_AXES = (("lon|lng|long|longitude", "lat|latitude"), ("x|easting", "y|northing"))
# The words for the two ends, the surest first. Each stands before or after the rest of a heading.
_SIDES = [
    pair.split("/")
    for pair in (
        *("source/target", "u/v", "from/to", "start/end", "tail/head", "init/term", "src/dst", "src/dest"),
        *(
            "origin/destination",
            "origin/dest",
            "orig/dest",
            "source/destination",
            "source/dest",
            "source/sink",
        ),
        *("von/nach", "van/naar", "origen/destino", "origem/destino", "origine/destination", "de/a"),
        *("a/b", "f/t", "i/j", "o/d", "1/2"),
    )
]
_LEAD = "(total|link|edge|arc|road|travel|drive|driving|transit|freeflow)?"
_LENGTH_UNIT = "km|kms|kilomet(er|re)s|m|met(er|re)s|mi|miles|ft|feet"
_TIME_UNIT = "h|hrs?|hours|m|mins?|minutes|s|secs?|seconds|ms"
_COSTS = {
    "length": rf"{_LEAD}(len(gth)?|dist(ance|ancia|anz)?|la?e?nge|entfernung|longueur|afstand)"
    rf"(in)?({_LENGTH_UNIT})?|km|kilomet(er|re)s|met(er|re)s|miles",
    "time": rf"{_LEAD}(time|duration|fahrzeit|dauer|duree|tiempo|tempo|latency|delay|rtt)(in)?({_TIME_UNIT})?"
    rf"|{_LEAD}(hours|mins?|minutes|seconds)",
    "cost": rf"{_LEAD}(cost|weight|impedance|kosten|costo|custo|cout)({_LENGTH_UNIT}|{_TIME_UNIT})?",
}


def end_pair(header: Collection[str], thing: str) -> tuple[str, str] | None:
    """Two headings that differ only in their word for the end, such as from_node and to_node."""
    named = {key_of(heading): heading for heading in reversed(list(header))}
    for start, end in _SIDES:
        for heading in header:
            key = key_of(heading)
            before, after = key.removeprefix(start), key.removesuffix(start)
            for rest, other in ((before, end + before), (after, after + end)):
                if rest != key and other in named and re.fullmatch(thing, rest):
                    return heading, named[other]
    return None


def place_headings(header: Collection[str]) -> list[str]:
    """Those of the start's x and y, then the end's; or none."""
    for axes in _AXES:
        x, y = (end_pair(header, rf"({_PLACES})?({axis})") for axis in axes)
        if x and y:
            return [x[0], y[0], x[1], y[1]]
    return []


def cost_headings(header: Collection[str]) -> dict[str, str]:
    """Each with its kind. One that has a ``reverse_heading`` comes first; then lengths, times and costs."""
    kinds = {
        heading: kind
        for kind, pattern in _COSTS.items()
        for heading in header
        if re.fullmatch(pattern, key_of(heading))
    }
    return dict(sorted(kinds.items(), key=lambda item: reverse_heading(item[0], header) is None))


def reverse_heading(heading: str, header: Collection[str]) -> str | None:
    """The column of the same cost on the way back, as pgRouting's reverse_cost."""
    key = key_of(heading)
    keys = {form for word in ("reverse", "rev", "back", "return") for form in (word + key, key + word)}
    return next((other for other in header if key_of(other) in keys), None)
