"""Coordinates in two columns. Their minutes, seconds and sides may have columns of their own."""

import re
from collections.abc import Sequence
from typing import cast

import numpy as np

from planner.arrays import Floats
from planner.files.layers.angles import Angle, angle_in, side_of
from planner.files.layers.values import Values
from planner.files.read_options import ReadOptions
from planner.files.tabular.headings import words_of
from planner.files.tabular.numbers import is_number, parse
from planner.files.tabular.table import Table, is_blank, quoted, text_of
from planner.study.layers import Cell
from planner.wording import listing

_SIDES = {"lon": {"E", "W", "O"}, "lat": {"N", "S"}}
_AXIS_WORDS = {"lon": r"(lon|long|lng|longitude)", "lat": r"(lat|latitude)"}
_SIDE_HEADING = re.compile(r"\b(e ?(per )?w|w ?(per )?e|n ?(per )?s|hem(i|isphere)?|column \d+)\b")
_PARTS = {"m|mins?|minutes?": 60, "s|secs?|seconds?": 3600}


def is_part_of_angle(name: str) -> bool:
    """Whether a column such as lat_min holds only the minutes, the seconds or the side."""
    words = words_of(name)
    return bool(
        re.search(rf" ({'|'.join(_PARTS)}|dir(ection)?|ref|side)$", words) or _SIDE_HEADING.search(words)
    )


def axis_values(values: Values, name: str, axis: str, options: ReadOptions, *, has_gaps: bool) -> Floats:
    """NaN for an empty cell. If it ``has_gaps``, also for the words that a failed search leaves."""
    table, cells = values.table, values.table.columns[name]
    degrees: Sequence[Cell] | None = _all_plain(cells)
    has_sides = False
    if degrees is None:
        if has_gaps and any(map(has_digit, cells)):
            cells = [cell if has_digit(cell) else None for cell in cells]
        degrees, has_sides = _with_angles(table, name, cells, axis, options)
        # One large number shows a projected column, where 350.000 may well have thousands.
        if any(
            isinstance(one, str) and is_number(one) and abs(parse(one, ".") or 999) > 360 for one in degrees
        ):
            return values.numbers(name, cells=cells, is_small=True)
    numbers = _with_minutes(values, name, axis, values.numbers(name, cells=degrees, is_small=True))
    is_mirrored = axis == "lon" and options.west_positive
    if is_mirrored or (numbers < 0).any() or has_sides:
        return numbers
    return numbers * _signs_beside(table, name, axis, options)


def has_digit(cell: Cell) -> bool:
    return any(map(str.isdigit, cell)) if isinstance(cell, str) else cell is not None


def _all_plain(cells: Sequence[Cell]) -> list[float] | None:
    """The usual column of decimal degrees, at the speed of ``float``."""
    texts = cast(Sequence[str], cells)
    try:
        degrees = None if "_" in "".join(texts) else [float(text) for text in texts]
    except (TypeError, ValueError):
        return None
    return degrees if degrees and (np.abs(degrees) <= 360).all() else None


def _with_angles(
    table: Table, name: str, cells: Sequence[Cell], axis: str, options: ReadOptions
) -> tuple[list[Cell], bool]:
    """The cells with each angle as degrees, and whether any states its side."""
    read = [_plain_or_angle(cell) for cell in cells]
    if wrong := [
        at for at, one in enumerate(read) if isinstance(one, Angle) and one.axis not in (None, axis)
    ]:
        remedy = (
            "Leave out --swap-axes" if options.swap_axes else "If the columns are swapped, use --swap-axes"
        )
        raise table.source.error(
            f"column {name!r} has a {'latitude' if axis == 'lon' else 'longitude'} in "
            f"{table.rows(wrong, cells)}. {remedy}."
        )
    angles = [one for one in read if isinstance(one, Angle)]
    o_sign = sign_of_o({one.side for one in angles}, name, table, options)
    degrees = [signed(one, o_sign) if isinstance(one, Angle) else one for one in read]
    return degrees, any(one.side for one in angles)


def signed(angle: Angle, o_sign: int) -> float:
    return angle.degrees * o_sign if angle.side == "O" and angle.degrees > 0 else angle.degrees


def sign_of_o(sides: set[str], name: str, table: Table, options: ReadOptions) -> int:
    """Beside a W, the O is German or Dutch for east. Beside an E, it is west."""
    if "O" not in sides:
        return 1
    table.has_letter_o = True
    if options.o_means:
        return -1 if options.o_means == "west" else 1
    if ("W" in sides) != ("E" in sides):
        return 1 if "W" in sides else -1
    raise table.source.error(
        f"the O in column {name!r} could be west (oeste, ouest) or east (Ost, oost). "
        "Say which with --o-means west or --o-means east."
    )


def _plain_or_angle(cell: Cell) -> Cell | Angle:
    """The cell as it is, if it is neither. No angle has thousands, so 38,566 needs no --decimal."""
    if not isinstance(cell, str):
        return cell
    try:
        plain = float(cell.replace(",", "."))
    except ValueError:
        return cell if parse(cell, ",") is not None else angle_in(text_of(cell)) or cell
    return plain if abs(plain) <= 360 and "_" not in cell else cell


def _with_minutes(values: Values, name: str, axis: str, degrees: Floats) -> Floats:
    """Whole degrees, with the columns of minutes and seconds that belong to them."""
    table = values.table
    if (degrees % 1 > 0).any():
        return degrees
    size, used = np.abs(degrees), []
    for word, per_degree in _PARTS.items():
        pattern = re.compile(rf"{_AXIS_WORDS[axis]} ?({word})|({word}) {_AXIS_WORDS[axis]}")
        if not (part := next((one for one in table.columns if pattern.fullmatch(words_of(one))), None)):
            break
        read = (
            0 if is_blank(cell) else parse(text_of(cell).replace(",", "."), ".")
            for cell in table.columns[part]
        )
        parts = np.array(list(read), dtype=float)
        if not ((parts >= 0) & (parts <= 60)).all():
            break
        size += parts / per_degree
        used.append(repr(part))
    if used:
        table.source.remark(f"column {name!r} was read together with {listing(used)}.")
    return np.copysign(size, degrees)


def _signs_beside(table: Table, name: str, axis: str, options: ReadOptions) -> Floats | int:
    """For coordinates with no sign: the side in a column of its own, or in the heading."""
    header = list(table.columns)
    for other in header[header.index(name) + 1 :][:4] + header:
        words = words_of(other)
        if other == name or not (_SIDE_HEADING.search(words) or re.match(_AXIS_WORDS[axis], words)):
            continue
        sides = _sides(table.columns[other])
        if any(sides) and set(sides) <= {"", *_SIDES[axis]}:
            signs = {"S": -1, "W": -1, "O": sign_of_o(set(sides), other, table, options)}
            table.source.remark(f"column {other!r} gave the side for column {name!r}.")
            return np.array([signs.get(side, 1) for side in sides], dtype=float)
    # In lat_s, the s may be for "site" or "start".
    said = re.search(r"(?:[(\[°] ?(?:deg\w* )?([WS])[)\]]?|[ _(\[](?i:(west|south))[)\]]?)$", name)
    if said and side_of(said[1] or said[2]) in _SIDES[axis]:
        table.source.note(
            f"the heading {quoted(name)} says {'west' if axis == 'lon' else 'south'}, so its values were "
            "made negative. If that is wrong, rename the column."
        )
        return -1
    return 1


def _sides(cells: Sequence[Cell]) -> list[str]:
    return [(side_of(text) or "?") if (text := text_of(cell)) else "" for cell in cells]
