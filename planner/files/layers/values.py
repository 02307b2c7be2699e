"""The columns of a table as numbers, weights, statuses and the user's own values."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from planner.arrays import Floats
from planner.files.layers.amounts import Amount, amount_in, has_words, is_money
from planner.files.layers.statuses import read_statuses
from planner.files.read_options import NO_COLUMN, ReadOptions
from planner.files.tabular.headings import says_money, words_of
from planner.files.tabular.names import named_for
from planner.files.tabular.numbers import NumberReader, common_mark, is_number, parse, points_group
from planner.files.tabular.table import Percentage, Table, filled, text_of, tidied
from planner.study.layers import Cell
from planner.wording import listing

_UNLIMITED = re.compile(
    r"\+?inf(inity|inite)?|∞|unlimited|no (limit|max)|un(capped|capacitated|bounded|constrained)",
    re.IGNORECASE,
)
_UNSTATED = re.compile(r"n[/.]a\.?|na|nan|null|tb[cd]|unknown|\?+", re.IGNORECASE)
_DASHES = ("-", "–", "—")  # the accounting format's zero
# No leading zero, plus sign or sixteenth whole digit: those belong to codes, which stay text.
_QUANTITY = {
    mark: re.compile(rf"-?(0|[1-9][0-9]{{0,14}})([{mark}][0-9]+([eE][+-]?[0-9]{{1,2}})?)?") for mark in ".,"
}
_SAMPLE_ROWS = 200


def is_unlimited(cell: Cell) -> bool:
    return isinstance(cell, str) and _UNLIMITED.fullmatch(text_of(cell)) is not None


class Values:
    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table, self._options = table, options
        lists = {*named_for("weights", table.columns), options.weights_column}
        axes = {*named_for("lon", table.columns), *named_for("lat", table.columns)}
        axes.update(filter(None, (options.lon_column, options.lat_column)))
        samples = {name: cells[:_SAMPLE_ROWS] for name, cells in table.columns.items() if name not in lists}
        figures = [cells for name, cells in samples.items() if name not in axes]
        own_mark = common_mark(cell for cells in figures for cell in cells)
        file_mark = common_mark(cell for cells in samples.values() for cell in cells)
        self._reader = NumberReader(
            table.source,
            options.decimal,
            file_mark or own_mark,
            reads_whole_columns=True,
            only_places_show_mark=own_mark is None,
            expects_thousands=any(map(points_group, figures)),
        )
        self._reader_of_small = replace(self._reader, reads_whole_columns=False)
        self._mark = options.decimal or file_mark or "."

    def of(self, role: str, name: str) -> Any:
        """A column's values, as its role needs them."""
        match role:
            case "status":
                return read_statuses(self.table, name, self._options)
            case "weights":
                return self.rank_weights(name)
            case "failure":
                return self._probabilities(name)
            case "requirement":
                return self.numbers(name, is_small=True)
        return self._amounts(name, role)

    def numbers(
        self,
        name: str,
        *,
        required: bool = False,
        cells: Sequence[Cell] | None = None,
        is_small: bool = False,
    ) -> Floats:
        """NaN for an empty cell, unless one is required.

        ``cells`` stands in for the column's own. In a column that ``is_small``, no point marks thousands.
        """
        cells = self.table.columns[name] if cells is None else cells
        return self._read(self._reader_of_small if is_small else self._reader, name, cells, required)

    def _read(self, reader: NumberReader, name: str, cells: Sequence[Cell], required: bool) -> Floats:
        table = self.table
        numbers, bad = reader.read(cells, lambda at: f"column {name!r}, {table.rows([at])}")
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

    def _amounts(self, name: str, role: str) -> Floats:
        table, cells, required = self.table, self.table.columns[name], role == "demand"
        if shared := sorted(set(table.shared.get(name, ())).intersection(table.row_numbers)):
            table.source.note(
                f"column {name!r} has merged cells, and each of rows {listing(shared, 5)} was given the "
                "whole value. If they share it, unmerge the cells and split it."
            )
        reader = self._reader_of_small if role == "handling" else self._reader
        if says_money(name) or any(map(is_money, cells[:_SAMPLE_ROWS])):
            reader = replace(reader, expects_thousands=True)
        if not has_words(cells):
            return self._read(reader, name, cells, required)
        if required and (dashes := [at for at, cell in enumerate(cells) if text_of(cell) in _DASHES]):
            table.source.note(f"column {name!r} has a dash in {table.rows(dashes)}, which was read as 0.")
            cells = ["0" if text_of(cell) in _DASHES else cell for cell in cells]
        if role == "capacity":
            cells = ["" if is_unlimited(cell) else cell for cell in cells]
        amounts = list(map(amount_in, cells if required else self._without_unstated(name, cells)))
        self._check_units(name, amounts)
        figures = [one.figure for one in amounts]
        factors = np.array([one.factor for one in amounts])
        numbers = self._read(
            self._reader_of_small if (factors > 1).any() else reader, name, figures, required
        )
        # Rounded, since 1.1 * 1000 is not quite 1100.
        numbers[factors > 1] = np.round((numbers * factors)[factors > 1], 6)
        return numbers

    def _without_unstated(self, name: str, cells: Sequence[Cell]) -> Sequence[Cell]:
        unstated = {at for at, cell in enumerate(cells) if _UNSTATED.fullmatch(text_of(cell))}
        if unstated:
            self.table.source.note(
                f"column {name!r} has no number in {self.table.rows(sorted(unstated), cells)}, so the "
                "default applies there. Write one, or leave the cell empty."
            )
        return ["" if at in unstated else cell for at, cell in enumerate(cells)]

    def _check_units(self, name: str, amounts: list[Amount]) -> None:
        table, cells = self.table, self.table.columns[name]
        for units in ([one.unit for one in amounts], [one.per for one in amounts]):
            examples = sorted(units.index(unit) for unit in set(units) - {""})
            if len(examples) > 1:
                mixed = f"column {name!r} mixes units in {table.rows(examples, cells)}"
                if not all(is_number(cells[at]) for at in examples):
                    raise table.source.error(f"{mixed}. Convert them to one.")
                table.source.note(f"{mixed}, which were not converted. Write them in one currency.")

    def _probabilities(self, name: str) -> Floats:
        """Shares of 1, from 0.05 or 5 %."""
        cells = self._without_unstated(name, self.table.columns[name])
        says_percent = "%" in name or bool(re.search(r"\b(pct|percent)\b", words_of(name)))
        is_share = [isinstance(cell, Percentage) and cell <= 1 for cell in cells]
        stored = [
            cell for cell, share in zip(cells, is_share, strict=True) if isinstance(cell, float) and not share
        ]
        # People type 0.05 under such a heading both for 5 % and for 0.05 %.
        if says_percent and self.table.row_noun == "row" and 0 < max(stored, default=0) < 1:
            raise self.table.source.error(
                f"{max(stored):g} in column {name!r} could be {100 * max(stored):g} % or {max(stored):g} %. "
                "Take the % out of the column's name, and write 5 % as 5% or 0.05."
            )
        in_percent = [text_of(cell).endswith("%") or says_percent for cell in cells]
        bare = [tidied(cell).removesuffix("%") if isinstance(cell, str) else cell for cell in cells]
        return self.numbers(name, cells=bare, is_small=True) / np.where(
            np.array(in_percent) & ~np.array(is_share), 100, 1
        )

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
        kept = [tidied(one) or None if isinstance(one, str) else one for one in cells]
        kept = [float(one) if isinstance(one, Percentage) else one for one in kept]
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
