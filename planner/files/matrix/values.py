"""Cells read as distances, a piece of the table at a time."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from types import NoneType

import numpy as np

from planner.arrays import Floats
from planner.errors import InputError
from planner.files.matrix.cells import Grid
from planner.files.matrix.no_route import clear_stand_ins, is_infinity, is_mark, says_no_route
from planner.files.matrix.units import Scale, Terms, has_one_colon, terms_of
from planner.files.tabular.numbers import NumberReader, common_mark, is_number, parse
from planner.files.tabular.table import Source, quoted, text_of
from planner.study.layers import Cell
from planner.wording import counted, number

Place = Callable[[int], str]

_DIGITS_ONLY = re.compile(r"[0-9.,eE+\-]*")
_CODE = re.compile(r"-(1|9{2,})")  # for no data
_MARKED = -np.inf  # until it is known which cells are on the diagonal


def is_quantity(cell: Cell) -> bool:
    return is_number(cell) or terms_of(text_of(cell)) is not None


def is_distance(cell: Cell) -> bool:
    """A quantity, or a way to say that there is no route."""
    text = text_of(cell)
    return is_quantity(cell) or is_infinity(text) or says_no_route(text) or is_mark(text)


class DistanceReader:
    """Reads one table's distances. ``finish`` then settles what only the whole table can show."""

    def __init__(self, sample: Sequence[Cell], title: str, decimal: str | None, source: Source) -> None:
        self._source = source
        found = [terms for cell in sample if isinstance(cell, str) and (terms := terms_of(text_of(cell)))]
        written = [*sample, *(terms[0][0] for terms in found)]
        self._numbers = NumberReader(source, decimal, common_mark(written))
        self._scale = Scale.of(found, title)
        self._needs_units = bool(found and self._scale and not self._scale.is_stated)
        self._has_converted = False
        self._mark: str | None = None
        self._code: tuple[float, InputError] | None = None

    def read(self, cells: Sequence[Cell], place: Place) -> Floats:
        if not self._needs_units and set(map(type, cells)) <= {float, int, NoneType}:
            with suppress(OverflowError):
                if not ((numbers := np.array(cells, dtype=float)) < 0).any():
                    return np.where(np.isnan(numbers), np.inf, numbers)
        with suppress(TypeError):
            text = "".join(cells)  # type: ignore[arg-type]
            if (
                _DIGITS_ONLY.fullmatch(text)
                and not self._needs_units
                and "-" not in text
                and "." not in cells
            ):
                return self._plain(cells, cells, place)
        plain, sizes = list(cells), np.ones(len(cells))
        marked, with_unit = [], np.zeros(len(cells), dtype=bool)
        for at, cell in enumerate(cells):
            if not isinstance(cell, str) or not _DIGITS_ONLY.fullmatch(cell) or not cell[-1:].isdigit():
                if not (text := text_of(cell)) or self._is_no_route(text):
                    plain[at] = ""
                elif is_mark(text):
                    plain[at], self._mark = "", self._mark or text
                    marked.append(at)
                elif isinstance(cell, str) and (terms := terms_of(text)):
                    plain[at], sizes[at] = self._converted(text, terms, place(at))
                    with_unit[at] = True
        values = self._plain(plain, cells, place)
        if self._needs_units and (bare := ~with_unit & (values > 0) & (values < np.inf)).any():
            at = int(bare.argmax())
            raise self._mixed(f"{quoted(cells[at])} in {place(at)} has no unit, but other distances have")
        with np.errstate(over="ignore"):
            values *= sizes
        values[marked] = _MARKED
        return values

    def finish(self, grid: Grid) -> None:
        values, source = grid.values, self._source
        if self._code:
            code, refusal = self._code
            times = int((is_coded := values == code).sum())
            if code == -1 and times == 1:
                raise refusal  # as likely a slip as a code
            source.note(f"{code:.0f} was read as no route ({counted(times, 'pair')}).")
            values[is_coded] = np.inf
        if self._mark:
            self._settle_marks(grid)
        clear_stand_ins(values, source)

    def _plain(self, plain: Sequence[Cell], cells: Sequence[Cell], place: Place) -> Floats:
        values, bad = self._numbers.read(plain, place)

        def refusal(at: int) -> InputError:
            return self._source.error(
                f"{quoted(cells[at])} in {place(at)} is not a distance. "
                "Write a number that is 0 or more, or leave the cell empty where there is no route."
            )

        if bad := [at for at in bad if not is_infinity(text_of(cells[at]))]:
            raise refusal(bad[0])
        for at in np.flatnonzero(values < 0).tolist():
            if self._code is None and _CODE.fullmatch(f"{values[at]:.15g}") and plain[at] == cells[at]:
                self._code = values[at], refusal(at)
            if self._code is None or values[at] != self._code[0]:
                raise refusal(at)
        return np.where(np.isnan(values), np.inf, values)

    def _is_no_route(self, text: str) -> bool:
        if is_infinity(text):
            return True
        if is_said := says_no_route(text):
            self._source.remark(f"{text!r} was read as no route.")
        return is_said

    def _converted(self, text: str, terms: Terms, where: str) -> tuple[Cell, float]:
        """A number, and the size of its unit. One alone stays text, for its decimal mark to be judged."""
        if (scale := self._scale) is None:
            raise self._mixed(f"{quoted(text)} in {where} has a unit, but other distances have none")
        sizes = [size for _, unit in terms if (size := scale.size_of(unit)) is not None]
        if len(sizes) < len(terms):
            raise self._mixed(f"{quoted(text)} in {where} cannot be given in {scale.unit.name}")
        amounts = [parse(written.replace(",", "."), ".") for written, _ in terms]
        total = sum((amount or 0) * size for amount, size in zip(amounts, sizes, strict=True))
        if sizes != [1] and total and not self._has_converted:
            self._has_converted = True
            example = f", so {quoted(text)} is {number(total)}" if len(terms) > 1 else ""
            advice = " If that is wrong, write hours, minutes and seconds, as in 0:12:30."
            self._source.note(
                f"its distances were read in {scale.unit.name}{example}." + advice * has_one_colon(terms)
            )
        if len(terms) == 1:
            return terms[0][0], sizes[0]
        return (text if None in amounts else total), 1

    def _mixed(self, fault: str) -> InputError:
        return self._source.error(f"{fault}. Write every distance in one unit.")

    def _settle_marks(self, grid: Grid) -> None:
        values = grid.values
        if sorted(grid.rows.ids) == sorted(grid.columns.ids):
            column_of = {one: at for at, one in enumerate(grid.columns.ids)}
            diagonal = np.arange(len(values)), [column_of[one] for one in grid.rows.ids]
            if (values[diagonal] == _MARKED).all():
                self._source.remark(f"{self._mark!r} between a place and itself was read as 0.")
                values[diagonal] = 0
        if times := int((is_marked := values == _MARKED).sum()):
            self._source.note(
                f"{self._mark!r} was read as no route ({counted(times, 'pair')}). "
                "If it stands for 0, write 0."
            )
            values[is_marked] = np.inf
