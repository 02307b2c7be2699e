"""Overpass and Nominatim through osmnx, which splits areas, forms requests, paces searches and caches.

osmnx keeps its settings in globals, retries a busy server for ever, cannot be cancelled, replaces
``socket.getaddrinfo`` for the whole process and may ask 8.8.8.8 for addresses. So each request patches the
library under a lock, with our transport in place of its own, and puts everything back afterwards.
Those parts of osmnx are private, so ``pyproject.toml`` allows only the releases in which they were checked.
"""

import contextlib
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import requests
from osmnx import _http, _nominatim, _overpass, settings

from planner.about import USER_AGENT
from planner.errors import DownloadError
from planner.network.osm.http import fetch_json
from planner.network.osm.servers import Servers
from planner.network.osm.waiting import POLL_SECONDS
from planner.paths import cache_folder
from planner.progress import Monitor

CACHE_DAYS = 30
_lock = threading.Lock()


def search_places(name: str, most: int, servers: Servers, monitor: Monitor) -> list[Any]:
    with _patched_osmnx(servers, monitor, f"Searching for {name}", _check_search):
        return _nominatim._download_nominatim_element(name, limit=most)


def split_for_overpass(polygon: Any) -> list[str]:
    """The corners of each piece that is small enough for one query, in Overpass's notation."""
    return _overpass._make_overpass_polygon_coord_strs(polygon)


def query_overpass(query: str, servers: Servers, monitor: Monitor, stage: str) -> list[dict[str, Any]]:
    """The elements of a complete answer: every node of every way is among them."""
    with _patched_osmnx(servers, monitor, stage, _check_elements):
        answer = _overpass._overpass_request(
            OrderedDict(data=f"[out:json][timeout:{servers.timeout}];{query}")
        )
    elements: list[dict[str, Any]] = answer["elements"]
    return elements


@contextlib.contextmanager
def _patched_osmnx(
    servers: Servers, monitor: Monitor, stage: str, check: Callable[[Any], None]
) -> Iterator[None]:
    def sender(method: str) -> Callable[..., Any]:
        def send(url: str, *, timeout: float, **options: Any) -> Any:
            answer = fetch_json(method, url, servers, monitor, stage, **options)
            check(answer)  # before osmnx caches it
            return SimpleNamespace(url=url, status_code=200, ok=True, content=b"", json=lambda: answer)

        return send

    def cached(url: str) -> Any:
        if (answer := read_cache(url)) is not None:
            check(answer)
        return answer

    folder = cache_folder() / "downloads"
    transport = SimpleNamespace(Request=requests.Request, get=sender("GET"), post=sender("POST"))
    while not _lock.acquire(timeout=POLL_SECONDS):
        monitor.raise_if_cancelled()
    with contextlib.ExitStack() as stack:
        stack.callback(_lock.release)
        _forget_old_answers(folder)
        read_cache = _http._retrieve_from_cache
        replacements: dict[Any, dict[str, Any]] = {
            settings: {
                "overpass_url": servers.overpass_url,
                "nominatim_url": servers.nominatim_url,
                "overpass_rate_limit": False,  # a busy server says so in its answer, and the transport waits
                "http_user_agent": USER_AGENT,
                "http_referer": USER_AGENT,
                "use_cache": True,
                "cache_folder": folder,
                "requests_kwargs": {},
            },
            _overpass: {"requests": transport},
            _nominatim: {"requests": transport},
            _http: {
                "_config_dns": lambda url: None,
                "_retrieve_from_cache": _optional(cached),
                "_save_to_cache": _optional(_http._save_to_cache),
            },
        }
        for module, values in replacements.items():
            for name, value in values.items():
                stack.callback(setattr, module, name, getattr(module, name))
                setattr(module, name, value)
        yield


def _optional(use_cache: Callable[..., Any]) -> Callable[..., Any]:
    """A half-written cache file or a full disk must not stop a download."""

    def attempt(*arguments: Any) -> Any:
        try:
            return use_cache(*arguments)
        except (OSError, ValueError, DownloadError):
            return None

    return attempt


def _forget_old_answers(folder: Path) -> None:
    with contextlib.suppress(OSError):
        for path in folder.glob("*.json"):
            if time.time() - path.stat().st_mtime > CACHE_DAYS * 86_400:
                path.unlink()


def _check_search(answer: Any) -> None:
    if not isinstance(answer, list):
        raise DownloadError("The place search did not answer as Nominatim does. Check the server's address.")


def _check_elements(answer: Any) -> None:
    remedy = "Choose a smaller area or main roads only, try again later, or open a local extract."
    try:
        if "remark" in answer:
            raise DownloadError(f"The server gave only part of the data ({answer['remark']}). {remedy}")
        elements = answer["elements"]
        nodes = {
            one["id"]
            for one in elements
            if one["type"] == "node" and abs(one["lon"]) <= 180 and abs(one["lat"]) <= 90
        }
        whole = all(nodes.issuperset(one["nodes"]) for one in elements if one["type"] == "way")
        if not all(map(_is_well_formed, elements)):
            raise TypeError
    except (KeyError, TypeError):
        raise DownloadError("The server did not answer as Overpass does. Check its address.") from None
    if not whole:
        raise DownloadError(f"The server gave only part of the data (ways without their nodes). {remedy}")


def _is_well_formed(element: dict[str, Any]) -> bool:
    members = element["members"] if element["type"] == "relation" else ()
    return (
        all(isinstance(one["type"], str) and isinstance(one["role"], str) for one in members)
        and all(
            isinstance(one, int) and abs(one) < 2**63 for one in (element["id"], *(m["ref"] for m in members))
        )
        and isinstance(element.get("tags", {}), dict)
    )
