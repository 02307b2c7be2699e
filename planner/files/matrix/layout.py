"""Which part of a distance table plays which role, and what else could."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from planner.files.read_options import ReadOptions
from planner.files.tabular.names import given_column
from planner.files.tabular.table import Source

SIDES = ("demand", "site")
# In place of a column's name: the ids along the top of a grid; and rows or columns that have no ids.
HEADER, ROWS, COLUMNS = GRID_PARTS = ("header", "rows", "columns")


@dataclass
class Layout:
    """Filled in as the reading goes, so that the window can show it even after an error."""

    choices: dict[str, list[str]] = field(default_factory=dict)
    """For ``demand``, ``site`` and ``distance``: what ``matrix_<role>_column`` can be."""
    roles: dict[str, str] = field(default_factory=dict)
    """The choice in use. A grid has no ``distance``, unless the file holds several."""
    is_long: bool = False

    def offer(self, ends: Sequence[str], distances: Sequence[str]) -> None:
        self.choices = {"demand": list(ends), "site": list(ends), "distance": list(distances)}


def grid_parts_given(names: Sequence[str], options: ReadOptions) -> dict[str, str]:
    """The side that the user gave to any of ``GRID_PARTS``. A column of that name comes first."""
    taken = {name.casefold() for name in names}
    asked = {(options.column(f"matrix_{side}") or "").casefold(): side for side in SIDES}
    return {part: side for part, side in asked.items() if part in GRID_PARTS and part not in taken}


def ends_given(names: Sequence[str], options: ReadOptions, source: Source) -> dict[str, str]:
    """The side that the user gave to each column or part of a grid."""
    ends = grid_parts_given(names, options)
    for side in SIDES:
        if side not in ends.values() and (name := given_column(f"matrix_{side}", names, options, source)):
            ends[name] = side
    if len(ends) == 1 and options.matrix_demand_column == options.matrix_site_column:
        raise source.error(
            f"{options.matrix_site_column!r} cannot be both the demand points and the sites. "
            "Change --matrix-demand-column or --matrix-site-column."
        )
    return ends
