"""What the words in a column's title suggest, where the title is not one of the usual ones."""

import re
import unicodedata

from planner.files.matrix.units import unit_named
from planner.files.tabular.names import tier_of

END_ROLES = ("matrix_demand", "matrix_site", "matrix_from", "matrix_to")

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z_]+")
# A shapefile cuts titles to ten letters, so the start of a word is often all that there is.
_MEASURE = re.compile(
    r"(?!distri|cost[ac]).*(dist|time|zeit|cost|kosten|length|dauer|strecke|minut|kilo|mileage).*|"
    r"(dura[tc]|travel|imped|latenc|price|freight|tarif|tiempo|entfern|afstand).*|"
    r"(dur|duree|len|fare|toll|tempo|temps|custo|cout|tt|rtt|eta|ping|delay|rate|drive|walk)s?"
)
_MOMENT = re.compile(r"(depart|arriv|date|timestamp|timezone).*")
_NOT_AN_ID = re.compile(r"x|y|lon|long|lng|lat|longitude|latitude|geom.*|rank|snap.*|heading")
_ENDS = {
    "matrix_from": re.compile(r"from|orig.*|sources?|src|start|von|de|desde|van"),
    "matrix_to": re.compile(r"to|dest.*|dst|targets?|end|nach|ziel|para|hasta|naar"),
}


def words_of(title: str) -> list[str]:
    plain = "".join(one for one in unicodedata.normalize("NFKD", title) if not unicodedata.combining(one))
    return [word.casefold() for word in _WORD.findall(plain[:200])]


def names_a_measure(title: str) -> bool:
    """A distance, a time or a cost."""
    if tier_of(title, "matrix_distance") is not None:
        return True
    words = words_of(title)
    has_unit = any(unit_named(word) for word in words if len(word) > 1)
    return (has_unit or any(map(_MEASURE.fullmatch, words))) and not any(map(_MOMENT.fullmatch, words))


def names_a_detail(title: str) -> bool:
    """A coordinate, a rank or a time of day: numbers that are neither ids nor distances."""
    return any(_NOT_AN_ID.fullmatch(word) or _MOMENT.fullmatch(word) for word in words_of(title))


def is_usual_end(title: str) -> bool:
    return any(tier_of(title, role) is not None for role in END_ROLES)


def end_named(title: str) -> str | None:
    """``matrix_from`` or ``matrix_to``, for titles such as start_vid and DestinationOID."""
    if usual := next((role for role in _ENDS if tier_of(title, role) is not None), None):
        return usual
    if names_a_detail(title) or names_a_measure(title):
        return None
    words = words_of(title)
    return next((role for word in words for role, end in _ENDS.items() if end.fullmatch(word)), None)
