"""Telling a density from counts per cell. Read as counts, a density gives a wrong total."""

import re
from typing import Any

from planner.files.tabular.table import Source
from planner.wording import number

AS_COUNTS, AS_DENSITY = "counts", "density"
"""Words for ``sheet``, alone or after a band's name and a space."""

_PER = r"(?:/|\bper[ _]?|_per_?)\s*"
_KM2_PER_UNIT = {
    re.compile(rf"{_PER}(km\W{{0,2}}[2²]|sq\w*\W?k|square.kilomet)|km\^?[-⁻][2²]", re.IGNORECASE): 1.0,
    re.compile(rf"{_PER}(ha\b|hectare)", re.IGNORECASE): 0.01,
    re.compile(rf"{_PER}(mi\W{{0,2}}[2²]|sq\w*\W?mi)", re.IGNORECASE): 2.589988110336,
}
# Only a hint: some publishers call counts per cell a density map.
_HINT = re.compile(r"densi|dichte|(?<![a-z])(pd|pop_?dens?|dens)(?![a-z])|km2", re.IGNORECASE)
_MOST_PER_KM2 = 200_000  # on average over the populated cells; the densest districts have half of that


def split_choice(sheet: str | None) -> tuple[str | None, str | None]:
    """The band, and how to read it, from ``2 density``."""
    band, _, word = (sheet or "").strip().rpartition(" ")
    return (band or None, word.lower()) if word.lower() in (AS_COUNTS, AS_DENSITY) else (sheet, None)


def density_unit(
    dataset: Any, band: int, choice: str | None, as_counts: float, km2: float, by_area: float, source: Source
) -> float | None:
    """The km² to which each value refers, or None for counts.

    ``as_counts`` is the sum of the values, ``km2`` that of their cells' areas, and ``by_area`` that of both
    multiplied.
    """
    tags = dataset.tags() | dataset.tags(band)
    units = [
        dataset.units[band - 1],
        *(text for key, text in tags.items() if key.lower() in ("unit", "units")),
    ]
    stated = " ".join(filter(None, [*units, dataset.descriptions[band - 1]]))
    unit = next((size for pattern, size in _KM2_PER_UNIT.items() if pattern.search(stated)), None)
    is_hinted = _HINT.search(f"{stated} {source.name}") or as_counts > _MOST_PER_KM2 * km2
    if not (choice or unit or is_hinted):
        return None
    is_density = choice == AS_DENSITY if choice else unit is not None
    prefix = f"{source.sheet} " if source.sheet else ""
    source.sheets = (
        *(one for one in source.sheets if one != source.sheet),
        prefix + AS_COUNTS,
        prefix + AS_DENSITY,
    )
    source.sheet = prefix + (AS_DENSITY if is_density else AS_COUNTS)
    other = repr(prefix + (AS_COUNTS if is_density else AS_DENSITY))
    total = by_area / (unit or 1.0)
    if is_density:
        (source.remark if choice else source.note)(
            f"it was read as a density, {repr(stated) if unit else 'per km²'}, and multiplied by each cell's "
            f"area: {number(total)} in all. If it holds counts, give --sheet the value {other}."
        )
        return unit or 1.0
    if not choice:
        source.note(
            f"it may hold a density, but was read as counts per cell: {number(as_counts)} in all. "
            f"For a density per km², which gives {number(total)}, give --sheet the value {other}."
        )
    return None
