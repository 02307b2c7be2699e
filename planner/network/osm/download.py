"""Roads, buildings and addresses from OpenStreetMap's servers. osmnx loads only when a server is asked."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from planner.errors import DownloadError, InputError
from planner.network.longitudes import bounds_of
from planner.network.network import OSM_CREDIT, Box, Network
from planner.network.osm.addresses import ADMIN_LEVELS, PLACE_KINDS, STREET_RELATIONS, AddressCollector
from planner.network.osm.areas import Estimate, Place, as_rings, box_place, estimate, study_area, with_margin
from planner.network.osm.elements import WAY_KEYS, WayCollector
from planner.network.osm.footprints import SITE_LAND_USES
from planner.network.osm.servers import NOMINATIM_POLICY, Servers
from planner.network.osm.tags import HIGHWAYS, MAIN_HIGHWAYS
from planner.network.osm.traffic_rules import TrafficRules
from planner.network.travel import Travel
from planner.progress import SILENT, Monitor

__all__ = [
    "NOMINATIM_POLICY",
    "Estimate",
    "Place",
    "Servers",
    "download_addresses",
    "download_buildings",
    "download_roads",
    "estimate_download",
    "find_place",
    "find_places",
]

MARGIN_METRES = 2000.0
MOST_BUILDING_KM2 = 1500
MOST_RESULTS = 10
_WITH_NODES = "(._;>;);out;"
_THEIR_RESTRICTIONS = 'rel(bw)["type"~"^restriction"];out;'
MAIN_ROADS_NOTE = "Only the main roads were downloaded. To use the others, download the area again."
Area = str | Box | Place
_ALL_ROADS = Travel()


def find_places(name: str, *, servers: Servers | None = None, monitor: Monitor = SILENT) -> list[Place]:
    """The best matches for a name, at least one; those with a boundary come first."""
    from planner.network.osm.overpass import search_places

    if not (name := " ".join(name.split())):
        raise InputError("Type the name of a place, such as a city and its country.")
    results = search_places(name, MOST_RESULTS, servers or Servers(), monitor)
    try:
        places = [_place(result) for result in sorted(results, key=lambda result: not _has_boundary(result))]
    except (KeyError, TypeError, ValueError, AttributeError, shapely.errors.ShapelyError):
        raise DownloadError(
            "The place search gave an answer that cannot be read. Check its address."
        ) from None
    if not places:
        raise InputError(
            f"No place called {name!r} was found. Check the spelling, add the country, or use a box."
        )
    return places


def find_place(name: str, *, servers: Servers | None = None, monitor: Monitor = SILENT) -> Place:
    return find_places(name, servers=servers, monitor=monitor)[0]


def estimate_download(
    area: Area,
    *,
    travel: Travel = _ALL_ROADS,
    margin: float = MARGIN_METRES,
    servers: Servers | None = None,
    monitor: Monitor = SILENT,
) -> Estimate:
    """Asks no server, except to find a place given by name."""
    return estimate(with_margin(_resolved(area, servers, monitor).outline, margin), travel.main_roads_only)


def download_roads(
    area: Area,
    *,
    travel: Travel = _ALL_ROADS,
    margin: float = MARGIN_METRES,
    servers: Servers | None = None,
    monitor: Monitor = SILENT,
) -> Network:
    """Download an area's roads from OpenStreetMap through Overpass. Answers are cached for 30 days.

    Args:
        area: A place name, which is sent to Nominatim for its best match; or a box of west, south, east and
            north in degrees.
        travel: Only its ``main_roads_only`` matters here.
        margin: Metres round the area to fetch too, so that routes may leave it.
        servers: Where to ask; None for ``Servers()``.
        monitor: Receives progress, and may cancel.

    Returns:
        The ways of every profile, with ferries and land for sites, but no buildings or addresses.

    Raises:
        InputError: The place is not found, the box or margin is not valid, or the area has no roads or is too
            large: over 25,000 km² with the margin, or 250,000 km² for main roads only.
        DownloadError: A server could not be reached, or gave no complete answer.
        CancelledError: The monitor cancelled the work.
    """
    place = _resolved(area, servers, monitor)
    polygons = with_margin(place.outline, margin)
    size = estimate(polygons, travel.main_roads_only)
    if size.too_large:
        raise InputError(f"{place.name}: {size}")
    monitor.report(f"{place.name}, {size}")

    def query(inside: str) -> str:
        highways = f"({'|'.join(MAIN_HIGHWAYS)})(_link)?" if travel.main_roads_only else "|".join(HIGHWAYS)
        ferries = f'way["route"="ferry"]{inside}->.ferries;node(w.ferries)->.landings;'
        approaches = 'way["highway"](around.landings:600);' if travel.main_roads_only else ""
        roads = f'way["highway"~"^({highways})$"]{inside};'
        land = f'way["landuse"~"^({"|".join(SITE_LAND_USES)})$"]{inside};'
        return f"{ferries}({roads}.ferries;{approaches}{land});{_WITH_NODES}{_THEIR_RESTRICTIONS}"

    ways = _fetch(polygons, query, place.name, "roads", servers or Servers(), monitor)
    monitor.report("Building the network")
    network = ways.network([MAIN_ROADS_NOTE] if travel.main_roads_only else [])
    # The few buildings that are also tagged as land use are not the area's buildings.
    return replace(network, area=as_rings(place.outline), buildings=np.empty((0, 3)))


def download_buildings(
    network: Network, *, servers: Servers | None = None, monitor: Monitor = SILENT
) -> Network:
    """Download the buildings of a network's area, which are several times the size of its roads.

    Args:
        network: Its area is that of its download, or else its bounds.
        servers: Where to ask; None for ``Servers()``.
        monitor: Receives progress, and may cancel.

    Returns:
        A copy of the network with these ``buildings``, and OpenStreetMap in its credit.

    Raises:
        InputError: The area is over 1,500 km².
        DownloadError: The server could not be reached, or gave no complete answer.
        CancelledError: The monitor cancelled the work.
    """
    polygons = _within_limit(network, "buildings", "Make demand from junctions or a grid")
    query = ('way["building"]{};' + _WITH_NODES).format
    buildings = _fetch(polygons, query, network.name, "buildings", servers or Servers(), monitor).buildings()
    return replace(network, buildings=buildings, credit=_with_osm_credit(network.credit))


def download_addresses(
    network: Network, *, servers: Servers | None = None, monitor: Monitor = SILENT
) -> Network:
    """Download the addresses, places and municipal boundaries of a network's area, to locate rows by.

    Only the area is sent to the server, never a row.

    Args:
        network: Its area is that of its download, or else its bounds.
        servers: Where to ask; None for ``Servers()``.
        monitor: Receives progress, and may cancel.

    Returns:
        A copy of the network with these ``addresses``, and OpenStreetMap in its credit.

    Raises:
        InputError: The area is over 1,500 km².
        DownloadError: The server could not be reached, or gave no complete answer.
        CancelledError: The monitor cancelled the work.
    """
    polygons = _within_limit(network, "addresses", "Locate the rows by street, postcode or town")

    def query(inside: str) -> str:
        kinds = (
            'nwr["addr:housenumber"]',
            'way["addr:interpolation"]',
            f'nw["place"~"^({"|".join(PLACE_KINDS)})$"]',
            f'rel["type"~"^({"|".join(STREET_RELATIONS)})$"]',
            f'rel["boundary"="administrative"]["admin_level"~"^({"|".join(ADMIN_LEVELS)})$"]',
        )
        return f"({''.join(f'{kind}{inside};' for kind in kinds)});{_WITH_NODES}"

    answers = _answers(polygons, query, "addresses", servers or Servers(), monitor)
    collector = AddressCollector()
    collector.add_elements(
        [*{(one["type"], one["id"]): one for answer in answers for one in answer}.values()]
    )
    return replace(network, addresses=collector.addresses(), credit=_with_osm_credit(network.credit))


def _within_limit(network: Network, what: str, remedy: str) -> list[Any]:
    polygons = with_margin(study_area(network), 0)
    if (km2 := estimate(polygons, main_roads_only=False).area_km2) > MOST_BUILDING_KM2:
        raise InputError(
            f"{km2:,.0f} km² is too large for a download of {what}: "
            f"the limit is {MOST_BUILDING_KM2:,} km². {remedy}, or open a local extract."
        )
    return polygons


def _with_osm_credit(credit: str) -> str:
    return credit if OSM_CREDIT in credit else f"{credit}; {OSM_CREDIT}".lstrip("; ")


def _answers(
    polygons: list[Any], query: Callable[[str], str], what: str, servers: Servers, monitor: Monitor
) -> Iterator[list[dict[str, Any]]]:
    """The elements of each piece of the area. One that lies in two pieces comes twice."""
    from planner.network.osm.overpass import query_overpass, split_for_overpass

    pieces = [corners for polygon in polygons for corners in split_for_overpass(polygon)]
    for number, corners in enumerate(pieces, 1):
        stage = f"Downloading {what}" + (f", part {number} of {len(pieces)}" if len(pieces) > 1 else "")
        elements = query_overpass(query(f'(poly:"{corners}")'), servers, monitor, stage)
        monitor.raise_if_cancelled()
        yield elements


def _fetch(
    polygons: list[Any], query: Callable[[str], str], name: str, what: str, servers: Servers, monitor: Monitor
) -> WayCollector:
    collector = WayCollector(name)
    seen: set[int] = set()
    for elements in _answers(polygons, query, what, servers, monitor):
        places = {one["id"]: (one["lon"], one["lat"]) for one in elements if one["type"] == "node"}
        ways = [one for one in elements if one["type"] == "way" and one["nodes"] and one["id"] not in seen]
        seen.update(way["id"] for way in ways)
        ids = [node for way in ways for node in way["nodes"]]
        _add_rules(elements, collector.rules)
        collector.add(
            np.array([way["id"] for way in ways]),
            [
                tuple((key, str(text)) for key, text in way.get("tags", {}).items() if key in WAY_KEYS)
                for way in ways
            ],
            np.array([len(way["nodes"]) for way in ways]),
            np.array(ids),
            np.array([places[node] for node in ids], dtype=float),
        )
    return collector


def _add_rules(elements: list[dict[str, Any]], rules: TrafficRules) -> None:
    for one in elements:
        if one["type"] == "way" or "tags" not in one:
            continue
        tags = {key: str(text) for key, text in one["tags"].items()}
        if one["type"] == "node":
            rules.add_node(one["id"], tags)
        elif one["type"] == "relation":
            members = [(member["type"][:1], member["ref"], member["role"]) for member in one["members"]]
            rules.add_relation(one["id"], tags, members)


def _resolved(area: Area, servers: Servers | None, monitor: Monitor) -> Place:
    if isinstance(area, str):
        return find_place(area, servers=servers, monitor=monitor)
    return area if isinstance(area, Place) else box_place(area)


def _has_boundary(result: dict[str, Any]) -> bool:
    """A city's station or airport has an outline too, but only a place's or a boundary's is preferred."""
    is_area = result.get("geojson", {}).get("type") in ("Polygon", "MultiPolygon")
    return is_area and result.get("class", "boundary") in ("boundary", "place")


def _place(result: dict[str, Any]) -> Place:
    south, north, west, east = map(float, result["boundingbox"])
    outline = (
        shapely.geometry.shape(result["geojson"]).buffer(0) if "geojson" in result else shapely.Polygon()
    )
    if outline.is_empty:
        outline = shapely.box(west, south, max(east, west + 1e-4), max(north, south + 1e-4))
    # Nominatim gives a place that crosses longitude 180 a box round the whole globe.
    if east - west > 180:
        west, _, east, _ = bounds_of(shapely.get_coordinates(outline))
    return Place(str(result.get("display_name", "Unnamed place")), (west, south, east, north), outline)
