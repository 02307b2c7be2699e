"""The map's colours, light and dark."""

from dataclasses import dataclass

from PySide6.QtGui import QColor

from planner.colours import ALARM, INK, SITE_COLOURS, SOFT_INK


@dataclass(frozen=True, kw_only=True)
class Theme:
    """The colours of the map's layers."""

    land: str
    sea: str
    neutral: str
    """Near a coast, where the map cannot tell land from water."""
    border: str
    minor_road: str
    major_road: str
    paper: str
    """Panels, halos and the rims of symbols."""
    ink: str
    soft_ink: str
    muted: str
    """For points that an outage, a comparison or the selection does not concern."""
    demand: str
    selection: str
    alarm: str
    warning: str
    reach: str
    """Service areas."""
    sites: tuple[str, ...]
    """Okabe and Ito's colour-blind-safe hues, with Paul Tol's indigo for their faint yellow."""
    distances: tuple[str, ...]
    """Near to far, ordered by lightness."""


LIGHT = Theme(
    land="#f7f6f2",
    sea="#d5e3ec",
    neutral="#e9ebeb",
    border="#c9c3bd",
    minor_road="#dddad3",
    major_road="#b4afa6",
    paper="#ffffff",
    ink=INK,
    soft_ink=SOFT_INK,
    muted="#c3c7cd",
    demand="#5f87ad",
    selection="#ffd21f",
    alarm=ALARM,
    warning="#c77700",
    reach="#2a9d9f",
    sites=SITE_COLOURS,
    distances=("#f2c94c", "#f28e3c", "#d1506c", "#8b2a96", "#2c1183"),
)
DARK = Theme(
    land="#252a32",
    sea="#10161f",
    neutral="#1e2229",
    border="#4c5461",
    minor_road="#383f4a",
    major_road="#5d6674",
    paper="#171a20",
    ink="#eef1f5",
    soft_ink="#a3acb9",
    muted="#515966",
    demand="#7fa6cc",
    selection="#ffe14d",
    alarm="#ff5468",
    warning="#ffb02e",
    reach="#2fa3a8",
    sites=("#2b8ad6", "#f0b020", "#14b88a", "#de8cba", "#8fd4fa", "#ec7024", "#9a86f0"),
    distances=("#5b55c4", "#a04bbf", "#e05c7d", "#f99a45", "#f7e45c"),
)


def translucent(colour: str, opacity: float) -> QColor:
    shade = QColor(colour)
    shade.setAlphaF(opacity)
    return shade
