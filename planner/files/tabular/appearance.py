"""What a spreadsheet program shows of a sheet and calamine leaves out."""

import re
from dataclasses import dataclass, field

from planner.files.tabular.table import Percentage, Range, filled, is_blank
from planner.study.layers import Cell

_ZERO_PADDED = re.compile(r"00+(?:\\?-0+)?")  # 00000, and 00000-0000 for ZIP+4
_LITERAL = re.compile(r'"[^"]*"|\\.')


@dataclass
class Appearance:
    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)
    """By row from 1 and column from 0: errors, leading zeros and percentages."""
    merged: list[Range] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)

    def apply(self, rows: list[list[Cell]]) -> None:
        for (number, column), shown in self.cells.items():
            rows.extend([] for _ in range(number - len(rows)))
            row = rows[number - 1]
            row.extend([""] * (column + 1 - len(row)))
            row[column] = shown


def formatted(value: Cell, code: str) -> Cell:
    """What a number format makes of a number, where that says more than the number does. Else None."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return None
    if "%" in _LITERAL.sub("", code):
        return Percentage(value)
    if not (_ZERO_PADDED.fullmatch(code) and float(value).is_integer()):
        return None
    head, dash, tail = code.replace("\\", "").partition("-")
    digits = str(int(value)).zfill(len(head) + len(tail))
    return f"{digits[: -len(tail)]}-{digits[-len(tail) :]}" if dash else digits


def fill_merged(rows: list[list[Cell]], merged: list[Range], *, only_figures: bool) -> None:
    """Give each row the value that is merged down over it. Rows that hold nothing else stay empty.

    With ``only_figures``, so do rows with no number, such as the second row of a header.
    """
    is_open = [
        any(isinstance(cell, int | float) for cell in row) if only_figures else bool(filled(row))
        for row in rows
    ]
    for top, left, bottom, _ in merged:
        if top > len(rows) or left >= len(rows[top - 1]) or is_blank(value := rows[top - 1][left]):
            continue
        for at in range(top, min(bottom, len(rows))):
            if is_open[at] and left < len(rows[at]):
                rows[at][left] = value
