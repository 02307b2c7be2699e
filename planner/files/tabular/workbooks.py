"""Rows of xlsx, xls and ods workbooks."""

import datetime
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from planner.errors import PlannerError
from planner.files.limits import check_shape, check_unpacked
from planner.files.read_options import ReadOptions
from planner.files.tabular.appearance import Appearance, fill_merged
from planner.files.tabular.header import HEADER_SEARCH_ROWS
from planner.files.tabular.names import roles_in
from planner.files.tabular.ods import ods_appearances
from planner.files.tabular.sheets import choose_sheet
from planner.files.tabular.table import Range, Rows, Source
from planner.files.tabular.xls import XlsSurvey
from planner.files.tabular.xlsx import XlsxSurvey
from planner.study.layers import Cell

_PERCENT = re.compile(r"%|pct|percent", re.IGNORECASE)


def workbook_rows(path: Path, role: str, options: ReadOptions, source: Source) -> Rows:
    with _explained(source), path.open("rb") as file:
        appearance_of = _survey(path, source)
        book = CalamineWorkbook.from_filelike(file)
        name = _chosen_sheet(book, role, options, source)
        sheet = book.get_sheet_by_name(name)
        check_shape(source.name, sheet.total_height + 1, sheet.total_width + 1)
        rows = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
        appearance = appearance_of(name, rows)
        appearance.apply(rows)
        corners = sheet.merged_cell_ranges or []
        merged = [Range(top + 1, left, bottom + 1, right) for (top, left), (bottom, right) in corners]
        source.merged, source.hidden_rows = merged or appearance.merged, appearance.hidden_rows
        if source.merged:
            fill_merged(rows, source.merged, only_figures=role == "matrix")
    return enumerate(rows, 1)


def _chosen_sheet(book: CalamineWorkbook, role: str, options: ReadOptions, source: Source) -> str:
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    hidden = [sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible]

    def is_usable(name: str) -> bool:
        top = book.get_sheet_by_name(name).to_python(nrows=HEADER_SEARCH_ROWS)
        if role in ("matrix", "scenarios"):
            return len(top) > 1 and len(top[0]) > 1
        return any(len(roles_in(list(map(_cell, row)), options)) > 1 for row in top)

    name = choose_sheet([sheet.name for sheet in sheets], options.sheet, role, source, is_usable, hidden)
    if name in hidden and options.sheet is None:
        source.note(f"the sheet {name!r} is hidden in the workbook. To read another, use --sheet.")
    return name


def _survey(path: Path, source: Source) -> Callable[[str, list[list[Cell]]], Appearance]:
    """Check the sizes before calamine opens the file. Returns what finds a sheet's appearance."""
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            return XlsSurvey(path.read_bytes()).appearance
    with zipfile.ZipFile(path) as archive:
        check_unpacked(source.name, archive)
        if "content.xml" in archive.namelist():
            sheets = ods_appearances(archive, source)
            return lambda name, _: sheets.get(name, Appearance())
        survey = XlsxSurvey(path, archive, source)
    return lambda name, rows: survey.appearance(name, with_percentages=_mentions_percent(rows))


def _mentions_percent(rows: list[list[Cell]]) -> bool:
    """Only under such a heading does it matter whether 0.05 is shown as 5%."""
    return any(
        isinstance(cell, str) and _PERCENT.search(cell) for row in rows[:HEADER_SEARCH_ROWS] for cell in row
    )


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


def _cell(value: object) -> Cell:
    if isinstance(value, str | float | int):
        return value
    return value.isoformat() if isinstance(value, datetime.date | datetime.time) else str(value)
