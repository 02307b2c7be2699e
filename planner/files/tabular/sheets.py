"""Choosing among the sheets, layers or zipped files that one file holds."""

import re
from collections.abc import Callable, Collection, Sequence

from planner.files.tabular.table import Source
from planner.wording import listing

SUPPLIER_WORDS = re.compile(r"supplier|(?<![a-z])(factor(y|ies)|origin[ _-]?server)", re.IGNORECASE)
_TELLING_NAMES = {
    "demand": re.compile(r"demand|customer|client", re.IGNORECASE),
    "sites": re.compile(r"(?<![a-z])site|candidate|facilit|warehouse|depot", re.IGNORECASE),
    "suppliers": SUPPLIER_WORDS,
    "matrix": re.compile(r"distance|matrix", re.IGNORECASE),
    "roads": re.compile(r"(?<![a-z])(road|street|link|edge|arc|lane)s(?![a-z])", re.IGNORECASE),
    "hazard": re.compile(r"hazard|flood", re.IGNORECASE),
    "scenarios": re.compile(r"scenario", re.IGNORECASE),
}


def choose_sheet(
    names: Sequence[str],
    wanted: str | None,
    role: str,
    source: Source,
    is_usable: Callable[[str], bool] = lambda _: True,
    hidden: Collection[str] = (),
) -> str:
    if not names:
        raise source.error("there is no table or layer in it. Choose another file.")
    if len(names) == 1:
        # One --sheet may be meant for another of the study's files.
        if wanted and wanted.casefold() != names[0].casefold():
            source.remark(f"--sheet {wanted} was not used, since there is only {names[0]!r}.")
        return names[0]
    source.sheets = tuple(names)
    choices = listing(map(repr, names), most=30)
    if wanted is not None:
        matches = [name for name in names if name == wanted]
        matches += [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
        if not matches:
            raise source.error(f"there is no sheet or layer {wanted!r}. Give --sheet one of {choices}.")
        source.sheet = matches[0]
        return matches[0]
    likely = [name for name in names if _TELLING_NAMES[role].search(name)]
    is_by_name = len(likely) == 1
    if not is_by_name:
        likely = [name for name in names if is_usable(name)]
        likely = [name for name in likely if name not in hidden] or likely
    if len(likely) != 1:
        raise source.error(f"it has several sheets or layers: {choices}. Choose one with --sheet.")
    # A sheet that is named for another part of the study is no rival.
    rivals = (name for name in names if not any(telling.search(name) for telling in _TELLING_NAMES.values()))
    rivals = (name for name in rivals if name != "about")  # an export's settings and credit
    say = source.note if is_by_name and any(map(is_usable, rivals)) else source.remark
    say(f"{likely[0]!r} was read, of {choices}. To read another, use --sheet.")
    source.sheet = likely[0]
    return likely[0]
