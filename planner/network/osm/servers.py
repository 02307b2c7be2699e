"""Where downloads and place searches go."""

import os
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from planner.errors import InputError

PUBLIC_OVERPASS = "https://overpass-api.de/api"
PUBLIC_NOMINATIM = "https://nominatim.openstreetmap.org"
NOMINATIM_POLICY = (
    "A place search sends the name that you type to Nominatim, a service that the OpenStreetMap Foundation "
    "runs on donations. All users of this program together may make one search a second, so search only "
    "when you need to, never in bulk, and send nothing confidential. A box or a local file needs no search, "
    "and PLANNER_NOMINATIM_URL selects another server. "
    "The usage policy is at https://operations.osmfoundation.org/policies/nominatim/"
)


@dataclass(frozen=True, kw_only=True)
class Servers:
    """The OpenStreetMap servers to ask, and how long to wait for them.

    Attributes:
        overpass_url: For downloads. By default ``PLANNER_OVERPASS_URL``, or else the public server.
        nominatim_url: For place names. By default ``PLANNER_NOMINATIM_URL``, or else the public server.
        timeout: Seconds that a server may work on one query.
        retry_waits: Seconds before each further try of a busy server. The wait is longer if the server asks,
            and at least 30 seconds after HTTP 429.

    Raises:
        InputError: An address is not a valid http or https URL.
    """

    overpass_url: str = field(default_factory=lambda: os.getenv("PLANNER_OVERPASS_URL") or PUBLIC_OVERPASS)
    nominatim_url: str = field(default_factory=lambda: os.getenv("PLANNER_NOMINATIM_URL") or PUBLIC_NOMINATIM)
    timeout: int = 180
    retry_waits: tuple[float, ...] = (5, 15, 40)

    def __post_init__(self) -> None:
        # Lists of mirrors give the address with its last part, which each request adds itself.
        for name, last_part in (("overpass_url", "/interpreter"), ("nominatim_url", "/search")):
            url = getattr(self, name).strip().rstrip("/").removesuffix(last_part)
            if not _is_web_address(url):
                raise InputError(f"The server address {url!r} is not valid. Write it as https://host/path.")
            object.__setattr__(self, name, url)


def _is_web_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
        return parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False
