"""The columns of a table as numbers, weights, statuses and the user's own values."""

import re
from collections.abc import Sequence

import numpy as np

from planner.arrays import Floats
from planner.files.read_options import NO_COLUMN, ReadOptions
from planner.files.tabular.names import key_of, named_for
from planner.files.tabular.numbers import NumberReader, common_mark, parse
from planner.files.tabular.table import Table, filled, is_blank, text_of, tidied
from planner.study.layers import Cell

_STATUS_WORDS = {
    "candidate": ("", "candidate", "optional", "potential"),
    "required": ("required", "mandatory", "existing"),
    "forbidden": ("forbidden", "excluded", "prohibited"),
}
_STATUS_OF = {word: status for status, words in _STATUS_WORDS.items() for word in words}
_UNLIMITED = ("inf", "infinity", "unlimited", "∞")
# No leading zero, plus sign or sixteenth whole digit: those belong to codes, which stay text.
_QUANTITY = {
    mark: re.compile(rf"-?(0|[1-9][0-9]{{0,14}})([{mark}][0-9]+([eE][+-]?[0-9]{{1,2}})?)?") for mark in ".,"
}
_SAMPLE_ROWS = 200


class Values:
    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table = table
        lists = {*named_for("weights", table.columns), options.weights_column}
        samples = [cells[:_SAMPLE_ROWS] for name, cells in table.columns.items() if name not in lists]
        file_mark = common_mark(cell for cells in samples for cell in cells)
        self._reader = NumberReader(table.source, options.decimal, file_mark)
        self._mark = options.decimal or file_mark or "."

    def numbers(self, name: str, *, required: bool = False, cells: Sequence[Cell] | None = None) -> Floats:
        """NaN for an empty cell, unless one is required. ``cells`` stands in for the column's own."""
        table = self.table
        cells = table.columns[name] if cells is None else cells
        numbers, bad = self._reader.read(cells, lambda at: f"column {name!r}, {table.rows([at])}")
        if bad:
            raise table.source.error(
                f"column {name!r} has something other than a number in {table.rows(bad, cells)}. "
                f"Write the number alone{'' if required else ', or leave the cell empty'}."
            )
        if required and (empty := np.flatnonzero(np.isnan(numbers)).tolist()):
            raise table.source.error(
                f"column {name!r} is empty in {table.rows(empty)}. Fill it in, or delete the row."
            )
        return numbers

    def capacities(self, name: str) -> Floats:
        cells = self.table.columns[name]
        return self.numbers(name, cells=["" if text_of(one).lower() in _UNLIMITED else one for one in cells])

    def probabilities(self, name: str) -> Floats:
        """Shares of 1, from 0.05 or 5 %."""
        cells = self.table.columns[name]
        stored = [cell for cell in cells if isinstance(cell, float)]
        # A workbook holds 0.05 both for a cell that shows 5% and for one that shows 0.05.
        if "%" in name and self.table.row_noun == "row" and 0 < max(stored, default=0) < 1:
            raise self.table.source.error(
                f"{max(stored):g} in column {name!r} could be {100 * max(stored):g} % or {max(stored):g} %. "
                "Take the % out of the column's name, and write 5 % as 5% or 0.05."
            )
        in_percent = [text_of(cell).endswith("%") or "%" in name for cell in cells]
        bare = [tidied(cell).removesuffix("%") if isinstance(cell, str) else cell for cell in cells]
        return self.numbers(name, cells=bare) / np.where(in_percent, 100, 1)

    def statuses(self, name: str) -> list[str]:
        cells = self.table.columns[name]
        words = [key_of(text) or text for text in map(text_of, cells)]
        if bad := [at for at, word in enumerate(words) if word not in _STATUS_OF]:
            raise self.table.source.error(
                f"column {name!r} has an unknown status in {self.table.rows(bad, cells)}. Use candidate, "
                f"required or forbidden; if the column means something else, use --status-column {NO_COLUMN}."
            )
        for word in dict.fromkeys(words):
            if word and word not in _STATUS_WORDS:
                self.table.source.note(f"the status {word!r} was taken to mean {_STATUS_OF[word]}.")
        return [_STATUS_OF[word] for word in words]

    def rank_weights(self, name: str) -> list[tuple[float, ...]]:
        cells = self.table.columns[name]
        weights_of = {cell: self._parse_weights(cell) for cell in set(cells)}
        if bad := [at for at, cell in enumerate(cells) if weights_of[cell] is None]:
            raise self.table.source.error(
                f"column {name!r} is not a list of weights in {self.table.rows(bad, cells)}. Write one for "
                f"each rank, as in 1 0.3; if it means something else, use --weights-column {NO_COLUMN}."
            )
        return [weights_of[cell] or () for cell in cells]

    def _parse_weights(self, cell: Cell) -> tuple[float, ...] | None:
        text = text_of(cell).strip("[]()")
        commas_separate = "." in text or not (self._mark == "," or re.search(r"[;|/]|\d\s+\d", text))
        words = re.split(r"[;|/\s,]+" if commas_separate else r",?[;|/\s]+", text)
        weights = [parse(word.replace(",", "."), ".") for word in words if word]
        return None if None in weights else tuple(weight or 0.0 for weight in weights)

    def carried(self, name: str) -> list[Cell]:
        """A column of the user's own: numbers where every cell of a text file is one, else as it is."""
        cells = self.table.columns[name]
        kept = [None if is_blank(one) else tidied(one) if isinstance(one, str) else one for one in cells]
        said = filled(kept)
        if self.table.source.delimiter and all(_QUANTITY[self._mark].fullmatch(str(one)) for one in said):
            kind = float if any(self._mark in str(one) for one in said) else int
            return [None if one is None else kind(str(one).replace(",", ".")) for one in kept]
        is_from_workbook = self.table.row_noun == "row"
        if is_from_workbook and all(
            isinstance(one, float) and one.is_integer() and abs(one) < 1e15 for one in said
        ):
            return [None if one is None else int(one) for one in kept]
        return kept
