"""A bare list of places, whose first line was taken for a header."""

import re

from planner.files.layers.address_columns import Knows
from planner.files.read_options import ReadOptions
from planner.files.tabular.address_names import address_heading
from planner.files.tabular.headings import is_like_demand
from planner.files.tabular.names import roles_in
from planner.files.tabular.numbers import is_number
from planner.files.tabular.table import Table, filled, text_of
from planner.study.layers import Cell


def read_header_as_row(table: Table, layer: str, options: ReadOptions, knows: Knows) -> None:
    """If no heading is known and the first names a town, the texts of each line become one place."""
    if table.header is None:
        return
    number, header = table.header
    names = list(map(text_of, filled(header)))
    if roles_in(header, options) or any(address_heading(name) or is_like_demand(name) for name in names):
        return
    if any(re.fullmatch(r"(19|20)\d\d", name) for name in names[1:]):  # years, over their demand
        return
    if len(names) != len(table.columns) or not (
        words := [name for name in names if not is_number(name)] or names[:1]
    ):
        return
    if not len(table):
        if len(words) == len(names) and knows("city", words):
            table.columns, table.row_numbers = {"city": list(words)}, [number] * len(words)
            table.source.note(f"its one row was read as a list of {len(words)} towns.")
        return
    columns = [[name, *cells] for name, cells in zip(names, table.columns.values(), strict=True)]
    amounts = [cells for cells in columns if cells[0] not in words and not _are_postcodes(cells)]
    parts = [cells for cells in columns if not any(cells is one for one in amounts)]
    places = [", ".join(map(text_of, filled(cells))) for cells in zip(*parts, strict=True)]
    if not knows("city", places[:1]):
        return
    titles = (
        ["demand"]
        if layer == "demand" and len(amounts) == 1
        else [f"number {at + 1}" for at in range(len(amounts))]
    )
    table.columns = {
        "postcode" if is_number(places[0]) else "city": list(places),
        **dict(zip(titles, amounts, strict=True)),
    }
    table.row_numbers = [number, *table.row_numbers]
    table.source.note(
        f"it has no header, so row {number} ({places[0]!r}) was read as a place too"
        f"{', and the numbers as the demand' if titles == ['demand'] else ''}. "
        "To change that, add a row of names."
    )


def _are_postcodes(cells: list[Cell]) -> bool:
    """Five digits throughout could be amounts, were it not for a leading zero."""
    texts = list(map(text_of, filled(cells)))
    return all(re.fullmatch(r"\d{4,5}", text) for text in texts) and any(text[0] == "0" for text in texts)
