"""Rows of xlsx, xls and ods workbooks."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from planner.errors import PlannerError
from planner.files.limits import check_shape, check_unpacked
from planner.files.read_options import ReadOptions
from planner.files.tabular.header import HEADER_SEARCH_ROWS
from planner.files.tabular.names import roles_in
from planner.files.tabular.sheets import choose_sheet
from planner.files.tabular.table import Rows, Source
from planner.study.layers import Cell

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
# An error value, a formula with no saved result, or a format such as 00000: calamine shows none of them.
_HIDDEN_FROM_CALAMINE = re.compile(rb' t="e"|</f>(?:<v ?/>|<v></v>)?</c>|formatCode="00+"')
_ZERO_PADDED = re.compile(r"00+")


def workbook_rows(path: Path, role: str, options: ReadOptions, source: Source) -> Rows:
    with _explained(source), path.open("rb") as file:
        needs_second_look = zipfile.is_zipfile(path) and _survey(path, source)
        book = CalamineWorkbook.from_filelike(file)
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]

        def is_usable(name: str) -> bool:
            top = book.get_sheet_by_name(name).to_python(nrows=HEADER_SEARCH_ROWS)
            if role in ("matrix", "scenarios"):
                return len(top) > 1 and len(top[0]) > 1
            return any(len(roles_in(list(map(_cell, row)), options)) > 1 for row in top)

        name = choose_sheet(names, options.sheet, role, source, is_usable)
        sheet = book.get_sheet_by_name(name)
        check_shape(source.name, sheet.total_height + 1, sheet.total_width + 1)
        rows = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
        if needs_second_look:
            _show_as_excel_does(path, name, rows)
    return enumerate(rows, 1)


@contextmanager
def _explained(source: Source) -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise source.error("the workbook has a password. Save a copy without one.") from None
    except (PlannerError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise source.damaged(error) from error


def _survey(path: Path, source: Source) -> bool:
    """Check the size, since calamine fills the whole rectangle; and say whether it will miss anything."""
    hides_something = False
    with zipfile.ZipFile(path) as archive:
        check_unpacked(source.name, archive)
        for member in archive.namelist():
            if not re.fullmatch(r"xl/(worksheets/[^/]+|styles)\.xml", member):
                continue
            height, width, overlap = 0, 0, b""
            with archive.open(member) as file:
                for block in iter(partial(file.read, 1 << 22), b""):
                    text, overlap = overlap + block, block[-200:]
                    hides_something = hides_something or bool(_HIDDEN_FROM_CALAMINE.search(text))
                    if cells := _FILLED_CELL.findall(text):
                        letters, numbers = map(set, zip(*cells, strict=True))
                        height = max(height, *map(int, numbers))
                        width = max(width, *map(_column_number, letters))
                        check_shape(source.name, height, width)
    return hides_something


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _show_as_excel_does(path: Path, name: str, rows: list[list[Cell]]) -> None:
    """Bring back leading zeros, and the errors and formulas that would pass for empty cells."""
    pairs = zip(_openpyxl_rows(path, name, True), _openpyxl_rows(path, name, False), strict=True)
    for at, (results, entries) in enumerate(pairs):
        for column, (result, entry) in enumerate(zip(results, entries, strict=True)):
            if result.data_type == "e":
                shown = result.value
            elif entry.data_type == "f" and result.value is None and result.data_type == "n":
                shown = "#UNCALCULATED FORMULA"
            elif type(result.value) is int and _ZERO_PADDED.fullmatch(result.number_format):
                shown = str(result.value).zfill(len(result.number_format))
            else:
                continue
            rows.extend([] for _ in range(at + 1 - len(rows)))
            rows[at].extend([""] * (column + 1 - len(rows[at])))
            rows[at][column] = shown


def _openpyxl_rows(path: Path, name: str, results: bool) -> Iterator[Any]:
    from openpyxl import load_workbook

    with path.open("rb") as file:
        with warnings.catch_warnings(action="ignore"):
            book = load_workbook(file, read_only=True, data_only=results)
        with closing(book):
            book[name].reset_dimensions()
            yield from book[name].iter_rows()


def _cell(value: object) -> Cell:
    if isinstance(value, str | float | int):
        return value
    return value.isoformat() if isinstance(value, datetime.date | datetime.time) else str(value)
