"""Coordinates for rows that name their place."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from planner.geocoding.gazetteer import Gazetteer
from planner.geocoding.records import Doubt, Locations, Match, Query
from planner.geocoding.text import folded_name
from planner.geocoding.towns import CREDIT, towns
from planner.network.network import Network
from planner.progress import SILENT, Monitor


def locate(
    queries: Sequence[Query],
    *,
    country: str | None = None,
    gazetteer: Gazetteer | None = None,
    network: Network | None = None,
    server: str | None = None,
    monitor: Monitor = SILENT,
) -> Locations:
    """Place each row whose town's name is unique, or far more prominent than its namesakes."""
    table, named, rows_of = towns(), defaultdict(list), defaultdict(list)
    for town in range(len(table)):
        for name in {table.name(town), table._names[town], table.name(town).replace(" City", "")[:-3]}:
            named[folded_name(name)].append(town)
    for row, query in enumerate(queries):
        rows_of[query].append(row)
    lonlat, doubts = np.full((len(queries), 2), np.nan), []
    located_by, labels = [""] * len(queries), [""] * len(queries)
    for query, rows in rows_of.items():
        monitor.raise_if_cancelled()
        found = named[folded_name(f"{query.city or query.address} {query.state}")]
        found = [one for one in found if (query.country or country or "") in ("", table.country(one))]
        matches = tuple(
            Match(table.lonlat[one, 0], table.lonlat[one, 1], "town", table.label(one)) for one in found
        )
        if len(found) == 1 or (found and table.population[found[0]] > 10 * table.population[found[1]]):
            for row in rows:
                lonlat[row], located_by[row], labels[row] = matches[0][:2], "town", matches[0].label
        else:
            reason = f"there are {len(found)} towns of that name" if found else "no town has that name"
            doubts.append(Doubt(query, np.array(rows), reason, matches))
    return Locations(lonlat, located_by, labels, tuple(doubts), (), CREDIT)
