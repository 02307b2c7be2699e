"""How people and programs write that there is no route: as a word, a mark, or a number that stands in."""

import re
import unicodedata
from functools import lru_cache

import numpy as np

from planner.arrays import Floats
from planner.files.tabular.table import Source

# Rounded to 15 digits, as .NET and spreadsheets write it, the largest float is too large to be one.
_INFINITY = re.compile(r"\+?(inf|infinity|infinite|∞|1\.#inf0*|1[.,](79|8)\d*e\+?308)|unreachable")
# Matched against a cell's letters alone, so that N/A, n.a. and <NA> are one word.
_MISSING = re.compile(r"na[nt]?|nareal|nainteger|null?|nil|none|missing|empty|blank|undefined")
_ABBREVIATED = re.compile(r"n[bcdv]?|ka|sd|it|нд|saknas|puuttuu")  # only with their signs: #NV, n.d., \N
_WAY = (
    r"(rout|path|road|way|link|connect|acces|reach|result|found|data|value|servi|avail|applica|possib|"
    r"allowed|feasib|range|weg|verbindung|erreich|ruta|rota|aces|alcan|chemin|itinera|percors|bereik)"
)
_DENIAL = re.compile(
    rf"(.* )?(no|not|non|cannot|zero|out of|keine?|nicht|sin|sem|nao|pas|aucun|nessun|geen|niet) "
    rf"(.* )?{_WAY}.*|(not?|un|in|im|dis){_WAY}.*"
)
_MARKS = re.compile(r"[-‐‑‒–—―−.…/×x*_]{1,4}")
_SAME_AS_INFINITY = 1e30  # routers write the largest float that they have
# The largest 32-bit and 64-bit integers, also after a change of unit: pandana writes 4294967.295.
_INTEGER_LIMITS = np.array(
    [
        2.0**bits / 10**shift / time
        for bits in (31, 32, 63, 64)
        for shift in range(7)
        for time in (1, 60, 3600)
    ]
)


def is_infinity(text: str) -> bool:
    return _INFINITY.fullmatch(text.casefold()) is not None


@lru_cache(maxsize=256)
def says_no_route(text: str) -> bool:
    """A missing value, or a denial such as "no route". Not #REF! or #VALUE!, which are broken formulas."""
    if len(text) > 60 or any(map(str.isdigit, text)):
        return False
    plain = "".join(one for one in unicodedata.normalize("NFKD", text) if not unicodedata.combining(one))
    words = re.findall(r"[^\W_]+", plain.casefold())
    letters = "".join(words)
    is_missing = _MISSING.fullmatch(letters) or (_ABBREVIATED.fullmatch(letters) and not text.isalpha())
    return text != "#NULL!" and bool(is_missing or _DENIAL.fullmatch(" ".join(words)))


def is_mark(text: str) -> bool:
    """A dash or a cross, which in a mileage chart also stands between a place and itself."""
    return _MARKS.fullmatch(text.casefold()) is not None


def clear_stand_ins(values: Floats, source: Source) -> None:
    """Turn into inf, in place, the largest number that a router could store."""
    if greatest_of(values) >= _SAME_AS_INFINITY:
        source.remark(f"distances of {_SAME_AS_INFINITY:g} or more were read as unreachable.")
        values[values >= _SAME_AS_INFINITY] = np.inf
    greatest = greatest_of(values)
    # R keeps seven digits. With fewer than that, a real distance could match by chance.
    if np.isclose(greatest, _INTEGER_LIMITS, rtol=3e-7, atol=0).any():
        source.note(f"{greatest:.15g} is a router's largest number, so it was read as no route.")
        values[values == greatest] = np.inf


def greatest_of(values: Floats, below: float = np.inf) -> float:
    return float(values.max(initial=0, where=values < below))
