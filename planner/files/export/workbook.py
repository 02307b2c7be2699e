"""xlsx in which text stays text and numbers keep every digit."""

import io
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from planner.errors import InputError
from planner.study.layers import Cell

MOST_SHEET_ROWS = 1_048_575
MOST_CELL_LETTERS = 32_767
# What XML cannot hold, and text that would pass for the escape of it.
_TO_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def check_rows(sheet: str, rows: int) -> None:
    if rows > MOST_SHEET_ROWS:
        raise InputError(
            f"The {sheet} need {rows:,} rows, but a sheet holds {MOST_SHEET_ROWS:,}. Write .csv instead."
        )


def write_workbook(path: Path, sheets: Mapping[str, tuple[Sequence[str], Iterable[Sequence[Cell]]]]) -> None:
    book, packed = Workbook(write_only=True), io.BytesIO()
    try:
        for name, (header, rows) in sheets.items():
            sheet = book.create_sheet(name)
            sheet.freeze_panes = "A2"
            titles = [_cell(sheet, title) for title in header]
            for column, title in enumerate(titles, 1):
                title.font = Font(bold=True)
                sheet.column_dimensions[get_column_letter(column)].width = min(
                    40, max(16, len(title.value) + 2)
                )
            sheet.append(titles)
            for row in rows:
                sheet.append([_cell(sheet, value) for value in row])
    finally:
        book.save(packed)  # also after a failure: only saving clears openpyxl's own temporary files
    path.write_bytes(packed.getbuffer())


def _cell(sheet: Any, value: Cell) -> Any:
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, str):
        text, kind = _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", value), "s"
    else:
        text, kind = repr(value), "n"  # openpyxl would keep only 16 digits
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = kind
    return cell
