"""Rows of totals and subtotals, known by their sums and not by their labels alone."""

import re
from dataclasses import dataclass

import numpy as np

from planner.arrays import Floats
from planner.files.layers.amounts import amount_in
from planner.files.layers.places import place_columns
from planner.files.read_options import ReadOptions
from planner.files.tabular.headings import words_of
from planner.files.tabular.names import is_id_name, named_for
from planner.files.tabular.numbers import parse
from planner.files.tabular.table import Table, filled, is_blank, text_of
from planner.study.layers import Cell

_WORD = (
    "(?:sub ?|sous |grand)?tota(?:ls?|le|al|is|les|ux)|sum(?:me|a)?|som(?:a|me)|(?:ins)?gesamt[a-z]*|"
    "zwischensumme|ergebnis|razem|totalt|toplam|итого|всего|[合总小][计計]|σ"
)
_HAS_WORD = re.compile(rf"\b(?:{_WORD})\b")
_ONLY_WORD = re.compile(
    rf"(?:grand ?)?(?:{_WORD})(?: general| geral| demand| cost| population)?|overall|average|mean|"
    "all(?: (?:customers|sites|stores|regions|points|locations))?"
)
_LEAST_PARTS = 3
_MOST_ROWS = 5000  # more rows than this without a place are a fault of another kind


@dataclass(frozen=True)
class _Suspect:
    """A row that may be a total. A site may be called Total, or Total Lyon, so no one sign is enough."""

    at: int
    label: str
    is_unplaced: bool

    @property
    def is_only_word(self) -> bool:
        return _ONLY_WORD.fullmatch(self.label) is not None

    @property
    def has_word(self) -> bool:
        return self.is_only_word or _HAS_WORD.search(self.label) is not None


def leave_out_totals(table: Table, options: ReadOptions, *, need_places: bool) -> None:
    if table.row_noun != "row" or len(table) < 2:
        return
    places, ids = place_columns(table, options), list(filter(is_id_name, named_for("id", table.columns)))
    suspects = _suspects(table, places, ids[:1])
    if not suspects or len(suspects) == len(table):
        return
    parts = _parts_summed(table, [one.at for one in suspects], {*places, *ids})
    # One run of rows may add up by chance. Several in one table do not, nor does the whole table.
    are_groups = sum(count > 1 for count, _ in parts.values()) > 1
    are_all_sums = are_groups and len(parts) == len(suspects)

    def is_total(row: _Suspect) -> bool:
        if row.at not in parts:
            return row.is_unplaced and row.is_only_word
        count, is_whole = parts[row.at]
        if row.has_word and row.is_unplaced:
            return True
        if row.has_word or not row.label:
            return are_groups or (count > 1 and is_whole)
        # Whatever its label, in any language.
        is_grand_total = row.is_unplaced and is_whole and count >= _LEAST_PARTS and row.at == len(table) - 1
        return need_places and (are_all_sums or is_grand_total)

    if totals := [row for row in suspects if is_total(row)]:
        positions = sorted({row.at for row in totals} | _titles_of_groups(table, suspects, totals))
        what = "were left out as totals" if len(positions) > 1 else "was left out as a total"
        table.source.note(f"{table.rows(positions)} {what} of other rows.")
        table.leave_out(positions)


def note_possible_total(table: Table, demand: Floats) -> None:
    """In a table with no places, only its sum can give away a total whose label is not known."""
    parts = demand[:-1]
    if len(set(parts.tolist()) - {0}) >= _LEAST_PARTS and np.isclose(parts.sum(), demand[-1], rtol=1e-6):
        table.source.note(
            f"the demand in {table.rows([len(parts)])} is the sum of all the others. "
            "If it is a total, delete it."
        )


