"""The sizes at which a study does without a table of all pairs, and at which it is refused."""

from planner.errors import InputError
from planner.solver.distances.limits import MOST_PAIRS

# Up to so many pairs, 400 MB, a study keeps a table. Past it, distances are measured on demand.
TABLE_PAIRS = 50_000_000
# With no table, memory grows with the points, and time with the sites that each has in reach.
MOST_POINTS = 2_000_000
MOST_PAIRS_ON_DEMAND = 20_000_000_000
# A greenfield search begins among so many places.
FIRST_PLACES = 1000


def keeps_table(points: int, sites: int) -> bool:
    return points * sites <= TABLE_PAIRS


def check_size(points: int, sites: int) -> None:
    """Refuse a study before anything is measured."""
    if points * sites > (MOST_PAIRS_ON_DEMAND if points <= MOST_POINTS else MOST_PAIRS):
        raise InputError(
            f"{points:,} demand points × {sites:,} sites are too many; the limit is {MOST_POINTS:,} demand "
            f"points and {MOST_PAIRS_ON_DEMAND:,} pairs. Merge nearby demand points, or use fewer sites."
        )
