"""One of the sites' own columns, read as the names of zones or regions."""

from planner.errors import InputError
from planner.study.layers import Cell
from planner.study.sites import Sites
from planner.wording import folded, listing

Labels = tuple[str | None, ...]
# "NA" is not here, as it may be North America.
NO_LABEL = ("", "-", "–", "none", "null", "<null>", "nan", "n/a", "#n/a", "no", "false")


def column_named(sites: Sites, name: str) -> str | None:
    """The column of that name, in any letter case."""
    alike = (one for one in sites.columns if folded(one) == folded(name))
    return name if name in sites.columns else next(alike, None)


def labels_in(sites: Sites, name: str, flag: str) -> Labels:
    """Values that differ only in letter case or outer spaces are one, spelt as the first is."""
    if (column := column_named(sites, name)) is None:
        remedy = f"Give {flag} one of {listing(map(repr, sites.columns), 30)}."
        raise InputError(
            f"{sites.name or 'The layer of sites'} has no spare column {name!r}. "
            + (remedy if sites.columns else f"Add one to the sites, and name it with {flag}.")
        )
    spellings: dict[str, str | None] = dict.fromkeys(NO_LABEL)
    return tuple(spellings.setdefault(folded(text), text) for text in map(_text, sites.columns[column]))


def _text(cell: Cell) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell).strip()
