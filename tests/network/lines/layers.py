"""Layers of lines drawn in metres. Unless told, a square: its side from A to B, and its other three sides."""

import geopandas
import shapely

from tests.network.cases import SQUARE, at, metres

A, B = SQUARE[:2]
SIDES = [SQUARE[:2], SQUARE[1:]]


def frame(lines=SIDES, **columns):
    shapes = [shapely.LineString(at(*line)) if isinstance(line, list) else line for line in lines]
    return geopandas.GeoDataFrame(columns, geometry=shapes, crs=4326)


def out_and_back(network, **travel):
    return [metres(network, A, B, **travel), metres(network, B, A, **travel)]
