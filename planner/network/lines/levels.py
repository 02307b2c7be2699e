"""Columns that say which lines pass over or under others, and which nodes lines run between."""

import re

from planner.network.lines.columns import MOST_CODES, NO, YES, Column, Fit, number_of

_LEVEL = (
    r"\w{0,5}lev(el)?|\w{0,3}lvl|layer|grade ?sep\w*|vertical\w*"
    r"|niveau|nivel|livello|ebene|pos\w* ?(\w+ )*sol"
)
_START, _END = r"f|fr|frm|from|start|begin|beg|a|ref|von", r"t|to|end|b|nref|nach"
_NODE = r"node|jnct|junction|knoten|vertex"


def _at_end(end: str, what: str) -> str:
    return rf"^({end}) ?({what})( ?(id|co|code|no))?$|^(node )?({what}) ?(id )?({end})$"


LEVEL_SAYS = rf"^(z |road |rel )?({_LEVEL})$|struct\w*|kunstbaute|bauwerk\w*|brunnel"
LEVEL_HINTS = r"level|lvl|z ?lev\w*|grade|elevated|elev|z"
START_LEVEL, END_LEVEL = (
    _at_end(end, r"(z ?)?(e?lev\w*|lvl|level)|z|grade ?sep\w*") for end in (_START, _END)
)
START_NODE, END_NODE = (_at_end(end, rf"({_NODE}|tnid)(id)?") for end in (_START, _END))
BRIDGE = r"\w*bridges?|viaduct|overpass|flyover|elevated|brue?cke|pont|puente|ponte|brug"
TUNNEL = r"\w*tunnels?|underpass|underground|subsurface|tunel|unterfu\w*|galleria"

_GROUND = re.compile(
    r"none|ground( level)?|surface|(at|on)[ _-]?(grade|ground)|road|street|normal|keine|unknown"
)
_HIGHEST = 30


def level_of(code: str) -> float | None:
    """0 for the ground, and None for a code that is no level."""
    if not code or code in NO or _GROUND.fullmatch(code):
        return 0
    if (number := number_of(code)) is not None:
        return number
    is_above, is_below = (bool(re.search(rf"\b({one})$", code.replace("_", " "))) for one in (BRIDGE, TUNNEL))
    return is_above - is_below or None


def end_levels(start: Column, end: Column) -> list[list[float]]:
    """Each row's level at its start and at its end. Ends only have to match, so any codes will do."""
    codes = sorted(start.counts | end.counts)
    level = {code: level_of(code) for code in codes}
    if None in level.values():
        level = {code: position for position, code in enumerate(codes)}
    return [[level[code] or 0 for code in column.codes] for column in (start, end)]


def is_marked(code: str) -> bool:
    """In a column of bridges or of tunnels."""
    return bool(code) and code not in NO and code != "building_passage" and not _GROUND.fullmatch(code)


def are_like_levels(column: Column) -> bool:
    """Mostly the ground, with steps both up and down, under a name in any language."""
    sample = column.sampled
    steps = sample.keys() - {"", "0"}
    is_mostly_ground = sample[""] + sample["0"] > 0.6 * sample.total()
    return is_mostly_ground and {"-1", "1"} <= steps <= {str(step) for step in range(-5, 6)}


def level_fit(column: Column) -> Fit:
    if len(column.found) > MOST_CODES:
        return Fit.OTHER
    levels = {code: level_of(code) for code in column.counts}
    in_words = [code for code in column.found if levels[code] and number_of(code) is None]
    if None in levels.values():
        # Golden Gate Bridge is a name.
        if any(re.fullmatch(f"{BRIDGE}|{TUNNEL}", code) for code in in_words):
            return Fit.TELLING_IN_PART
        # CAD programs and QGIS put the name of a line's source in "layer".
        return Fit.OTHER if column.key == "layer" else Fit.UNKNOWN
    if in_words:
        return Fit.TELLING
    if not _are_steps(column):
        return Fit.OTHER  # heights or slopes
    if not column.is_called(f"{LEVEL_SAYS}|{LEVEL_HINTS}") and are_like_levels(column):
        return Fit.TELLING_IN_PART
    # With no ground among them, the numbers may as well rank the roads.
    return Fit.READABLE if min(one or 0 for one in levels.values()) <= 0 else Fit.UNKNOWN


def end_level_fit(column: Column) -> Fit:
    return Fit.READABLE if _are_steps(column) else Fit.UNKNOWN


def mark_fit(column: Column) -> Fit:
    words = (
        f"{BRIDGE}|{TUNNEL}|culvert|building_passage|movable|boardwalk|aqueduct|trestle|covered|cantilever"
    )
    known = all(code in YES or not is_marked(code) or re.fullmatch(words, code) for code in column.found)
    return Fit.READABLE if known else Fit.UNKNOWN


def _are_steps(column: Column) -> bool:
    levels = [level_of(code) for code in column.found]
    return all(level is not None and level % 1 == 0 and abs(level) <= _HIGHEST for level in levels)
