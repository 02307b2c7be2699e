"""Amounts with words on them: EUR 250.000, 1,200 kg, $1.2M."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from planner.files.tabular.headings import CURRENCIES, MEASURES, PERIODS
from planner.files.tabular.numbers import is_number
from planner.files.tabular.table import text_of
from planner.study.layers import Cell

_MONEY = rf"(?:[A-Z]{{0,2}}\$|[€£¥₹₩₽₺₪₫₱฿]|(?:{CURRENCIES})\.?)"
_FACTORS = {"k": 1e3, "thousand": 1e3, "tsd": 1e3, "bn": 1e9, "billion": 1e9}
_FACTORS |= dict.fromkeys(("m", "mm", "mn", "mio", "million"), 1e6)
_AMOUNT = re.compile(
    rf"(?P<sign>[-−]?)(?P<before>{_MONEY})? ?(?P<figure>[-−(]?\d(?:[\d.,'’ \u202f\u2009]{{0,30}}\d)?\)?)"
    r"(?:[.,][-–—]{1,2})?"
    rf" ?(?:(?P<factor>{'|'.join(_FACTORS)})\.?)?? ?(?P<after>{_MONEY}|%|(?:{MEASURES}|m³|stück)\.?)?"
    rf"(?P<per> ?(?:/|per ) ?(?:{MEASURES}|{PERIODS})| p\.a\.)?",
    re.IGNORECASE,
)
_SIGNS = {"usd": "$", "us$": "$", "dollar": "$", "eur": "€", "euro": "€", "gbp": "£"}


class Amount(NamedTuple):
    figure: Cell
    """The number as it is written, or the whole cell if it is no amount."""
    factor: float = 1
    unit: str = ""
    per: str = ""


@lru_cache(maxsize=4096, typed=True)
def amount_in(cell: Cell) -> Amount:
    if not isinstance(cell, str) or not (found := _AMOUNT.fullmatch(text_of(cell))):
        return Amount(cell)
    unit = (found["before"] or found["after"] or "").lower().removesuffix(".").removesuffix("s")
    factor = found["factor"] or ""
    # With no currency, 1.2 m is more likely to be metres than millions.
    if not is_number(found["figure"]) or (factor in ("m", "mm") and not unit):
        return Amount(cell)
    per = (found["per"] or "").lower().replace("per", "").strip(" /")
    return Amount(
        found["sign"] + found["figure"], _FACTORS.get(factor.lower(), 1), _SIGNS.get(unit, unit), per
    )


def has_words(cells: Sequence[Cell]) -> bool:
    """Whether any cell is more than digits and marks. It spares a plain column the slower reading."""
    return bool(re.search(r"[^\d.,\s+-]|-(?!\d)", "\n".join(cell for cell in cells if isinstance(cell, str))))


def is_money(cell: Cell) -> bool:
    found = _AMOUNT.fullmatch(text_of(cell))
    unit = found and (found["before"] or found["after"])
    # Short codes are other things too: 30 ft, FR 12.
    return bool(
        unit and re.fullmatch(_MONEY, unit, re.IGNORECASE) and not re.fullmatch("ft|fr|pounds?", unit.lower())
    )
