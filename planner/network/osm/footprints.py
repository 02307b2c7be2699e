"""Buildings and land for industry and trade, each reduced to a point and an area."""

import re
from collections.abc import Mapping

import numpy as np
import shapely

from planner.arrays import Floats, Ints
from planner.network.geometry.great_circle import METRES_PER_DEGREE
from planner.network.geometry.polylines import offsets_of, owners

SITE_LAND_USES = ("industrial", "commercial", "retail", "brownfield", "depot", "port", "logistics")
FOOTPRINT_KEYS = frozenset({"building", "building:levels", "landuse"})
_UNOCCUPIED = {"no", "garage", "garages", "carport", "shed", "roof", "ruins", "greenhouse", "construction"}


def floors(tags: Mapping[str, str]) -> float:
    """The storeys of a building in which people live or work; 0 for anything else."""
    if tags.get("building", "no") in _UNOCCUPIED:
        return 0
    levels = re.match(r"\d{1,3}(?!\d)", tags.get("building:levels", ""))
    return max(1, int(levels[0])) if levels else 1


def measure_outlines(counts: Ints, lonlat: Floats, factors: Floats) -> Floats:
    """A point inside each closed outline, and its m² times its factor. Incomplete outlines are left out."""
    outline = owners(offsets_of(counts))
    whole = np.bincount(outline, np.isnan(lonlat[:, 0]), minlength=len(counts)) == 0
    if not whole.any():
        return np.empty((0, 3))
    rings = shapely.linearrings(lonlat[whole[outline]], indices=owners(offsets_of(counts[whole])))
    polygons = shapely.polygons(rings)
    inside = shapely.get_coordinates(shapely.point_on_surface(polygons))
    area = shapely.area(polygons) * METRES_PER_DEGREE**2 * np.cos(np.radians(inside[:, 1]))
    rows: Floats = np.column_stack([inside, area * factors[whole]])[area >= 1]
    return rows
