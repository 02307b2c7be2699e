"""Lists, counts and numbers as they read in messages."""

import math
import unicodedata
from collections.abc import Iterable


def listing(names: Iterable[object], most: int = 8) -> str:
    """``a, b and c``; a long list ends in ``and 12 more``."""
    words = [str(name) for name in names]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return " and ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)


def counted(count: int, noun: str) -> str:
    """``1 site``, ``1,200 sites``."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def number(value: float, digits: int = 3) -> str:
    """At least ``digits`` significant digits, with thousands separators and no exponent."""
    if value == 0 or not math.isfinite(value):
        return f"{value + 0.0:g}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def money(amount: float, currency: str, digits: int = 3) -> str:
    return ("-" if amount < 0 else "") + with_currency(number(abs(amount), digits), currency)


def with_currency(figure: str, currency: str) -> str:
    """``$1,200`` with a sign, ``1,200 EUR`` with anything else."""
    is_sign = 0 < len(currency) <= 3 and unicodedata.category(currency[-1]) == "Sc"
    return currency + figure if is_sign else f"{figure} {currency}".strip()


def percent(share: float) -> str:
    return f"{number(share * 100)} %"


def joint_credit(*credits: str) -> str:
    """The credits as one, without the parts that repeat."""
    parts: list[str] = []
    for credit in credits:
        said = ". ".join(parts)
        parts += [part for part in credit.rstrip(".").split(". ") if part not in said]
    return ". ".join(parts)


def folded(name: str) -> str:
    """The form in which two names are compared."""
    return name.strip().casefold()
