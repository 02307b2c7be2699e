"""How long a busy server is left alone."""

import math
import time
from datetime import UTC
from email.utils import parsedate_to_datetime
from urllib.parse import urlsplit

from planner.errors import DownloadError
from planner.progress import Monitor

POLL_SECONDS = 0.05
# The operators of Overpass block clients that come back sooner after too many requests.
RATE_LIMIT_SECONDS = 30
LONGEST_WAIT_SECONDS = 300

# By host and port. It outlasts a download, so that cancelling one and starting it again asks no sooner.
_not_before: dict[str, float] = {}


def retry_after_seconds(header: str) -> float:
    """``Retry-After`` is a number of seconds or a date. 0 if it is neither."""
    try:
        seconds = float(header)
    except ValueError:
        try:
            date = parsedate_to_datetime(header)
            seconds = date.replace(tzinfo=date.tzinfo or UTC).timestamp() - time.time()
        except (ValueError, OverflowError):
            return 0
    return seconds if 0 < seconds < math.inf else 0


def hold_off(url: str, seconds: float) -> None:
    _not_before[urlsplit(url).netloc] = time.monotonic() + seconds


def wait_for(url: str, least: float, reason: str, monitor: Monitor) -> None:
    """Wait ``least`` seconds, and for as long as the server has asked. Too long a wait is an error."""
    host, now = urlsplit(url).hostname, time.monotonic()
    asked = _not_before.get(urlsplit(url).netloc, now) - now
    if asked > LONGEST_WAIT_SECONDS:
        raise DownloadError(
            f"{host} is busy, and asks for no request in the next {math.ceil(asked / 60):,} minutes. "
            "Try again then, choose another server, or open a local extract."
        )
    if (seconds := max(least, asked)) > 0:
        monitor.report(f"{host} {reason}; trying again in {math.ceil(seconds)} s")
    while time.monotonic() < now + seconds and not monitor.is_cancelled():
        time.sleep(POLL_SECONDS)
    monitor.raise_if_cancelled()
