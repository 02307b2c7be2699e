"""One HTTP request that can be cancelled, is retried a bounded number of times, and ends in whole JSON."""

import contextlib
import json
import re
import socket
import threading
from concurrent.futures import Future, wait
from typing import Any
from urllib.parse import urlsplit

import requests
from requests.adapters import HTTPAdapter

from planner.errors import DownloadError
from planner.network import limits
from planner.network.osm.servers import Servers
from planner.network.osm.waiting import (
    POLL_SECONDS,
    RATE_LIMIT_SECONDS,
    hold_off,
    retry_after_seconds,
    wait_for,
)
from planner.progress import Monitor
from planner.wording import counted

CONNECT_SECONDS = 15
_TOO_MANY_REQUESTS = 429
_BUSY = {_TOO_MANY_REQUESTS, 502, 503, 504}
_OTHER_WAYS = "Try again later, choose another server, or open a local extract."
# Overpass may send its page of errors with status 200.
_RUNTIME_ERROR = re.compile(rb"Error(</strong>)?: runtime error")


class _TryAgainError(Exception):
    def __init__(self, problem: str, retry_after: str = "", *, rate_limited: bool = False) -> None:
        super().__init__(problem)
        self.seconds = max(retry_after_seconds(retry_after), RATE_LIMIT_SECONDS * rate_limited)


def fetch_json(method: str, url: str, servers: Servers, monitor: Monitor, stage: str, **options: Any) -> Any:
    reason = "was busy"
    for planned in (0, *servers.retry_waits):
        wait_for(url, planned, reason, monitor)
        try:
            return _Attempt(method, url, servers.timeout, options).run(monitor, stage)
        except _TryAgainError as problem:
            hold_off(url, problem.seconds)
            reason = str(problem)
    tries = counted(len(servers.retry_waits) + 1, "attempt")
    raise DownloadError(f"{urlsplit(url).hostname} {reason}, in {tries}. {_OTHER_WAYS}")


class _CancellableAdapter(HTTPAdapter):
    """Remembers its connections, so that another thread can end a wait for the server."""

    def __init__(self) -> None:
        super().__init__()
        self._sockets: list[Any] = []

    def get_connection_with_tls_context(self, *args: Any, **kwargs: Any) -> Any:
        pool: Any = super().get_connection_with_tls_context(*args, **kwargs)
        sockets = self._sockets

        class Remembered(type(pool).ConnectionCls):  # type: ignore[misc]
            def connect(self) -> None:
                super().connect()
                sockets.append(self.sock)

        pool.ConnectionCls = Remembered
        return pool

    def hang_up(self) -> None:
        for opened in self._sockets:
            with contextlib.suppress(OSError, AttributeError):
                opened.shutdown(socket.SHUT_RDWR)


class _Attempt:
    def __init__(self, method: str, url: str, timeout: int, options: dict[str, Any]) -> None:
        self._method, self._url, self._options = method, url, options
        # A little longer than the server may work, so that its own account of a timeout arrives first.
        self._timeout = (CONNECT_SECONDS, timeout * 1.1)
        self._host = urlsplit(url).hostname
        self._adapter = _CancellableAdapter()
        self._body = bytearray()
        self._abandoned, self._retry_after = False, ""

    def run(self, monitor: Monitor, stage: str) -> Any:
        outcome: Future[None] = Future()
        worker = threading.Thread(target=self._work, args=(outcome,), name="download", daemon=True)
        monitor.report(stage)
        worker.start()
        try:
            shown = 0
            while not wait([outcome], POLL_SECONDS).done:
                monitor.raise_if_cancelled()
                if (megabytes := len(self._body) // limits.MB) > shown:
                    shown = megabytes
                    monitor.report(f"{stage}: {megabytes:,} MB")
        finally:
            self._abandoned = True
            self._adapter.hang_up()
            worker.join(10 * POLL_SECONDS)
        outcome.result()
        try:
            return json.loads(self._body)
        except (ValueError, RecursionError):
            if self._body.lstrip().startswith((b"{", b"[")):
                raise _TryAgainError("sent an incomplete answer") from None
            if _RUNTIME_ERROR.search(self._body):
                raise _TryAgainError(
                    "is busy (a runtime error)", self._retry_after, rate_limited=b"rate_limited" in self._body
                ) from None
            raise DownloadError(
                f"{self._host} did not answer with map data. Check the server's address, "
                "and whether this network asks you to sign in first."
            ) from None

    def _work(self, outcome: Future[None]) -> None:
        try:
            self._receive()
        except requests.ReadTimeout:
            outcome.set_exception(DownloadError(f"{self._host} did not answer in time. {_OTHER_WAYS}"))
        except requests.RequestException as error:
            broken = self._body or isinstance(error, requests.exceptions.ChunkedEncodingError)
            unreachable = DownloadError(
                f"{self._host} cannot be reached ({type(error).__name__}). "
                "Check the connection and the server's address, or open a local extract."
            )
            outcome.set_exception(_TryAgainError("sent an incomplete answer") if broken else unreachable)
        except Exception as error:  # noqa: BLE001 - raised again in the waiting thread
            outcome.set_exception(error)
        else:
            outcome.set_result(None)

    def _receive(self) -> None:
        with requests.Session() as session:
            session.mount("http://", self._adapter)
            session.mount("https://", self._adapter)
            request = session.request(
                self._method, self._url, stream=True, timeout=self._timeout, **self._options
            )
            with request as response:
                status = f"HTTP {response.status_code}"
                self._retry_after = response.headers.get("Retry-After", "")
                if response.status_code in _BUSY:
                    rate_limited = response.status_code == _TOO_MANY_REQUESTS
                    raise _TryAgainError(f"is busy ({status})", self._retry_after, rate_limited=rate_limited)
                if not response.ok:
                    raise DownloadError(f"{self._host} refused the request ({status}). {_OTHER_WAYS}")
                for block in response.iter_content(1 << 16):
                    if self._abandoned:
                        return
                    self._body += block
                    if len(self._body) > limits.MOST_ANSWER_BYTES:
                        most = f"{limits.MOST_ANSWER_BYTES / limits.MB:,.0f} MB"
                        raise DownloadError(
                            f"The answer is larger than the limit of {most}. "
                            "Choose a smaller area or main roads only, or open a local extract."
                        )
