"""Codes for the direction of travel along a line."""

import re
from collections.abc import Mapping

from planner.arrays import Floats
from planner.network.lines.columns import MOST_CODES, NO, YES, Column, Fit, number_of, words_of

_ONE_WAY = r"\w*(one|1) ?way\w*|einbahn\w*|sens ?uni\w*|senso ?uni\w*|sentido ?uni\w*|eenricht\w*"
_TWO_WAY = r"(two|2|both) ?ways?|bi ?dir\w*|double ?sens"
_TRAVEL = r"(traf\w*|trav\w*|driv\w*|flow|digit\w*) ?(dir\w*|flow)|dir\w* ?(of ?)?(trav|traf|flow)\w*"
_BACK_COST = r"(reverse|rev) ?co(st?)?|rcost"
SAYS = (
    rf"{_ONE_WAY}|{_TWO_WAY}|{_TRAVEL}|{_BACK_COST}|directionality|directed|fahrt?richt\w*|rijricht\w*"
    r"|^sens$|^sentido$"
)
HINTS = r"dir|\w*direct\w*|direc+i?[oa]\w*|flow|ow|sens|senso|sentido|\w*richtung|kierunek|ajosuunta"

_FROM_TO = {"ft": "along", "f": "along", "tf": "against", "t": "against"}
_SHORT = {
    **dict.fromkeys(YES, "along"),
    **dict.fromkeys((*NO, "b", "none", "tw"), "both"),
    **_FROM_TO,
    "-1": "against",
}
# Each is matched against the whole code, without spaces, punctuation and the words in _FILLERS.
_PHRASES = {
    "along": r"ft|fromto|a(to)?b|forwards?|fwd|along|with|same|in|positive|direct|directed|directo"
    r"|creciente|unico|unique|one|1|oneway|einbahn\w*|hin",
    "against": r"tf|tofrom|b(to)?a|backwards?|bwd|reversed?|rev|against|(in)?opposite|(in)?negative|inverse"
    r"|inverso|decreciente|gegen",
    "both": r"(in)?both|two|2|twoway|bi|undirected|bidirectional|bidir|alternating"
    r"|double|doble|duplo|ambos|beiden?",
    "closed": r"closed(inboth)?|neither|prohibited|blocked|reversible|nonvehicular|nv",
}
_FILLERS = re.compile(
    r"ways?|directions?|directional|digiti[sz]\w+|traffic|travel|flow|only|of|the|line|open|sens|sentidos?"
    r"|richtung(en)?|street"
)
_COMPASS = {
    spelling: point
    for point in ("north", "south", "east", "west")
    for spelling in (point, point[0], f"{point[0]}b", f"{point}bound", f"{point} bound")
}
_PARTS_OF_NAMES = {"ne", "nw", "se", "sw", "northeast", "northwest", "southeast", "southwest", "o"}
_IMPASSABLE_COST = 1e6


def meanings(column: Column, given: Mapping[str, str]) -> dict[str, str | None]:
    """What each code means, or None where that is not known."""
    codes = column.found
    if column.is_called(_BACK_COST):
        known = {code: _by_back_cost(code) for code in codes}
    elif column.is_called(_TWO_WAY):
        known = {code: "both" if code in YES else "along" if code in NO else None for code in codes}
    else:
        known = {code: _SHORT.get(code) or _phrase(code) for code in codes}
        compass = codes & _COMPASS.keys()
        if compass - {"n"} and column.is_called(f"{_ONE_WAY}|{_TRAVEL}"):
            # A lone W may be "with", and N beside Y or B may be "no".
            sure = compass if len(compass - {"n"}) > 1 or codes == compass else compass - {"n", "w"}
            known |= {code: _COMPASS[code] if code in sure else None for code in compass}
        if has_doubtful_n(column) and _n_is_closed(column, known):
            known["n"] = "closed"
        # T and F are also true and false, and T is two-way in some cities' codes.
        if codes <= {"t", "f"} or None in known.values():
            known |= dict.fromkeys(codes & {"t", "f"})
    return known | {code: given[code] for code in column.counts if code in given}


def has_doubtful_n(column: Column) -> bool:
    """Beside FT or TF, N is "neither way" to Esri, TomTom and HERE, and "not one-way" to others."""
    return "n" in column.found and not column.found.isdisjoint(_FROM_TO)


def fit(column: Column) -> Fit:
    if not column.is_called(f"{_ONE_WAY}|{_BACK_COST}"):
        is_measure = all(abs(number_of(code) or 0) > 9 for code in column.found - {"0"}) and column.found != {
            "0"
        }
        is_compass = column.found <= _PARTS_OF_NAMES | {
            one for one in _COMPASS if not one.endswith(("b", "d"))
        }
        if is_measure or len(column.found) > MOST_CODES or (is_compass and not column.is_called(SAYS)):
            return Fit.OTHER
    if None in meanings(column, {}).values():
        return Fit.TELLING_IN_PART if column.found >= {"ft", "tf"} else Fit.UNKNOWN
    is_plain = column.found <= _SHORT.keys() - {"ft", "tf"} and not column.found >= {"b", "f"}
    return Fit.READABLE if is_plain or column.found <= {"closed", "both", "in", "same"} else Fit.TELLING


def oneway_tags(meaning: str, ends: Floats) -> dict[str, str]:
    """``ends`` are the first and last point of the line, which a point of the compass needs."""
    if meaning == "closed":
        return {"motorcar": "no", "bicycle": "no"}
    if meaning in _COMPASS:
        east, north = (ends[1] - ends[0] + 180) % 360 - 180
        ahead = {"north": north, "south": -north, "east": east, "west": -east}[meaning]
        meaning = "along" if ahead >= 0 else "against"
    return {"oneway": {"along": "yes", "against": "-1", "both": "no"}[meaning]}


def _phrase(code: str) -> str | None:
    if number_of(code) is not None:
        return None
    words = "".join(word for word in words_of(_spaced(code)) if not _FILLERS.fullmatch(word))
    for text in (words, re.sub(r"^(one|1)", "", words)):
        for meaning, pattern in _PHRASES.items():
            if re.fullmatch(pattern, text):
                return meaning
    return None


def _spaced(code: str) -> str:
    """Codes have lost their capitals, so ``inOppositeDirection`` needs its words parted again."""
    return re.sub(r"(directions?|way)(?!al)", r" \1 ", code)


def _n_is_closed(column: Column, known: Mapping[str, str | None]) -> bool:
    """Only if there is no Y, two-way roads have another code, and most roads stay open."""
    two_way = "" in column.counts or any(known[code] == "both" for code in column.found - {"n"})
    return two_way and "y" not in column.found and 2 * column.counts["n"] <= len(column.codes)


def _by_back_cost(code: str) -> str | None:
    """pgRouting shuts a direction with a negative cost, and its older tools with a huge one."""
    cost = number_of(code)
    return None if cost is None else "both" if 0 <= cost < _IMPASSABLE_COST else "along"
