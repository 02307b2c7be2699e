"""Coordinates for rows that name their place."""

from collections.abc import Callable, Iterator, Sequence
from operator import is_, itemgetter

import numpy as np

from planner.arrays import Ints
from planner.geocoding import nominatim
from planner.geocoding.addresses import AddressSearch
from planner.geocoding.bulk import distinct_of, uncollected
from planner.geocoding.cells import Cells, from_postcode, has_street, without_street
from planner.geocoding.choices import told_apart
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
    distinct, query_of = distinct_of(queries)
    shorter = list(map(without_street, distinct))
    has_address = list(map(has_street, distinct, shorter))
    searches = list(_searches(network, server, monitor))
    stated = (
        [query._replace(country=query.country or country) for query in distinct]
        if country and searches
        else distinct
    )
    if network is not None and (gazetteer is None or gazetteer.has_postcodes):
        # The words of a street that the extract has need not be tried as towns.
        asked = [at for at, query in enumerate(distinct) if query.address and not query.city]
        for at, answer in zip(asked, searches[0][0]([stated[at] for at in asked]), strict=True):
            if len(answer) == 1 and answer[0].located_by in ("address", "street"):
                shorter[at] = from_postcode(shorter[at])
    places, place_of = _in_order(shorter)
    coarse = verdicts(places, Scopes(country), gazetteer, network, monitor)
    found, verdict_of, street_notes = coarse, place_of, list[str]()
    credits, is_coarse = [CREDIT, gazetteer.credit if gazetteer else ""], np.ones(len(distinct), dtype=bool)
    if searches:
        before = [coarse[at] for at in place_of.tolist()]
        found, verdict_of = before.copy(), np.arange(len(distinct))
        for search, credit, is_offline in searches:
            # The extract knows a street by its name alone, with no number or word such as Street.
            asked = [
                at
                for at, query in enumerate(distinct)
                if _could_be_finer(query, has_address[at] or (is_offline and bool(query.address)), found[at])
            ]
            answers = search([stated[at] for at in asked])
            for at, answer in zip(asked, answers, strict=True):
                found[at] = refined(found[at], answer, checks_town=is_offline)
            credits += [credit] * any(answers)
        found, street_notes = settled_by_other_rows(distinct, found, np.bincount(query_of))
        is_coarse = np.fromiter(map(is_, found, before), bool)
    if network and network.kind == "roads" and network.addresses is None and any(has_address):
        street_notes.append(
            f"{network.name} has no house numbers stored with it, so an address is placed by its street "
            "at best. Open its OpenStreetMap extract again, or download its addresses."
        )

    matches = [verdict.match or _NOWHERE for verdict in found]
    lon, lat, located_by, labels = (
        np.fromiter(map(itemgetter(field), matches), kind, len(matches))[verdict_of[query_of]]
        for field, kind in enumerate((float, float, object, object))
    )
    lonlat = np.column_stack([lon, lat])

    def notes_on(told: Ints) -> tuple[str, ...]:
        asked, ways = query_of[told], located_by[told]
        counts = np.bincount(place_of[asked[is_coarse[asked]]], minlength=len(places))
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
        tuple(_doubts(distinct, query_of, found, verdict_of)),
        notes_on(np.arange(len(queries))),
        "; ".join(dict.fromkeys(filter(None, credits))),
        notes_on,
    )


def _searches(
    network: Network | None, server: str | None, monitor: Monitor
) -> Iterator[tuple[Search, str, bool]]:
    """Each source of street addresses, with its credit, and whether it is offline."""
    if network is not None:
        yield AddressSearch(network, monitor), network.credit, True
    if server:
        yield lambda queries: nominatim.search(queries, server, monitor), OSM_CREDIT, False


def _could_be_finer(query: Query, has_address: bool, verdict: Verdict) -> bool:
    if verdict.match is None or verdict.guess in (Guess.SPELLING, Guess.ABROAD):
        return any(query)
    way = verdict.match.located_by
    return way not in ("address", "gazetteer") if has_address else way == "town" and bool(query.postcode)


def _in_order(cells: list[Cells]) -> tuple[list[Cells], Ints]:
    """Each once, sorted so that the rows' order cannot count; and the position there of each."""
    places, place_of = distinct_of(cells)
    order = _sorting(places)
    return [places[at] for at in order], np.argsort(np.array(order, dtype=int))[place_of]


def _sorting(rows: Sequence[tuple[str, ...]]) -> list[int]:
    """Texts are compared several times faster than tuples of them."""
    return sorted(range(len(rows)), key=list(map("\0".join, rows)).__getitem__)


def _doubts(distinct: list[Query], query_of: Ints, found: list[Verdict], verdict_of: Ints) -> Iterator[Doubt]:
    is_doubt = np.array([bool(verdict.reason) for verdict in found], dtype=bool)[verdict_of]
    doubted, rows = np.flatnonzero(is_doubt), np.flatnonzero(is_doubt[query_of])
    rows = rows[np.argsort(query_of[rows], kind="stable")]
    ends = [0, *np.bincount(query_of)[doubted].cumsum().tolist()]
    queries, own = [distinct[at] for at in doubted.tolist()], verdict_of[doubted].tolist()
    for at in _sorting(queries):
        yield Doubt(
            queries[at],
            rows[ends[at] : ends[at + 1]],
            found[own[at]].reason,
            told_apart(found[own[at]].choices),
        )
