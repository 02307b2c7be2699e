"""Ranks and amounts as they read in the solver's messages."""

import math
from decimal import ROUND_CEILING, Decimal

ORDINALS = ("first", "second", "third", "fourth", "fifth")


def rank_name(rank: int) -> str:
    """From 0: ``primary``, ``backup``, ``second backup``, …"""
    if rank < 2:
        return ("primary", "backup")[rank]
    return f"{ORDINALS[rank - 1]} backup" if rank <= len(ORDINALS) else f"rank {rank + 1}"


def nth_nearest(rank: int) -> str:
    if rank == 0:
        return "nearest"
    return f"{ORDINALS[rank]}-nearest" if rank < len(ORDINALS) else f"rank {rank + 1}"


def at_least(value: float) -> str:
    """Rounded up to four digits or a whole number, so that typing it in is enough."""
    exact = Decimal(repr(float(value)))
    step = Decimal(1).scaleb(min(0, exact.adjusted() - 3))
    return f"{((exact / step).to_integral_value(ROUND_CEILING) * step).normalize():,f}"


def distance(value: float, unit: str) -> str:
    return f"{at_least(value)} {unit}".rstrip()


def tenths_served(share: float) -> float:
    """In per cent, rounded down to 0.1, so that a level that is missed never reads as met."""
    return math.floor(share * 1000 + 1e-9) / 10


def share_at_most(share: float) -> str:
    return f"{tenths_served(share):g} %"
