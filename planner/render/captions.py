"""What the scale bar, the notices and the credit say."""

from functools import lru_cache
from urllib.parse import urlsplit

from planner.network.network import OSM_CREDIT
from planner.network.travel import METRES_PER_UNIT
from planner.render.colouring import round_down
from planner.render.content import OSM_TILES
from planner.render.style import MapStyle
from planner.render.text import one_line
from planner.wording import counted, number

OSM_COPYRIGHT = "https://www.openstreetmap.org/copyright"
FEET_PER_MILE = 5280


def scale_bar(metres_per_pixel: float, longest: float, unit: str) -> tuple[float, str]:
    """The length in pixels, and the caption, of the longest round distance that fits."""
    metres = METRES_PER_UNIT[unit]
    if longest * metres_per_pixel < metres:
        unit, metres = ("m", 1.0) if unit == "km" else ("ft", metres / FEET_PER_MILE)
    amount = round_down(longest * metres_per_pixel / metres, (1, 2, 5))
    return amount * metres / metres_per_pixel, f"{number(amount)} {unit}"


@lru_cache(maxsize=2)
def notices_of(style: MapStyle) -> list[str]:
    content = style.scene.content
    notices = ["Outdated plan: the study has changed since it was solved"] * bool(content.outdated)
    notices += ["Provisional: the best plan so far, while the solve goes on"] * content.provisional
    layers = (content.demand, content.sites, content.suppliers)
    unplaced = [(int((~layer.located).sum()), layer.NOUN) for layer in layers if layer]
    if missing := [counted(count, noun) for count, noun in unplaced if count]:
        notices.append(f"Not shown, for lack of coordinates: {' and '.join(missing)}")
    return notices


def credit_of(style: MapStyle, *, printed: bool) -> str:
    """The attribution: network, places and tiles on screen; all data, with the full address, in print."""
    network, assignment, options = style.scene.content.network, style.scene.assignment, style.options
    credits = [network.credit if network else ""]
    credits += [style.scene.content.demand.credit, style.scene.content.sites.credit]
    credits += [suppliers.credit] if (suppliers := style.scene.content.suppliers) else []
    if printed and assignment:
        credits.append(assignment.result.credit)
    if options.tiles and not printed:
        credits.append(OSM_CREDIT if options.tile_url == OSM_TILES else _tile_credit(options.tile_url))
    credits = [one_line(credit) for credit in dict.fromkeys(credits) if credit]
    text = " · ".join(one for one in credits if not any(one in other for other in credits if other != one))
    if printed and "OpenStreetMap" in text and "openstreetmap.org/copyright" not in text:
        return f"{text} · {OSM_COPYRIGHT}"
    return text


def _tile_credit(url: str) -> str:
    try:
        host = urlsplit(url).hostname or ""
    except ValueError:
        return ""
    return OSM_CREDIT if host.endswith("openstreetmap.org") else host and f"Tiles: {host}"
