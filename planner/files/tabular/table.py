"""A file's raw cells, before the columns are given roles."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from planner.arrays import Floats
from planner.errors import InputError
from planner.files.escaping import unguarded
from planner.notes import Remark
from planner.study.layers import Cell
from planner.wording import listing

Row: TypeAlias = tuple[int, Sequence[Cell]]
"""The number that an editor or spreadsheet shows for a row, and its cells."""

_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how exports stop Excel from dropping leading zeros
_FOOTNOTE = re.compile(r"(sources?|notes?|fonte|fuente|quelle)\s*:|[#*] |```|©", re.IGNORECASE)


class Percentage(float):
    """A workbook's number that is shown times 100, with a % sign."""

    __slots__ = ()


class Range(NamedTuple):
    """A block of a sheet's cells. Rows count from 1 and columns from 0, and both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Source:
    """A file being read: it collects the warnings, and puts its name in each error."""

    name: str
    notes: list[str] = field(default_factory=list)
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    merged: list[Range] = field(default_factory=list)
    """The merged cells of a workbook's sheet."""
    hidden_rows: set[int] = field(default_factory=set)
    """The numbers of the rows that the sheet hides or filters out."""

    def note(self, message: str) -> None:
        if (line := f"{self.name}: {message}") not in self.notes:
            self.notes.append(line)

    def remark(self, message: str) -> None:
        if (line := Remark(f"{self.name}: {message}")) not in self.notes:
            self.notes.append(line)

    def error(self, message: str) -> InputError:
        return InputError(f"{self.name}: {message}")

    def damaged(self, detail: object) -> InputError:
        cause = str(detail).strip().rstrip(".")
        return self.error(f"the file is cut off or damaged ({cause}). Save or download it again.")


@dataclass
class Table:
    source: Source
    columns: dict[str, Sequence[Cell]]
    row_numbers: Sequence[int]
    row_noun: str = "row"
    xy: Floats | None = None
    """A point for each geometry, in the file's own coordinates."""
    crs: str | None = None
    headings: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """For a column under a header of several rows, the parts of its heading."""
    aliases: dict[str, str] = field(default_factory=dict)
    """Other names by which an option may call such a column."""
    shared: dict[str, list[int]] = field(default_factory=dict)
    """For a column, the numbers of the rows that share a merged cell."""
    shapes: Any = None
    """The geometries themselves, where there are any."""
    index_column: str | None = None
    """The column that was a data frame's index, and so is likely to hold the ids."""
    header: Row | None = None
    """The row that named the columns, where a file has such a row."""
    has_letter_o: bool = False
    """Whether its longitudes were found to have an O, which may be west or east."""

    def __len__(self) -> int:
        return len(self.row_numbers)

    def leave_out(self, positions: Collection[int]) -> None:
        """Drop rows of a table that has no geometry."""
        kept = sorted(set(range(len(self))).difference(positions))
        self.columns = {name: [cells[at] for at in kept] for name, cells in self.columns.items()}
        self.row_numbers = [self.row_numbers[at] for at in kept]

    def rows(self, positions: Sequence[int], cells: Sequence[object] | None = None) -> str:
        """``rows 3 ('n/a') and 7 ('?')``, for a message."""
        named = [
            f"{self.row_numbers[at]}" + ("" if cells is None else f" ({quoted(cells[at])})")
            for at in positions[:5]
        ]
        more = [f"{len(positions) - 5:,} more"] if len(positions) > 5 else []
        return f"{self.row_noun}{'s' if len(positions) > 1 else ''} {listing([*named, *more])}"


Rows: TypeAlias = Iterator[Row]


def quoted(cell: object) -> str:
    text = str(cell)
    return repr(text if len(text) <= 40 else text[:40] + "…")


def text_of(cell: Cell) -> str:
    """A cell as its author sees it: a spreadsheet's 7.0 is 7."""
    if isinstance(cell, str):
        return tidied(cell)
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell)


def tidied(text: str) -> str:
    text = text.strip().strip("\0\ufeff\u200b")
    if text.startswith(("=", "'")):
        text = kept[1] if (kept := _KEPT_AS_TEXT.fullmatch(text)) else unguarded(text)
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\u00a0", " ")


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def filled(cells: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in cells if not is_blank(cell)]


def is_footnote(cells: Sequence[Cell]) -> bool:
    said = filled(cells)
    return len(said) == 1 and _FOOTNOTE.match(text_of(said[0])) is not None
