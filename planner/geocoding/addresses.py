"""Street addresses, placed on the houses, streets and postcodes of a network."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from planner.geocoding.records import Match, Query
from planner.network.network import Network
from planner.progress import SILENT, Monitor

if TYPE_CHECKING:
    from planner.geocoding.streets.finder import Finder

BATCH_ROWS = 2000


class AddressSearch:
    """Keeps the streets and its answers from one search to the next."""

    def __init__(self, network: Network, monitor: Monitor = SILENT) -> None:
        self._network, self._monitor = network, monitor
        self._found: dict[Query, tuple[Match, ...]] = {}

    def __call__(self, queries: Sequence[Query]) -> list[tuple[Match, ...]]:
        """For each query: no match, one that is sure, or several between which the row does not choose.

        A match is located by ``address``, ``street`` or ``postcode``; or by ``town``, for a place on the map.
        """
        if self._network.kind != "roads":
            return [()] * len(queries)
        new = [query for query in dict.fromkeys(queries) if query not in self._found]
        for start in range(0, len(new), BATCH_ROWS):
            self._monitor.raise_if_cancelled()
            self._monitor.report("Locating addresses", start / len(new))
            batch = new[start : start + BATCH_ROWS]
            self._found.update(zip(batch, self._finder.find(batch), strict=True))
        return [self._found[query] for query in queries]

    @cached_property
    def _finder(self) -> "Finder":
        from planner.geocoding.streets.finder import Finder

        return Finder(self._network)
