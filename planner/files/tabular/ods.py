"""The size and appearance of the sheets of an OpenDocument workbook."""

import re
import zipfile
from itertools import product
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from planner.files.limits import check_shape
from planner.files.tabular.appearance import Appearance
from planner.files.tabular.table import Percentage, Range, Source
from planner.study.layers import Cell

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_PADDED = re.compile(r"0\d+|\d{5}-\d{4}")


def ods_appearances(archive: zipfile.ZipFile, source: Source) -> dict[str, Appearance]:
    """By sheet. It checks the size too, since one cell can say that it is repeated a million times."""
    sheets, sheet, number, width = {}, Appearance(), 1, 0
    with archive.open("content.xml") as file:
        for _, element in iterparse(file):
            if element.tag == f"{_TABLE}table-row":
                numbers = range(number, number + _count(element, "rows-repeated"))
                width = _read_row(element, numbers, width, sheet, source)
                number = numbers.stop
                element.clear()
            elif element.tag == f"{_TABLE}table":
                sheets[element.get(f"{_TABLE}name", "")] = sheet
                sheet, number, width = Appearance(), 1, 0
                element.clear()
    return sheets


def _read_row(row: Element, numbers: range, width: int, sheet: Appearance, source: Source) -> int:
    """Returns the width of the sheet so far."""
    columns, is_filled = range(0), False
    for cell in row:
        columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
        if not (cell.get(f"{_OFFICE}value-type") or cell.get(f"{_TABLE}formula")):
            continue
        is_filled, width = True, max(width, columns.stop)
        check_shape(source.name, numbers.stop - 1, width)
        height, span = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if height * span > 1:
            top, left = numbers.start, columns.start
            sheet.merged.append(Range(top, left, top + height - 1, left + span - 1))
        if (shown := _shown(cell)) is not None:
            sheet.cells.update(dict.fromkeys(product(numbers, columns), shown))
    if is_filled and row.get(f"{_TABLE}visibility") in ("collapse", "filter"):
        sheet.hidden_rows.update(numbers)
    return width


def _shown(cell: Element) -> Cell:
    kind, text = cell.get(f"{_OFFICE}value-type"), cell.findtext("{*}p") or ""
    if kind == "percentage":
        return Percentage(cell.get(f"{_OFFICE}value", "nan"))
    if cell.get(f"{_TABLE}formula") and text.startswith(("#", "Err:")):
        return text
    if not kind and not text:
        return "#UNCALCULATED FORMULA" if len(cell) == 0 else None
    is_whole = kind == "float" and cell.get(f"{_OFFICE}value", "").isdigit()
    return text if is_whole and _PADDED.fullmatch(text) else None


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))
