"""Addresses from the user's own Nominatim server."""

import contextlib
import hashlib
import json
import re
import sqlite3
import time
import unicodedata
from collections.abc import Sequence
from typing import Any
from urllib.parse import unquote, urlsplit

import numpy as np

from planner.about import USER_AGENT
from planner.errors import DownloadError, InputError
from planner.geocoding.records import Match, Query
from planner.network.geometry.great_circle import great_circle_metres
from planner.network.osm.servers import Servers
from planner.network.osm.streets import plain_text
from planner.paths import cache_folder
from planner.progress import SILENT, Monitor

CACHE_DAYS = 30
MOST_RESULTS = 5
TIMEOUT_SECONDS = 30
PUBLIC_DOMAINS = ("openstreetmap.org", "openstreetmap.net", "openstreetmap.com", "osm.org")
# Results this near each other are one place, such as a building and its shop, or two pieces of a street.
_SAME_METRES = {"address": 150, "street": 1000, "postcode": 5000, "town": 10_000}
_FIRST_TOWN_RANK, _FIRST_STREET_RANK, _FIRST_HOUSE_RANK = 12, 26, 28
_REMEDY = "Check the geocoder's address, or leave it out to locate the rows offline."


def search(queries: Sequence[Query], server: str, monitor: Monitor = SILENT) -> list[tuple[Match, ...]]:
    """For each query: no match, one that is sure, or several. Each answer is kept as it comes, for 30 days.

    Raises:
        InputError: The server's address is not valid, or is OpenStreetMap's public one.
        DownloadError: The server could not be reached, or is not Nominatim.
        CancelledError: The monitor cancelled the work.
    """
    servers = own_server(server)
    texts = [
        ", ".join(filter(None, (" ".join(cell.split()) for cell in _in_order(query)))) for query in queries
    ]
    distinct = [text for text in dict.fromkeys(texts) if text]
    found: dict[str, tuple[Match, ...]] = {"": ()}
    stage = f"Asking {urlsplit(servers.nominatim_url).hostname} for addresses"
    with contextlib.closing(_Cache(servers.nominatim_url)) as cache:
        for number, text in enumerate(distinct):
            monitor.raise_if_cancelled()
            if (matches := _matches(cache.get(text))) is None:
                answer = _ask(text, servers, monitor, f"{stage}: {number + 1:,} of {len(distinct):,}")
                if (matches := _matches(answer)) is None:
                    raise DownloadError(f"The geocoder did not answer as Nominatim does. {_REMEDY}")
                cache.put(text, answer)
            found[text] = matches
    return [found[text] for text in texts]


def own_server(server: str) -> Servers:
    """Refuses the public server by its name alone, before anything is looked up or sent."""
    # Every reading of the address counts: libraries differ on backslashes, escapes and wide letters.
    plain = unicodedata.normalize("NFKC", unquote(server)).casefold().replace("。", ".")
    plain = "".join(letter for letter in plain if unicodedata.category(letter)[0] not in "CM")
    authority = re.split(r"[/?#]", re.sub(r"^\s*(?:[a-z]+:(?=[/\\]))?[/\\]*", "", plain))[0]
    for host in re.split(r"[@:\\\s]", authority):
        if f".{host.rstrip('.')}".endswith(tuple(f".{domain}" for domain in PUBLIC_DOMAINS)):
            raise InputError(
                "OpenStreetMap's public Nominatim is never used for lists: it runs on donations, its usage "
                "policy limits bulk geocoding, and it would be sent your customers' addresses. "
                "Give your own Nominatim server, or open an extract of the area to locate the rows offline."
            )
    return Servers(nominatim_url=server, timeout=TIMEOUT_SECONDS)


def _in_order(query: Query) -> tuple[str, ...]:
    return query.address, query.city, query.state, query.postcode, query.country


def _ask(text: str, servers: Servers, monitor: Monitor, stage: str) -> Any:
    from planner.network.osm.http import fetch_json

    try:
        return fetch_json(
            "GET",
            f"{servers.nominatim_url}/search",
            servers,
            monitor,
            stage,
            params={"q": text, "format": "jsonv2", "limit": MOST_RESULTS},
            headers={"User-Agent": USER_AGENT},
            allow_redirects=False,  # one could lead to the public server
        )
    except DownloadError as error:
        # The remedy that it gives is for a download of roads.
        raise DownloadError(f"The geocoder {str(error).partition('. ')[0]}. {_REMEDY}") from None


def _matches(answer: Any) -> tuple[Match, ...] | None:
    """The most exact results, each place once. None if the answer is not Nominatim's."""
    if not isinstance(answer, list):
        return None
    try:
        found = [
            Match(float(one["lon"]), float(one["lat"]), kind, plain_text(str(one["display_name"])))
            for one in answer
            if (kind := _kind(one))
        ]
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError):
        return None
    if not all(abs(one.lon) <= 180 and abs(one.lat) <= 90 for one in found):
        return None
    kept: list[Match] = []
    finest = min((one.located_by for one in found), key=list(_SAME_METRES).index, default="")
    for one in (one for one in found if one.located_by == finest):
        metres = [great_circle_metres(np.array(one[:2]), np.array(other[:2])) for other in kept]
        if min(metres, default=np.inf) > _SAME_METRES[one.located_by]:
            kept.append(one)
    return tuple(kept)


def _kind(result: dict[str, Any]) -> str:
    """Empty for a state or a country, whose middle is no place for a row."""
    if result.get("type") in ("postcode", "postal_code"):
        return "postcode"
    rank = int(result["place_rank"])
    if rank >= _FIRST_STREET_RANK:
        return "address" if rank >= _FIRST_HOUSE_RANK else "street"
    # Berlin has the rank of a state.
    is_town = rank > _FIRST_TOWN_RANK or result.get("addresstype") in ("city", "town")
    return "town" if is_town else ""


class _Cache:
    """A damaged file or a full disk must not stop a search. A row's text is kept only as its hash."""

    def __init__(self, url: str) -> None:
        self._url, self._database = url, None
        with contextlib.suppress(OSError, sqlite3.Error):
            cache_folder().mkdir(parents=True, exist_ok=True)
            self._database = sqlite3.connect(cache_folder() / "addresses.sqlite", isolation_level=None)
        self._run("PRAGMA synchronous = OFF")
        self._run("CREATE TABLE IF NOT EXISTS answers (key TEXT PRIMARY KEY, answer TEXT, second REAL)")
        self._run("DELETE FROM answers WHERE second < ?", time.time() - CACHE_DAYS * 86_400)

    def get(self, text: str) -> Any:
        row = self._run("SELECT answer FROM answers WHERE key = ?", self._key(text))
        with contextlib.suppress(TypeError, ValueError):
            return json.loads(row[0])
        return None

    def put(self, text: str, answer: Any) -> None:
        self._run("REPLACE INTO answers VALUES (?, ?, ?)", self._key(text), json.dumps(answer), time.time())

    def close(self) -> None:
        if self._database:
            self._database.close()

    def _key(self, text: str) -> str:
        return hashlib.sha256(f"{self._url}\n{text}".encode(errors="replace")).hexdigest()

    def _run(self, statement: str, *values: object) -> Any:
        with contextlib.suppress(sqlite3.Error):
            return self._database and self._database.execute(statement, values).fetchone()
        return None
