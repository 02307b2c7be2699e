"""A header of several rows, where one heading stands over several columns, as one name for each column."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from planner.files.read_options import ReadOptions
from planner.files.tabular.headings import CURRENCIES, MEASURES, scale_of, stated_role, suggested_roles
from planner.files.tabular.names import is_id_name, roles_in, tier_of
from planner.files.tabular.numbers import is_number
from planner.files.tabular.table import Row, Source, filled, text_of
from planner.study.layers import Cell

_MOST_ROWS = 3
_UNIT = re.compile(rf".*[/%$€£°].*|deg(rees?)?|{MEASURES}|{CURRENCIES}", re.IGNORECASE)
_PERIOD = re.compile(r"(19|20)\d\d(-\d\d(-\d\d)?)?")


@dataclass(frozen=True)
class StackedHeader:
    first: int
    last: int
    """Positions of its rows."""
    names: list[Cell]
    parts: dict[int, tuple[str, ...]]
    """By position, the headings over each column whose name is not simply its own cell, from the top."""


def stacked_header(rows: Sequence[Row], main: int, options: ReadOptions, source: Source) -> StackedHeader:
    """``main`` is the position of the row with the most known names."""
    first = last = main
    while last - main < _MOST_ROWS - 1 and last + 2 < len(rows):
        if not _continues(rows[main : last + 1], rows[last + 1], source):
            break
        last += 1
    while first and last - first < _MOST_ROWS - 1 and _heads(rows[first - 1], rows[first], options):
        first -= 1
    if first == last:
        return _one_row(rows[main], main, source)
    width = max(len(cells) for _, cells in rows[main : last + 1])
    grid = [_texts(row, width) for row in rows[first : last + 1]]
    own = grid[main - first]
    for level in reversed(range(len(grid) - 1)):
        grid[level] = _spread(rows[first + level][0], grid[level:], source)
    stacks = [tuple(dict.fromkeys(filter(None, column))) for column in zip(*grid, strict=True)]
    lowest = Counter(stack[-1] for stack in stacks if stack)
    spans = Counter(stack[0] for stack in stacks if stack)
    names: list[Cell] = []
    for at, stack in enumerate(stacks):
        is_below = any(row[at] for row in grid[main - first + 1 :])
        if len(stack) < 2:
            # Over an empty cell of the header, a word is the column's name only if it says something.
            names.append(stack[0] if stack and (own[at] or is_below or _is_telling(stack[0])) else "")
        elif _needs_upper(
            stack, is_repeated=lowest[stack[-1]] > 1, is_below=is_below, is_group=spans[stack[0]] > 1
        ):
            names.append(" ".join(stack) if spans[stack[0]] > 1 else _joined(stack))
        else:
            names.append(stack[-1])
    parts = {at: stack for at, stack in enumerate(stacks) if len(stack) > 1 and names[at] != own[at]}
    return StackedHeader(first if parts or names != own else main, last, names, parts)


def _one_row(row: Row, position: int, source: Source) -> StackedHeader:
    """A heading that is merged across columns names the first, and stands over the others."""
    number, cells = row
    parts: dict[int, tuple[str, ...]] = {
        at: (text_of(cells[block.left]),)
        for block in source.merged
        if block.top == number
        for at in range(block.left + 1, min(block.right + 1, len(cells)))
    }
    return StackedHeader(position, position, list(cells), parts)


def _texts(row: Row, width: int) -> list[str]:
    texts = [" ".join(text_of(cell).split()) for cell in row[1][:width]]
    return texts + [""] * (width - len(texts))


def _is_key(name: str) -> bool:
    """Whether it heads the ids or the coordinates."""
    return tier_of(name, "id") == 0 or _is_axis(name)


def _is_axis(name: str) -> bool:
    return any(tier_of(name, axis) is not None for axis in ("lon", "lat"))


def _is_telling(name: str) -> bool:
    return bool(roles_in([name], ReadOptions()) or suggested_roles(name))


def _continues(above: Sequence[Row], row: Row, source: Source) -> bool:
    """Whether a row under the header names columns too, and is not the first place."""
    width = max(len(above[0][1]), len(row[1]))
    header, upper, lower = _texts(above[0], width), _texts(above[-1], width), _texts(row, width)
    axes = {at for at, name in enumerate(header) if _is_axis(name)}
    ids = {at for at, name in enumerate(header) if is_id_name(name)}
    ids = ids or (set() if axes else {next((at for at, name in enumerate(header) if name), 0)})
    merged_down = {block.left for block in source.merged if block.top <= above[0][0] < row[0] <= block.bottom}
    if merged_down & (ids | axes):
        return True
    new = {at for at, text in enumerate(lower) if text and text != upper[at]}
    if any(is_number(lower[at]) and not _PERIOD.fullmatch(lower[at]) for at in new):
        return False
    if any(re.search(r"\d", lower[at]) for at in new & axes) or not all(
        _is_telling(lower[at]) for at in new & ids
    ):
        return False
    has_sub_columns = any(not header[at] and at - 1 in new for at in new)
    names_axes_again = bool(axes) and all(_is_axis(lower[at]) for at in axes & new) and axes <= new
    # A row of units is passed over, unless it changes what a column means: Cost over $/unit.
    changes_meaning = not new & ids and any(_changes_meaning(header[at], lower[at]) for at in new)
    return has_sub_columns or names_axes_again or changes_meaning


def _changes_meaning(upper: str, lower: str) -> bool:
    joined = _joined((upper, lower))
    is_measure = bool(suggested_roles(joined))
    return is_measure and (stated_role(joined) != stated_role(upper) or bool(scale_of(lower)))


def _heads(row: Row, below: Row, options: ReadOptions) -> bool:
    """Whether a row over the header is a part of it, and not a title."""
    said = filled(row[1])
    if row[0] + 1 != below[0] or len(said) > 1:
        return len(said) > 1 and (row[0] + 1 == below[0] or bool(roles_in(said, options)))
    return list(row[1]).index(said[0]) > list(below[1]).index(filled(below[1])[0])


def _spread(number: int, grid: list[list[str]], source: Source) -> list[str]:
    """The top row of the grid, with each heading over all of its columns."""
    upper, lower = grid[0], ["".join(column) for column in zip(*grid[1:], strict=True)]
    ends = {block.left: block.right for block in source.merged if block.top <= number <= block.bottom}
    spread = [""] * len(upper)
    for start, text in enumerate(upper):
        if not text:
            continue
        end = start
        # Text files, and sheets that centre a heading across columns, show the span only by empty cells.
        while lower[start] and end + 1 < len(upper) and end < ends.get(start, len(upper)):
            if upper[end + 1] or not lower[end + 1]:
                break
            end += 1
        under = grid[-1][start : end + 1]
        # Over the ids or coordinates, even "Demand" is the title of the table, not of a column.
        if not (suggested_roles(text) and any(map(_is_key, under))):
            spread[start : end + 1] = [text] * len(under)
    return spread


def _needs_upper(stack: tuple[str, ...], *, is_repeated: bool, is_below: bool, is_group: bool) -> bool:
    """Whether the lowest heading alone would say too little."""
    *upper, lowest = stack
    if is_repeated:
        return is_below or _is_axis(lowest) or any(map(suggested_roles, stack))
    if _is_key(lowest) or is_id_name(lowest):
        return False
    role = stated_role(lowest)
    if role and stated_role(_joined(stack)) in (role, None) and not any(map(scale_of, upper)):
        return False
    if not role and roles_in([lowest], ReadOptions()) and not any(map(stated_role, upper)):
        return False
    return (
        is_below or (is_group and any(map(suggested_roles, upper))) or stated_role(_joined(stack)) is not None
    )


def _joined(stack: tuple[str, ...]) -> str:
    *upper, lowest = stack
    is_unit = lowest[0] not in "([" and (_UNIT.fullmatch(lowest) or scale_of(lowest))
    return " ".join([*upper, f"({lowest})" if is_unit else lowest]).strip()
