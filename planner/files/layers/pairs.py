"""Both coordinates in one cell, as they are copied from a map, a GPS or an encyclopaedia."""

import re
from collections.abc import Sequence
from urllib.parse import unquote

import numpy as np

from planner.arrays import Floats
from planner.files.layers.angles import Angle, angle_in
from planner.files.layers.coordinates import sign_of_o, signed
from planner.files.read_options import ReadOptions
from planner.files.tabular.names import key_of
from planner.files.tabular.table import Table, filled, is_blank, text_of
from planner.study.layers import Cell

_NUMBER = r"([+-]?\d+\.\d+)"
_PLAIN = re.compile(rf"[(\[]?\s*{_NUMBER}\s*[,; ]\s*{_NUMBER}(?:,-?[\d.]+)?\s*[)\]]?")
# Forms whose order is fixed, latitude first: links to maps, geo: URIs, ISO 6709, an address with its place.
_LATITUDE_FIRST = [
    re.compile(rf"https?://.*!3d{_NUMBER}!4d{_NUMBER}.*"),
    re.compile(rf"(?:geo:|https?://.*?(?:@|[?&](?:q|ll|query)=|#map=\d+/)){_NUMBER}[,/][ +]?{_NUMBER}.*"),
    re.compile(r"([+-]\d\d\.\d+)([+-]\d{3}\.\d+)(?:[+-][\d.]+)?/?"),
    re.compile(rf"(?s).*[^\W\d].*\s\({_NUMBER}, ?{_NUMBER}\)"),
]
_LABELLED = re.compile(r"\b(lat|lon|lng)[a-z]*['\"]? ?[:=]? ?['\"]?([+-]?\d+(?:\.\d+)?)", re.IGNORECASE)
_BREAK = re.compile(r"\s*[,;/|]\s*|\s+|(?<=[NSEW])(?=\d)|(?<=[\d'\"″])(?=[EW] ?\d)")
_NAME = re.compile(r"lat|lon|lng|xy|coord|koord|gps|geo|location|position")
_SAMPLE_ROWS = 5


def holds_pairs(name: str, cells: Sequence[Cell]) -> bool:
    """Under any heading if the cells show that they are coordinates. "12, 14" alone may be house numbers."""
    texts = [text_of(cell) for cell in filled(cells[:1000])[:_SAMPLE_ROWS]]
    pairs = {text: pair for text in texts if (pair := _pair_in(text))}
    if is_named_for_pairs(name):
        return any(re.search(r"[.:d]\d|°|,\d.*,\d", text) or pair[0].side for text, pair in pairs.items())
    return any(
        len(re.findall(r"[.,]\d{3}|°", text)) > 1 and max(abs(one.degrees) for one in pair) <= 180
        for text, pair in pairs.items()
    )


def is_named_for_pairs(name: str) -> bool:
    return _NAME.match(key_of(name)) is not None


def pair_points(table: Table, name: str, options: ReadOptions) -> Floats:
    cells = table.columns[name]
    pairs = [_pair_in(text_of(cell)) for cell in cells]
    if bad := [at for at, pair in enumerate(pairs) if not pair and not is_blank(cells[at])]:
        raise table.source.error(
            f"column {name!r} is not a pair of coordinates in {table.rows(bad, cells)}. "
            "Write it as 41.15, -8.61, or name two columns with --lon-column and --lat-column."
        )
    o_sign = sign_of_o({one.side for pair in pairs for one in pair or ()}, name, table, options)
    xy = np.array([[signed(one, o_sign) for one in pair] if pair else [np.nan] * 2 for pair in pairs])
    first_axes = np.array([_first_axis(pair) if pair else "lon" for pair in pairs])
    is_open = first_axes == ""
    if is_open.any():
        first_axes = np.where(is_open, _order(table, name, xy[is_open], options), first_axes)
    # --swap-axes is applied later, and must not turn round the pairs that state their order.
    turn = (first_axes == "lat") ^ (~is_open & options.swap_axes)
    return np.where(turn[:, None], xy[:, ::-1], xy)


def _first_axis(pair: tuple[Angle, Angle]) -> str:
    return pair[0].axis or {"lon": "lat", "lat": "lon", None: ""}[pair[1].axis]


def _order(table: Table, name: str, xy: Floats, options: ReadOptions) -> str:
    """Which axis comes first in pairs that do not say."""
    key = key_of(name)
    is_beyond_the_pole = [bool((np.abs(column) > 90).any()) for column in xy.T]
    is_lon_first = key.startswith(("lon", "lng", "x")) or bool(
        re.search(r"(lon|lng).*lat|x\W?y", name.lower())
    )
    is_lon_first |= is_beyond_the_pole == [True, False] and not options.swap_axes
    is_sure = sum(is_beyond_the_pole) == 1 or bool(re.search(r"lat.*(lon|lng)|(lon|lng).*lat", name.lower()))
    order = "longitude, latitude" if is_lon_first != options.swap_axes else "latitude, longitude"
    say = table.source.remark if is_sure or options.swap_axes else table.source.note
    say(f"column {name!r} holds pairs, taken as {order}. --swap-axes turns them round.")
    return "lon" if is_lon_first else "lat"


def _pair_in(text: str) -> tuple[Angle, Angle] | None:
    if found := _PLAIN.fullmatch(text):
        return Angle(float(found[1]), ""), Angle(float(found[2]), "")
    if len(text) > 500:
        return None
    if found := next(filter(None, (form.fullmatch(unquote(text)) for form in _LATITUDE_FIRST)), None):
        return Angle(float(found[1]), "N"), Angle(float(found[2]), "E")
    labelled = {label.lower() == "lat": float(number) for label, number in _LABELLED.findall(text)}
    if len(labelled) == 2:
        return Angle(labelled[True], "N"), Angle(labelled[False], "E")
    return _two_angles(text.strip("()[]{} ")) if len(text) < 100 else None


def _two_angles(text: str) -> tuple[Angle, Angle] | None:
    """The one way to cut the text into two angles that are written alike."""
    readings = set()
    for gap in _BREAK.finditer(text):
        halves = text[: gap.start()], text[gap.end() :]
        first, second = map(angle_in, halves)
        if (
            not (first and second)
            or bool(first.side) != bool(second.side)
            or (first.side and first.axis == second.axis)
        ):
            continue
        parts = [len(re.findall(r"\d+(?:[.,]\d+)?", half)) for half in halves]
        is_one_number = gap[0] == "," and re.fullmatch(r"[-+]?\d+,\d+", text)
        if (parts[0] == parts[1] or first.side or all("°" in half for half in halves)) and not is_one_number:
            readings.add((first, second))
    return readings.pop() if len(readings) == 1 else None
