"""The size and appearance of the sheets of an xlsx workbook."""

import re
import warnings
import zipfile
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

from defusedxml.ElementTree import fromstring

from planner.files.limits import check_shape
from planner.files.tabular.appearance import Appearance, formatted
from planner.files.tabular.table import Source
from planner.study.layers import Cell

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
# An error value, a formula with no saved result, or a format such as 00000: calamine shows none of them.
_HIDDEN_FROM_CALAMINE = re.compile(rb' t="e"|</f>(?:<v ?/>|<v></v>)?</c>|formatCode="00+(?:\\?-0+)?"')
_PERCENT_FORMAT = re.compile(rb'numFmtId="(?:9|10)"|formatCode="[^"]*%')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row (?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)"')


class XlsxSurvey:
    """A quick pass over the XML. It checks the size first, since calamine fills the whole rectangle."""

    def __init__(self, path: Path, archive: zipfile.ZipFile, source: Source) -> None:
        self._path = path
        self._hides_something = self._has_percentages = False
        hidden = {
            PurePosixPath(member).name: self._scan(archive, member, source)
            for member in archive.namelist()
            if re.fullmatch(r"xl/(worksheets/[^/]+|styles)\.xml", member)
        }
        parts = _parts_of_sheets(archive) if any(hidden.values()) else {}
        self._hidden_rows = {name: hidden.get(part, set()) for name, part in parts.items()}

    def appearance(self, name: str, *, with_percentages: bool) -> Appearance:
        """openpyxl is slow, so it reads only a workbook that needs it."""
        found = Appearance(hidden_rows=self._hidden_rows.get(name, set()))
        if self._hides_something:
            found.cells = dict(self._shown_cells(name))
        elif with_percentages and self._has_percentages:
            # openpyxl refuses some style sheets. The values are right without it.
            with suppress(TypeError, ValueError, LookupError):
                found.cells = dict(self._shown_cells(name))
        return found

    def _shown_cells(self, name: str) -> Iterator[tuple[tuple[int, int], Cell]]:
        for number, (results, entries) in enumerate(self._row_pairs(name), 1):
            for column, (result, entry) in enumerate(zip(results, entries, strict=True)):
                if result.data_type == "e":
                    yield (number, column), result.value
                elif entry.data_type == "f" and result.value is None and result.data_type == "n":
                    yield (number, column), "#UNCALCULATED FORMULA"
                elif (shown := formatted(result.value, result.number_format or "")) is not None:
                    yield (number, column), shown

    def _scan(self, archive: zipfile.ZipFile, member: str, source: Source) -> set[int]:
        """Returns the numbers of the hidden rows."""
        height, width, overlap = 0, 0, b""
        hidden: set[int] = set()
        with archive.open(member) as file:
            for block in iter(partial(file.read, 1 << 22), b""):
                text, overlap = overlap + block, block[-200:]
                self._hides_something = self._hides_something or bool(_HIDDEN_FROM_CALAMINE.search(text))
                self._has_percentages |= member == "xl/styles.xml" and bool(_PERCENT_FORMAT.search(text))
                hidden.update(map(int, _HIDDEN_ROW.findall(text)))
                if cells := _FILLED_CELL.findall(text):
                    letters, numbers = map(set, zip(*cells, strict=True))
                    height = max(height, *map(int, numbers))
                    width = max(width, *map(_column_number, letters))
                    check_shape(source.name, height, width)
        return hidden

    def _row_pairs(self, name: str) -> Iterator[tuple[Any, Any]]:
        """Each row's saved results and its entries. If one reading fails, the other is closed too."""
        with (
            closing(self._rows(name, results=True)) as results,
            closing(self._rows(name, results=False)) as entries,
        ):
            yield from zip(results, entries, strict=True)

    def _rows(self, name: str, *, results: bool) -> Generator[Any, None, None]:
        from openpyxl import load_workbook

        with self._path.open("rb") as file:
            with warnings.catch_warnings(action="ignore"):
                book = load_workbook(file, read_only=True, data_only=results)
            with closing(book):
                book[name].reset_dimensions()
                yield from book[name].iter_rows()


def _parts_of_sheets(archive: zipfile.ZipFile) -> dict[str, str]:
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): PurePosixPath(link.get("Target", "")).name for link in links}
    return {
        sheet.get("name"): targets.get(link, "")
        for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")
        for attribute, link in sheet.items()
        if attribute.endswith("}id")
    }


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
