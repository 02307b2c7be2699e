"""The limit on the size of a table of all pairs."""

from planner.errors import InputError

MOST_PAIRS = 500_000_000


def check_pairs(points: int, sites: int) -> None:
    """Refuse a distance table before its memory is taken."""
    if points * sites > MOST_PAIRS:
        raise InputError(
            f"{points:,} demand points × {sites:,} sites would need a distance table of "
            f"{points * sites * 8 / 1e9:,.1f} GB; the limit is {MOST_PAIRS:,} pairs. "
            "Merge nearby demand points, or use fewer sites. "
            "A solve on roads or straight lines needs no table."
        )
