"""Codes for the class of a road, and for whether it is open."""

import re
from collections.abc import Mapping

from planner.network.lines.columns import MOST_CODES, NO, YES, Column, Fit, words_of
from planner.network.osm.tags import HIGHWAYS

SAYS = (
    r"mtfcc|c?fcc|frc|nfc|\w*class(if\w*|e)?|\w*klass\w*|clase|\w*hierarch\w*|form ?of ?way|nature|^function$"
    r"|(func\w*|road|rd) ?cl\w*|f ?system|strassenart|tipo ?(de ?)?via"
    r"|(road|rd|route|link|way|highway|hwy|facility|feature|feat|seg\w*) ?(typ|cat|func|kind)\w*"
)
HINTS = r"categor\w*|kategor\w*|(street|st|str) ?type?|^(typ|tipo|kind|fow|importance)$|sub ?type"
ACCESS_SAYS = (
    r"access\w*|acces|status|closed|closure|private|blocked|gated|life ?cycle|etat|estado|zustand"
    r"|driv(e)?able|routable|passable|^(is )?(open|active|public)$|^(ar |allow )?(cars?|autos?|vehicles?)$"
)
_CARLESS = r"^(is )?(walkway|foot(way|path))$|(ped|pedestrians?|foot|walk) only|car ?free|no cars?"
ACCESS_HINTS = rf"restrict\w*|stat|stage|phase|{_CARLESS}"

# The Census Bureau's MAF/TIGER feature classes, and the older ones by their first characters.
_TIGER = {
    **{"s1100": "trunk", "s1200": "secondary", "s1400": "residential", "s1500": "track"},
    **{"s1630": "trunk_link", "s1640": "service", "s1710": "footway", "s1720": "steps", "s1730": "service"},
    **{"s1740": "service", "s1750": "service", "s1780": "service", "s1810": "track", "s1820": "cycleway"},
    **{"s1830": "bridleway", "l4165": "ferry"},
    **{"a1": "trunk", "a2": "primary", "a3": "secondary", "a4": "residential", "a5": "track"},
    **{
        "a63": "trunk_link",
        "a65": "ferry",
        "a6": "service",
        "a71": "footway",
        "a72": "steps",
        "a7": "service",
    },
}
# A code of several words has the first of these classes that one of its words names.
_WORDS = {
    "none": r"rail(road|way)?|tram(way)?|subway|river|stream|creek|canal|shoreline|boundary|pipeline|runway",
    "ferry": r"ferry|fahre|bac",
    "steps": r"steps?|stairs?|stair(way|case)s?|escalier|treppe|escaleras?",
    "cycleway": r"cycle(way|path)?s?|bike(way|path)?s?|bicycle|rad(fahr)?weg|cyclable|fietspad|ciclovia",
    "footway": r"foot(way|path|bridge)?s?|walk(way|ing)?s?|(side|board|cross)walk|fuss(ganger)?weg|gehweg"
    r"|voetpad|peatonal|trottoir",
    "path": r"path(way)?s?|trails?|greenway|pedestrian(ised)?|bridle(way)?|sentier|sendero|pfad",
    "track": r"tracks?|feldweg",
    "service": r"alley(way)?|service|driveway|parking|frontage",
    "primary_link": r"ramps?|slip|bretelle",
    "motorway": r"motorway|freeway|interstate|autobahn|autoroute|autopista",
    "trunk": r"trunk|expressway",
    "tertiary": r"tertiary|collector|kreisstrasse",
    "secondary": r"secondary|landesstrasse",
    "primary": r"primary|arterial|highway|bundesstrasse",
    "residential": r"residential|local|neighbou?rhood|gemeindestrasse|wohnstrasse",
}
_FILLERS = re.compile(
    r"roads?|roadway|streets?|route|way|lane|major|minor|main|principal|other|urban|rural|state|county|city"
    r"|public|multi|shared|use|only|and|or|off|on|line|piste|paved|unpaved|zone"
)
# The last word of a street's name, in a column of which Trail and Walk are streets like any other.
_SUFFIXES = re.compile(r"st|ave?|avenue|rd|dr|blvd|boulevard|ln|ct|court|pl|place|cir|ter|cres|pkwy|trl")
_ALSO_SUFFIXES = {"trail", "path", "walk", "alley", "track", "ramp", "highway", "freeway", "expressway"}
_SHUT = re.compile(
    r"\b(closed|private|proposed|planned|future|construction|unbuilt|paper|vacated|abandoned|retired|removed"
    r"|inactive|disused|demolished|blocked|prohibited|impassable|no access|not (built|open|in \w+)"
    r"|gesperrt|geplant|privat|prive|privado|ferme|cerrado|projet)\b"
)
_OPEN = re.compile(
    r"open( to traffic)?|public|existing|active|built|constructed|operational|current"
    r"|in (service|use|operation)"
    r"|permissive|destination|delivery|customers|designated|allowed|unrestricted|en service|libre|in betrieb"
)


