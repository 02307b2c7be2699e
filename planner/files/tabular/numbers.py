"""Numbers as people write them: 1,234.5 and 1.234,5 and 1 234,5."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from planner.arrays import Floats
from planner.files.tabular.table import Source, is_blank, quoted, tidied
from planner.study.layers import Cell

_LOOKALIKES = str.maketrans("−–－＋．，’\u00a0\u202f\u2009", "---+.,'   ")
_CURRENCY = re.compile(r"^(?:[A-Z]{0,2}\$|[€£¥₹₩₽]) ?| ?[$€£¥₹₩₽]$")
_TRAILING_SIGN = re.compile(r"\((\d[^()]*)\)|(\d.*)-")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_WITH_MARK = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:(?:[{group}]\d\d)*[{group}]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+-]?\d+)?"
    )
    for mark, group in ((".", ", '"), (",", ". '"))
}
_UNGROUPED = {mark: re.compile(rf"[0-9eE+\-{mark}\n]*") for mark in ".,"}
_ACCOUNTING_ZERO = re.compile(r"[$€£¥] *-|- *[$€£¥]")
_NO_VALUE = frozenset(("NA", "NULL", "<Null>", "\\N"))  # as R, databases and ArcGIS write an empty cell
_MARK_NAMES = {".": "point", ",": "comma"}


def parse(cell: Cell, mark: str) -> float | None:
    """The finite number in a cell, if it is one with this decimal mark."""
    if not isinstance(cell, str):
        return None if cell is None or isinstance(cell, bool) or not math.isfinite(cell) else float(cell)
    text = _bare(cell)
    if len(text) > 400 or not _WITH_MARK[mark].fullmatch(text):
        return None
    digits = text.replace(" ", "").replace("'", "").replace("," if mark == "." else ".", "")
    value = float(digits.replace(",", "."))
    return value if math.isfinite(value) else None


def is_number(cell: Cell) -> bool:
    return parse(cell, ".") is not None or parse(cell, ",") is not None


def mark_shown(cell: Cell) -> str | None:
    """The decimal mark, if the cell is a number with only one of them."""
    if not isinstance(cell, str) or not ("." in cell or "," in cell):
        return None
    marks = [mark for mark in ".," if parse(cell, mark) is not None]
    return marks[0] if len(marks) == 1 else None


def common_mark(cells: Iterable[Cell]) -> str | None:
    marks = set(map(mark_shown, cells)) - {None}
    return marks.pop() if len(marks) == 1 else None


@dataclass(frozen=True)
class NumberReader:
    """Parses a file's numeric columns. An ambiguous 1,234 takes its decimal mark from other cells."""

    source: Source
    given_mark: str | None
    file_mark: str | None
    """What the file's other numbers show."""

    def read(self, cells: Sequence[Cell], place: Callable[[int], str]) -> tuple[Floats, list[int]]:
        """The numbers, NaN for other cells; and the positions of those that are neither numbers nor empty."""
        if (plain := self._read_plain(cells)) is not None:
            return plain, []
        for word in sorted(_NO_VALUE.intersection(cells)):
            self.source.note(f"{word!r} was read as an empty cell.")
            cells = ["" if cell == word else cell for cell in cells]
        mark = self._mark_for(cells, place)
        other = "," if mark == "." else "."
        values = [value if (value := parse(cell, mark)) is not None else parse(cell, other) for cell in cells]
        bad = [at for at, value in enumerate(values) if value is None and not is_blank(cells[at])]
        return np.array(values, dtype=float), bad

    def _read_plain(self, cells: Sequence[Cell]) -> Floats | None:
        """The usual column, with no thousands separators, at the speed of ``float``."""
        try:
            text = "\n".join(cells)  # type: ignore[arg-type]
        except TypeError:
            return None
        mark = "," if "," in text else "."
        is_settled = mark not in text or (self.given_mark or common_mark(cells[:20]) or self._usual) == mark
        if not (is_settled and _UNGROUPED[mark].fullmatch(text)):
            return None
        try:
            values = np.array([float(one or "nan") for one in text.replace(",", ".").split("\n")])
        except ValueError:
            return None
        return values if len(values) == len(cells) and not np.isinf(values).any() else None

    @property
    def _usual(self) -> str | None:
        """Between commas, 1.234 is what it seems, unless the file shows decimal commas."""
        return "." if self.source.delimiter == "," and self.file_mark != "," else None

    def _mark_for(self, cells: Sequence[Cell], place: Callable[[int], str]) -> str:
        shown: dict[str, int] = {}
        doubtful: dict[str, int] = {}
        for at, cell in enumerate(cells):
            if mark := mark_shown(cell):
                shown.setdefault(mark, at)
            elif isinstance(cell, str) and (match := _EITHER_WAY.fullmatch(_bare(cell))):
                doubtful.setdefault(match[1], at)
        if self.given_mark:
            return self.given_mark
        if len(shown) > 1:
            one, other = (f"{quoted(cells[at])} in {place(at)}" for at in shown.values())
            raise self.source.error(
                f"decimal points and decimal commas are mixed: {one}, but {other}. "
                "Write them one way, or say which is usual with --decimal."
            )
        if shown or not doubtful or (self._usual and "," not in doubtful):
            return next(iter(shown), ".")
        at = doubtful.get(",", min(doubtful.values()))
        example = f"{quoted(cells[at])} in {place(at)}"
        if self.file_mark is None:
            raise self.source.error(
                f"{example} could be {parse(cells[at], '.'):g} or {parse(cells[at], ','):g}. "
                "Say which with --decimal point or --decimal comma."
            )
        self.source.note(
            f"{example} was read as {parse(cells[at], self.file_mark):g}, since the file's other numbers "
            f"have a decimal {_MARK_NAMES[self.file_mark]}. If that is wrong, use --decimal."
        )
        return self.file_mark


def _bare(cell: str) -> str:
    text = tidied(cell).translate(_LOOKALIKES)
    text = "0" if _ACCOUNTING_ZERO.fullmatch(text) else _CURRENCY.sub("", text).strip()
    negative = _TRAILING_SIGN.fullmatch(text)
    return f"-{negative[1] or negative[2]}" if negative else text
