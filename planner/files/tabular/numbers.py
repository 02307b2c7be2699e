"""Numbers as people write them: 1,234.5 and 1.234,5 and 1 234,5."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np

from planner.arrays import Floats
from planner.files.tabular.table import Source, is_blank, quoted, tidied
from planner.study.layers import Cell

_LOOKALIKES = str.maketrans("−–－＋．，’٫٬\u00a0\u202f\u2009", "---+.,'.'   ")
_CURRENCY = re.compile(r"^(?:[A-Z]{0,2}\$|[€£¥₹₩₽]) ?| ?[$€£¥₹₩₽]$")
_TRAILING_SIGN = re.compile(r"\((\d[^()]*)\)|(\d.*)-")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_WITH_MARK = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|(?!0)\d{{1,3}}(?:(?:[{group}]\d\d)*[{group}]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+-]?\d+)?"
    )
    for mark, group in ((".", ", '"), (",", ". '"))
}
_UNGROUPED = {mark: re.compile(rf"[0-9eE+\-{mark}\n]*") for mark in ".,"}
_ACCOUNTING_ZERO = re.compile(r"[$€£¥] *-|- *[$€£¥]")
_NO_VALUE = frozenset(("NA", "NULL", "<Null>", "\\N"))  # as R, databases and ArcGIS write an empty cell
_SAMPLE_CELLS = 200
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
    reads_whole_columns: bool = False
    """If so, a column's own pattern may overrule the file. Pieces of one column must all be read alike."""
    only_places_show_mark: bool = False
    """Coordinates are pasted from maps with decimal points, however the author writes other numbers."""
    expects_thousands: bool = False
    """Whether the column is money, or another column has points between thousands."""

    def read(self, cells: Sequence[Cell], place: Callable[[int], str]) -> tuple[Floats, list[int]]:
        """The numbers, NaN for other cells; and the positions of those that are neither numbers nor empty."""
        if (plain := self._read_plain(cells)) is not None:
            return plain, []
        for word in sorted(_NO_VALUE.intersection(cells)):
            self.source.remark(f"{word!r} was read as an empty cell.")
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
            values = np.array(cells, dtype=float) if set(map(type, cells)) <= {float} else None
            return values if values is not None and np.isfinite(values).all() else None
        mark = "," if "," in text else "."
        shown = self.given_mark or common_mark(cells[:20])
        is_settled = mark not in text or (
            shown == mark if shown else self._usual == mark and self._trusts_points(cells)
        )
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

    def _trusts_points(self, cells: Sequence[Cell]) -> bool:
        if self.reads_whole_columns:
            are_round = all(str(cell).endswith("0") for cell in cells if "." in str(cell))
            is_shown = self.file_mark == "." and not self.only_places_show_mark
            return is_shown and not are_round and not points_group(cells)
        return not points_group(cells[:_SAMPLE_CELLS])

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
        if shown or not doubtful:
            return next(iter(shown), ".")
        return self._doubtful_mark(cells, doubtful, place)

    def _doubtful_mark(
        self, cells: Sequence[Cell], doubtful: dict[str, int], place: Callable[[int], str]
    ) -> str:
        """Where every mark has three digits after it. ``doubtful`` has the first cell with each mark."""
        at, only_points = doubtful.get(",", min(doubtful.values())), "," not in doubtful
        example = f"{quoted(cells[at])} in {place(at)}"
        mark: str | None
        if (
            only_points
            and self.reads_whole_columns
            and self.file_mark != ","
            and points_group(cells, self.expects_thousands)
        ):
            mark, reason = ",", "since the points in that column seem to mark thousands"
        elif only_points and self._usual:
            if self._trusts_points(cells):
                return "."
            mark, reason = ".", "as is usual in a file with commas between its columns"
        elif mark := self.file_mark:
            reason = f"since the file's other numbers have a decimal {_MARK_NAMES[mark]}"
        else:
            raise self.source.error(
                f"{example} could be {parse(cells[at], '.'):g} or {parse(cells[at], ','):g}. "
                "Say which with --decimal point or --decimal comma."
            )
        other = "," if mark == "." else "."
        self.source.note(
            f"{example} was read as {parse(cells[at], mark):g}, {reason}. "
            f"If it is {parse(cells[at], other):g}, use --decimal {_MARK_NAMES[other]}."
        )
        return mark


def points_group(cells: Sequence[Cell], is_expected: bool = False) -> bool:
    """Whether 1.200 is likely to be 1200: that is expected, or it keeps its zeros beside a plain 800."""
    pointed = [cell for cell in cells if isinstance(cell, str) and "." in cell]
    if not pointed or not all(_EITHER_WAY.fullmatch(_bare(cell)) for cell in pointed):
        return False
    if not any(_bare(cell).endswith("0") for cell in pointed):
        return False
    sizes = [abs(parse(cell, ".") or 0) for cell in pointed]
    whole = [abs(value) for cell in cells if "." not in str(cell) and (value := parse(cell, "."))]
    if whole:  # As decimals, they would be far smaller than the numbers that have no point.
        return max(whole) < 1000 and median(whole) > min(100, 10 * median(sizes))
    return is_expected and max(sizes) >= 10


def _bare(cell: str) -> str:
    text = tidied(cell).translate(_LOOKALIKES)
    text = "0" if _ACCOUNTING_ZERO.fullmatch(text) else _CURRENCY.sub("", text).strip()
    negative = _TRAILING_SIGN.fullmatch(text)
    return f"-{negative[1] or negative[2]}" if negative else text
