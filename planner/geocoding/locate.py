"""Coordinates for rows that name their place."""

from collections.abc import Callable, Iterator, Sequence
from operator import itemgetter

import numpy as np

from planner.arrays import Ints
from planner.geocoding import nominatim
from planner.geocoding.addresses import locate_addresses
from planner.geocoding.bulk import uncollected
from planner.geocoding.cells import has_street, without_street
from planner.geocoding.gazetteer import Gazetteer
from planner.geocoding.index_file import index_path
from planner.geocoding.like_named_streets import settled_by_other_rows
from planner.geocoding.locating_notes import guess_notes, precision_notes
from planner.geocoding.records import Doubt, Locations, Match, Query
from planner.geocoding.scopes import Scopes
from planner.geocoding.towns import CREDIT
from planner.geocoding.verdicts import Guess, Verdict, refined, verdicts
from planner.network.network import OSM_CREDIT, Network
from planner.progress import SILENT, Monitor

Search = Callable[[Sequence[Query]], list[tuple[Match, ...]]]
_NOWHERE = Match(np.nan, np.nan, "", "")


@uncollected()
def locate(
    queries: Sequence[Query],
    *,
    country: str | None = None,
    gazetteer: Gazetteer | None = None,
    network: Network | None = None,
    server: str | None = None,
    monitor: Monitor = SILENT,
) -> Locations:
    """Place each row by its address, or else its street, postcode or town. The rows' order does not count.

    ``country`` holds for rows that state none. Addresses are looked up in the ``network``, and then on the
    Nominatim ``server``.
    """
    if server:
        nominatim.own_server(server)
    if not index_path().exists():
        monitor.report("Listing the world's towns, once")
    numbers: dict[Query, int] = {}
    query_of = np.array([numbers.setdefault(query, len(numbers)) for query in queries], dtype=int)
    distinct = list(numbers)
    shorter = [without_street(query) for query in distinct]
    places = sorted(set(shorter))
    place_of = list(map({place: at for at, place in enumerate(places)}.__getitem__, shorter))
    coarse = verdicts(places, Scopes(country), gazetteer, network, monitor)
    found, credits = [coarse[at] for at in place_of], [CREDIT, gazetteer.credit if gazetteer else ""]
    has_address = list(map(has_street, distinct, shorter))
    for search, credit, is_offline in _searches(network, server, monitor):
        # The extract knows a street by its name alone, with no number or word such as Street.
        may_be = [
            one or (is_offline and bool(query.address))
            for one, query in zip(has_address, distinct, strict=True)
        ]
        asked = [at for at, one in enumerate(found) if _could_be_finer(distinct[at], may_be[at], one)]
        answers = search(
            [distinct[at]._replace(country=distinct[at].country or country or "") for at in asked]
        )
        for at, answer in zip(asked, answers, strict=True):
            found[at] = refined(found[at], answer, checks_town=is_offline)
        credits += [credit] * any(answers)
    found, street_notes = settled_by_other_rows(distinct, found, np.bincount(query_of, minlength=len(found)))
    if network and network.kind == "roads" and network.addresses is None and any(has_address):
        street_notes.append(
            f"{network.name} has no house numbers stored with it, so an address is placed by its street "
            "at best. Open its OpenStreetMap extract again, or download its addresses."
        )

    matches = [verdict.match or _NOWHERE for verdict in found]
    lon, lat, located_by, labels = (
        np.fromiter(map(itemgetter(field), matches), kind, len(matches))[query_of]
        for field, kind in enumerate((float, float, object, object))
    )
    lonlat = np.column_stack([lon, lat])
    is_coarse = np.array([one is coarse[at] for one, at in zip(found, place_of, strict=True)], dtype=bool)

    def notes_on(told: Ints) -> tuple[str, ...]:
        asked, ways = query_of[told], located_by[told]
        counts = np.bincount(np.array(place_of, dtype=int)[asked[is_coarse[asked]]], minlength=len(places))
        fell_back = ways[np.array(has_address, dtype=bool)[asked]].tolist()
        return (
            *guess_notes(places, coarse, counts),
            *street_notes,
            *precision_notes(ways.tolist(), fell_back, lonlat),
        )

    return Locations(
        lonlat,
        located_by.tolist(),
        labels.tolist(),
        tuple(_doubts(distinct, found, query_of)),
        notes_on(np.arange(len(queries))),
        "; ".join(dict.fromkeys(filter(None, credits))),
        notes_on,
    )


def _searches(
    network: Network | None, server: str | None, monitor: Monitor
) -> Iterator[tuple[Search, str, bool]]:
    """Each source of street addresses, with its credit, and whether it is offline."""
    if network is not None:
        yield lambda queries: locate_addresses(queries, network, monitor), network.credit, True
    if server:
        yield lambda queries: nominatim.search(queries, server, monitor), OSM_CREDIT, False


def _could_be_finer(query: Query, has_address: bool, verdict: Verdict) -> bool:
    if verdict.match is None or verdict.guess in (Guess.SPELLING, Guess.ABROAD):
        return any(query)
    way = verdict.match.located_by
    return way not in ("address", "gazetteer") if has_address else way == "town" and bool(query.postcode)


def _doubts(distinct: list[Query], found: list[Verdict], query_of: Ints) -> Iterator[Doubt]:
    order, ends = np.argsort(query_of, kind="stable"), np.append(0, np.bincount(query_of).cumsum())
    for at in sorted((at for at, verdict in enumerate(found) if verdict.reason), key=distinct.__getitem__):
        yield Doubt(distinct[at], order[ends[at] : ends[at + 1]], found[at].reason, found[at].choices)
