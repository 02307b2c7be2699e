"""Shapes whose longitudes run on past 180, made fit for a file or a map."""

from typing import Any

import numpy as np
import shapely

from planner.network.geometry.areas import polygons_in


def valid_polygons(shape: Any) -> shapely.MultiPolygon:
    """A projection may fold a sliver over, so whatever has been through one passes here."""
    if not shape.is_valid:
        shape = shapely.make_valid(shape, method="structure", keep_collapsed=False)
    return shape if isinstance(shape, shapely.MultiPolygon) else shapely.MultiPolygon(polygons_in(shape))


def polygons_within_180(shape: Any) -> shapely.MultiPolygon:
    pieces = _turned_pieces(valid_polygons(shape))
    return valid_polygons(pieces[0] if len(pieces) == 1 else shapely.union_all(pieces))


def lines_within_180(shape: shapely.MultiLineString) -> shapely.MultiLineString:
    if len(pieces := _turned_pieces(shape)) == 1 and pieces[0] is shape:
        return shape
    parts = shapely.get_parts(pieces)
    return shapely.MultiLineString(list(parts[shapely.length(parts) > 0]))


def _turned_pieces(shape: Any) -> list[Any]:
    west, _, east, _ = shape.bounds
    if shape.is_empty or (west >= -180 and east <= 180):
        return [shape]
    world = shapely.box(-180, -90, 180, 90)
    turns = range(int(np.floor((west + 180) / 360)), int(np.ceil((east + 180) / 360)))
    turned = (shapely.affinity.translate(shape, -360 * turn) for turn in turns)
    return [(valid_polygons(one) if one.area else one).intersection(world) for one in turned]
