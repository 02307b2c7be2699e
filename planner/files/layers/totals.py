"""Rows of totals and subtotals, known by their sums and not by their labels alone."""

import re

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
    "zwischensumme|ergebnis|razem|totalt|toplam|итого|всего|[合总小][计計]"
)
_HAS_WORD = re.compile(rf"\b(?:{_WORD})\b")
_ONLY_WORD = re.compile(
    rf"(?:grand ?)?(?:{_WORD})(?: general| geral| demand| cost| population)?|overall|all|average|mean"
)
_MOST_ROWS = 5000  # more rows than this without a place are a fault of another kind


def leave_out_totals(table: Table, options: ReadOptions) -> None:
    if table.row_noun != "row" or len(table) < 2:
        return
    places = place_columns(table, options)
    ids = [*filter(is_id_name, named_for("id", table.columns)), *table.columns][:1]
    keys = places or ids
    bare = {at for at, cell in enumerate(table.columns[keys[0]]) if _is_no_place(cell)}
    bare = {at for at in bare if all(_is_no_place(table.columns[key][at]) for key in keys)}
    has_places = bool(places) and len(bare) < len(table)
    labels = {
        at: _labels(table, at) for at in sorted(_worded(table) | (bare if len(bare) < _MOST_ROWS else set()))
    }
    plain = {at for at, texts in labels.items() if any(map(_ONLY_WORD.fullmatch, texts))}
    worded = plain | {at for at, texts in labels.items() if any(map(_HAS_WORD.search, texts))}
    # A site may be called Total, or Total Lyon. It then has a place.
    suspects = sorted(at for at in labels if at in bare or at in plain or (at in worded and not has_places))
    if not suspects or len(suspects) == len(table):
        return
    parts = _parts_summed(table, suspects, places)
    nameless = {at for at in bare if is_blank(table.columns[ids[0]][at]) and not labels.get(at)}
    totals = {at for at in parts if parts[at] > 1 and (at in worded or at in nameless)}
    if has_places:
        totals |= (plain | worded.intersection(parts)) & bare
    # One sum under a plain name may be a place that lacks its coordinates. A sum after every group is not.
    if len(parts) == len(suspects) and sum(count > 1 for count in parts.values()) > 1:
        totals |= bare.intersection(parts)
    if totals and not has_places:
        totals |= (worded - plain).intersection(parts)  # the subtotal of a group of one
    if totals and len(totals) < len(table):
        several = len(totals) > 1
        table.source.note(
            f"{table.rows(sorted(totals))} {'were' if several else 'was'} left out as "
            f"{'totals' if several else 'a total'} of other rows."
        )
        table.leave_out(totals)


def _is_no_place(cell: Cell) -> bool:
    """A label such as Total is often typed next to its figure, in a column of coordinates."""
    if not isinstance(cell, str):
        return cell is None
    return cell.strip() in ("", "-") or (cell[-1] > "9" and bool(_ONLY_WORD.fullmatch(words_of(cell))))


def _worded(table: Table) -> set[int]:
    """The rows that have a word for totals anywhere."""
    found: set[int] = set()
    for cells in table.columns.values():
        if _HAS_WORD.search(
            " ".join(cell for cell in set(cells) if isinstance(cell, str)).lower().replace("_", " ")
        ):
            found.update(
                at for at, cell in enumerate(cells) if _HAS_WORD.search(str(cell).lower().replace("_", " "))
            )
    return found


def _labels(table: Table, at: int) -> list[str]:
    cells = filled([cells[at] for cells in table.columns.values()])
    texts = [text_of(cell) for cell in cells if _number(cell, ".") is None and _number(cell, ",") is None]
    return list(filter(None, map(words_of, texts)))


def _parts_summed(table: Table, suspects: list[int], places: list[str]) -> dict[int, int]:
    """For each suspect that is the sum of a run of other rows next to it, how many rows those are."""
    parts: dict[int, int] = {}
    for name, cells in table.columns.items():
        if name in places or not any(_number(cells[at], mark) for at in suspects for mark in ".,"):
            continue
        for mark in ".,":
            values = np.array([_number(cell, mark) or 0.0 for cell in cells])
            for at, count in _sums(values, suspects).items():
                parts[at] = max(count, parts.get(at, 0))
    return parts


def _sums(values: Floats, suspects: list[int]) -> dict[int, int]:
    """A run starts at the top or at another suspect and ends at this one, or the other way round."""
    stated, values = values[suspects], values.copy()
    values[suspects] = 0
    edges = np.array([0, *suspects, len(values)])
    with np.errstate(all="ignore"):
        running = np.concatenate([[0], values.cumsum()])[edges]
        counts = np.concatenate([[0], (values != 0).cumsum()])[edges]
        found = {}
        for place, (at, total) in enumerate(zip(suspects, stated, strict=True), 1):
            sums, sizes = np.abs(running - running[place]), np.abs(counts - counts[place])
            sums, sizes = np.append(sums, running[-1]), np.append(sizes, counts[-1])
            fits = (np.abs(sums - abs(total)) <= 1e-4 * abs(total)) & (sizes > 0)
            if total and fits.any():
                found[at] = int(sizes[fits].max())
    return found


def _number(cell: Cell, mark: str) -> float | None:
    if (value := parse(cell, mark)) is not None:
        return value
    amount = amount_in(cell)
    value = parse(amount.figure, mark)
    return None if value is None else value * amount.factor