def _suspects(table: Table, places: list[str], ids: list[str]) -> list[_Suspect]:
    unplaced = set(range(len(table)) if places else ())
    for name in places:
        cells = table.columns[name]
        unplaced = {at for at in unplaced if _is_no_place(cells[at])}
    if len(unplaced) == len(table) or len(unplaced) > _MOST_ROWS:
        unplaced, places = set(), []
    named_by = ids or ([] if places else list(table.columns)[:1])
    nameless = {at for name in named_by for at, cell in enumerate(table.columns[name]) if is_blank(cell)}
    worded = {at for name in {*ids, next(iter(table.columns))} for at in _worded(table, name)}
    if not places and _ONLY_WORD.fullmatch(_label(table, len(table) - 1, ids)):
        worded.add(len(table) - 1)
    rows = sorted(unplaced | worded | (nameless if len(nameless) <= _MOST_ROWS else set()))
    found = (_Suspect(at, _label(table, at, ids), at in unplaced) for at in rows)
    return [row for row in found if row.is_unplaced or row.is_only_word or not (places and row.label)]


def _is_no_place(cell: Cell) -> bool:
    """A label such as Total is often typed next to its figure, in a column of coordinates."""
    if not isinstance(cell, str):
        return cell is None
    return cell.strip() in ("", "-") or (cell[-1] > "9" and bool(_ONLY_WORD.fullmatch(words_of(cell))))


def _worded(table: Table, name: str) -> list[int]:
    texts = [str(cell).lower().replace("_", " ") for cell in table.columns[name]]
    if not _HAS_WORD.search(" ".join(texts)):
        return []
    return [at for at, text in enumerate(texts) if _HAS_WORD.search(text)]


def _label(table: Table, at: int, ids: list[str]) -> str:
    """The row's word for a total, else its id or its first text."""
    cells = filled([cells[at] for cells in table.columns.values()])
    texts = [words_of(text_of(cell)) for cell in cells if all(_number(cell, mark) is None for mark in ".,")]
    names = [words_of(text_of(table.columns[name][at])) for name in ids]
    labels = [*filter(_ONLY_WORD.fullmatch, texts), *filter(_HAS_WORD.search, texts), *names, *texts]
    return next(filter(None, labels), "")


def _titles_of_groups(table: Table, suspects: list[_Suspect], totals: list[_Suspect]) -> set[int]:
    """A row that says only West, in a table with a West Total or between subtotals."""
    groups = {_HAS_WORD.sub("", row.label).strip() for row in totals} - {""}
    starts = {0, *(row.at + 1 for row in totals[:-1])} if len(totals) > 2 else set()
    titles = (row.at for row in suspects if row.is_unplaced and (row.label in groups or row.at in starts))
    return {at for at in titles if len(filled([cells[at] for cells in table.columns.values()])) == 1}


def _parts_summed(table: Table, suspects: list[int], keys: set[str]) -> dict[int, tuple[int, bool]]:
    """For each suspect that is the sum of a run of rows next to it: how many, and whether they are all."""
    parts: dict[int, tuple[int, bool]] = {}
    for name, cells in table.columns.items():
        if name in keys or not any(_number(cells[at], mark) for at in suspects for mark in ".,"):
            continue
        for mark in ".,":
            values = np.array([_number(cell, mark) or 0.0 for cell in cells])
            for at, run in _sums(values, suspects).items():
                parts[at] = max(run, parts.get(at, run))
    return parts


def _sums(values: Floats, suspects: list[int]) -> dict[int, tuple[int, bool]]:
    """A run lies between this suspect and another, or an end of the table."""
    stated, values = np.abs(values[suspects]), values.copy()
    values[suspects] = 0
    edges = np.array([0, *suspects, len(values)])
    found = {}
    with np.errstate(all="ignore"):
        running = np.concatenate([[0], values.cumsum()])[edges]
        counts = np.concatenate([[0], (values != 0).cumsum()])[edges]
        for place, (at, total) in enumerate(zip(suspects, stated, strict=True), 1):
            sums = np.append(np.abs(running - running[place]), running[-1])
            sizes = np.append(np.abs(counts - counts[place]), counts[-1])
            # A sheet adds up exact values, and saves them rounded.
            slack = np.clip((sizes + 1) / 2, 1e-4 * total, 0.005 * total)
            if total and (fits := (np.abs(sums - total) <= slack) & (sizes > 0)).any():
                found[at] = int(sizes[fits].max()), bool(fits[-1])
    return found


def _number(cell: Cell, mark: str) -> float | None:
    if (value := parse(cell, mark)) is not None:
        return value
    amount = amount_in(cell)
    value = parse(amount.figure, mark)
    return None if value is None else value * amount.factor
