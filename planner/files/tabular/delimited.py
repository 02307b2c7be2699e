"""Rows of CSV and its relatives, a piece at a time."""

import csv
import io
import re
from collections import Counter
from itertools import chain, islice
from pathlib import Path
from statistics import median_low
from typing import TextIO

from planner.files.limits import check_shape, could_be_too_large
from planner.files.read_options import ReadOptions
from planner.files.tabular.decoding import encoding_of, undecodable
from planner.files.tabular.names import roles_in
from planner.files.tabular.table import Rows, Source, filled, is_footnote

_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\s*$', re.IGNORECASE)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_SAMPLE_LETTERS = 1 << 20

csv.field_size_limit(1 << 26)  # a polygon as text is far longer than the default allows


def text_rows(path: Path, options: ReadOptions, source: Source) -> Rows:
    source.encoding = encoding = encoding_of(path, options.encoding, source)
    try:
        with path.open(encoding=encoding, newline="") as file:
            yield from _rows(file, path, options, source)
    except UnicodeError:
        raise source.error(undecodable(path, encoding)) from None
    except csv.Error as error:
        raise source.damaged(error) from None


def check_text_size(path: Path, source: Source) -> None:
    """Refuse too many rows or cells by counting lines, which takes a moment and no memory."""
    # A workbook has no encoding.
    if not ((delimiter := source.delimiter) and source.encoding and could_be_too_large(path)):
        return
    rows, width, is_in_quotes = 0, 0, False
    with path.open(encoding=source.encoding, errors="replace") as file:
        while lines := file.readlines(_SAMPLE_LETTERS):
            whole = []
            for line in lines:
                if not is_in_quotes and line.strip(f" \t\n{delimiter}"):
                    whole.append(line)
                is_in_quotes ^= line.count('"') % 2 == 1
            if not rows and whole:
                width = median_low(len(_split(line, delimiter)) for line in whole[:100])
            rows += len(whole)
            check_shape(source.name, rows - 1, width)


def split_if_one_column(rows: Rows, options: ReadOptions, source: Source) -> Rows:
    """Excel puts whole lines in column A when a CSV file's separator is not the one it expects."""
    top = list(islice(rows, 100))
    lines = [filled(cells) for _, cells in top]
    rows = chain(top, rows)
    if any(len(cells) > 1 for cells in lines):
        return rows
    texts = [" ".join(str(cells[0]).splitlines()) for cells in lines if cells]
    delimiter = options.delimiter or _guess_delimiter(texts, options)
    if not any(len(roles_in(_split(text, delimiter), options)) > 1 for text in texts):
        return rows
    source.delimiter = delimiter
    source.remark(f"each row is in one cell, so it was split at {delimiter!r}.")
    return (
        (number, _split(str(said[0]), delimiter) if len(said := filled(cells)) == 1 else cells)
        for number, cells in rows
    )


def _split(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([" ".join(line.splitlines())], delimiter=delimiter, skipinitialspace=True), [])


def _rows(file: TextIO, path: Path, options: ReadOptions, source: Source) -> Rows:
    sample = file.read(_SAMPLE_LETTERS)
    _check_is_text(sample, source)
    lines = list(islice(io.StringIO(sample, newline=""), 100))
    declared = _SEPARATOR_LINE.match(lines[0]) if lines else None
    delimiter = options.delimiter or (declared[1] if declared else _guess_delimiter(lines, options))
    source.delimiter = delimiter
    file.seek(0)
    reader = csv.reader(file, delimiter=delimiter, skipinitialspace=True)
    if declared:
        next(reader)
    done, quotes_checked = reader.line_num, False
    before: list[str] = []
    last: list[str] = []
    for cells in reader:
        first, done = done + 1, reader.line_num
        if done > first and not quotes_checked:
            _check_quotes(path, source)
            quotes_checked = True
        before, last = last, cells
        yield first, cells
    ending = _ending(path)
    if last and not ending.endswith(("\n", "\r")):
        if '"' in ending and not ending.rstrip().endswith('"'):
            _check_quotes(path, source, only_the_end=True)
        if len(last) < len(before) and "".join(last).strip("\x1a ") and not is_footnote(last):
            raise source.damaged(f"row {done} ends after {len(last)} of {len(before)} cells")


def _check_is_text(sample: str, source: Source) -> None:
    start = sample[:4096]
    if len(_CONTROL.findall(start)) > len(start) / 10:
        raise source.error("this is not a text table. Save it as CSV, or name its code page with --encoding.")
    if start.lstrip().lower().startswith(("<!doctype", "<html", "<?xml", "<table")):
        raise source.error("this is a web page or XML, not a table. Save the table itself as CSV or xlsx.")


def _guess_delimiter(lines: list[str], options: ReadOptions) -> str:
    """The one that shows the most known column names, and then the most rows of one width."""

    def merit(delimiter: str) -> tuple[int, int]:
        rows = [row for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True) if len(row) > 1]
        names = max((len(roles_in(row[:100], options)) for row in rows[:30]), default=0)
        return names, max(Counter(map(len, rows)).values(), default=0)

    merits = {delimiter: merit(delimiter) for delimiter in "\t;,|"}
    best = max(merits, key=merits.__getitem__)
    if merits[best] != (0, 0):
        return best
    return " " if merit(" ")[0] >= 3 else ","


def _check_quotes(path: Path, source: Source, only_the_end: bool = False) -> None:
    """A quote that is never closed swallows the rows after it, which the lenient reader lets pass."""
    with path.open(encoding=source.encoding, newline="") as file:
        reader = csv.reader(file, delimiter=source.delimiter or ",", skipinitialspace=True, strict=True)
        while True:
            row = reader.line_num + 1
            try:
                if next(reader, None) is None:
                    return
            except csv.Error as error:
                if "end of data" in str(error) or (reader.line_num > row and not only_the_end):
                    raise source.error(
                        f'a quote (") in row {row} is never closed, or the file is cut off there. '
                        "Close the quote, or save the file again."
                    ) from None


def _ending(path: Path) -> str:
    """The last letters of the file, near enough to tell a line end or a quote."""
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 1024))
        return file.read().replace(b"\0", b"").decode("latin-1")