def meanings(column: Column, given: Mapping[str, str]) -> dict[str, str | None]:
    """Each code as an OpenStreetMap ``highway`` value, "ferry" or "none"; None where it is not known."""
    known = {code: standard_class(code) or _by_words(code) for code in column.found}
    return known | {code: given[code] for code in column.counts if code in given}


def standard_class(code: str) -> str | None:
    """The class of a code that OpenStreetMap or the Census Bureau defines."""
    tag = re.sub(r"^track_grade\d$", "track", code.replace(" ", "_"))
    if tag in HIGHWAYS or tag == "ferry":
        return tag
    if re.fullmatch(r"[chklpr]\d{4}", code) and code not in _TIGER:
        return "none"  # TIGER's edges include rivers, rails and borders
    return (_TIGER.get(code) or _TIGER.get(code[:2])) if re.fullmatch(r"[sl]\d{4}|a\d\d", code) else None


def fit(column: Column) -> Fit:
    if len(column.found) > MOST_CODES:
        return Fit.OTHER
    known = meanings(column, {})
    plain = {code for code in known if known[code] not in (None, "unclassified")}
    if any(map(_SUFFIXES.fullmatch, known)) and plain <= _ALSO_SUFFIXES:
        return Fit.OTHER
    # Letters and numbers such as A14 or L1100 are also the numbers of roads.
    sure = {code for code in known if known[code] and not re.fullmatch(r"[^s]\d+", code)}
    if column.is_called("mtfcc|c?fcc"):
        sure = {code for code in known if known[code]}
    if 2 * len(sure) >= len(known):
        return Fit.TELLING
    return Fit.READABLE if sure else Fit.UNKNOWN


def access_meanings(column: Column, given: Mapping[str, str]) -> dict[str, str | None]:
    """Each code as "open", "no-cars" or "closed"; None where it is not known."""
    yes, no = None, None
    if column.is_called(_CARLESS):
        yes, no = "no-cars", "open"
    elif column.is_called(r"closed|closure|private|blocked|gated|no access"):
        yes, no = "closed", "open"
    elif column.is_called(r"driv(e)?able|cars?|autos?|vehicles?"):
        yes, no = "open", "no-cars"
    elif column.is_called(r"^access$|open|active|public|routable|passable"):
        yes, no = "open", "closed"
    known: dict[str, str | None] = {}
    for code in column.found:
        words = " ".join(words_of(code))
        in_words = "closed" if _SHUT.search(words) else "open" if _OPEN.fullmatch(words) else None
        known[code] = yes if code in YES else no if code in NO else in_words
    return known | {code: given[code] for code in column.counts if code in given}


def access_fit(column: Column) -> Fit:
    if len(column.found) > MOST_CODES or column.is_called(r"control\w*|limited|date|edit\w*|name"):
        return Fit.OTHER
    known = access_meanings(column, {})
    is_told = any(_SHUT.fullmatch(code.removeprefix("under ")) for code in known)
    if None in known.values():
        return Fit.TELLING_IN_PART if is_told else Fit.UNKNOWN
    return Fit.TELLING if is_told else Fit.READABLE


def _by_words(code: str) -> str | None:
    """Only if every word is known, so that Cedar Trail is no trail."""
    words = [word for word in words_of(code) if not _FILLERS.fullmatch(word)]
    named = [next((name for name in _WORDS if re.fullmatch(_WORDS[name], word)), None) for word in words]
    if not words:
        return "unclassified" if re.search("road|street", code) else None
    return None if None in named else next(name for name in _WORDS if name in named)
