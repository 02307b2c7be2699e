"""Street addresses, placed on the houses, streets and postcodes of a network."""

from collections.abc import Sequence

from planner.geocoding.records import Match, Query
from planner.network.network import Network
from planner.progress import SILENT, Monitor

BATCH_ROWS = 2000


def locate_addresses(
    queries: Sequence[Query], network: Network, monitor: Monitor = SILENT
) -> list[tuple[Match, ...]]:
    """For each query: no match, one that is sure, or several between which the row does not choose.

    A match is located by ``address``, ``street`` or ``postcode``; or by ``town``, for a place on the map.
    """
    if network.kind != "roads" or not queries:
        return [()] * len(queries)
    from planner.geocoding.streets.finder import Finder

    monitor.report("Locating addresses")
    finder, distinct = Finder(network), list(dict.fromkeys(queries))
    found: dict[Query, tuple[Match, ...]] = {}
    for start in range(0, len(distinct), BATCH_ROWS):
        monitor.raise_if_cancelled()
        monitor.report("Locating addresses", start / len(distinct))
        batch = distinct[start : start + BATCH_ROWS]
        found.update(zip(batch, finder.find(batch), strict=True))
    return [found[query] for query in queries]
