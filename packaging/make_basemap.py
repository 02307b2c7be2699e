"""Convert Natural Earth's land, borders, states and towns to the map's built-in base.

    python packaging/make_basemap.py FOLDER

FOLDER holds the 1:10m shapefiles of land, admin-0 boundary lines, admin-1 lines and populated places.
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely

from planner.network.geometry.land import BASEMAP, STEPS_PER_DEGREE

TOLERANCE_DEGREES = 0.004
STATE_TOLERANCE_DEGREES = 0.01
# Natural Earth's least zoom level for a line. Past the last are small districts, which would crowd the map.
STATE_ZOOMS = (4, 8)
LEAST_POPULATION = 10_000


def packed(name: str, lines: Any) -> dict[str, Any]:
    """Whole steps from each vertex to the next, since small numbers compress well."""
    steps = np.rint(shapely.get_coordinates(lines) * STEPS_PER_DEGREE).astype(np.int32)
    return {
        f"{name}_steps": np.ascontiguousarray(np.diff(steps, axis=0, prepend=0).T, dtype=np.int32),
        f"{name}_sizes": shapely.get_num_coordinates(lines).astype(np.int32),
    }


def simplified(path: Path) -> Any:
    shapes = pyogrio.read_dataframe(path, columns=[]).geometry.to_numpy()
    return shapely.simplify(shapely.get_parts(shapes), TOLERANCE_DEGREES)


def states(path: Path) -> dict[str, Any]:
    """Each line with the zoom level from which it is drawn: a little before Natural Earth would."""
    table = pyogrio.read_dataframe(path, columns=["min_zoom"])
    table = table[table["min_zoom"] <= STATE_ZOOMS[1]]
    lines: list[Any] = []
    zooms: list[float] = []
    for zoom, group in table.groupby(table["min_zoom"].clip(lower=STATE_ZOOMS[0])):
        joined = shapely.line_merge(shapely.multilinestrings(shapely.get_parts(group.geometry.to_numpy())))
        lines += shapely.simplify(shapely.get_parts(joined), STATE_TOLERANCE_DEGREES).tolist()
        zooms += [zoom - 1] * (len(lines) - len(zooms))
    return packed("states", lines) | {"states_zooms": np.array(zooms, dtype=np.float32)}


def towns(path: Path) -> dict[str, Any]:
    """The most prominent first."""
    table = pyogrio.read_dataframe(path).sort_values(["scalerank", "pop_max"], ascending=[True, False])
    table = table[table["pop_max"] >= LEAST_POPULATION]
    # Some names lost their accented letters at the source.
    names = table["name"].where(~table["name"].str.contains("[?\ufffd\x80-\x9f]"), table["nameascii"])
    return {
        "town_names": np.array([" ".join(name.split()) for name in names]),
        "town_steps": np.rint(shapely.get_coordinates(table.geometry) * STEPS_PER_DEGREE).astype(np.int32),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    land = simplified(folder / "ne_10m_land.shp")
    # Natural Earth has a made-up island at 0°, 0°, to catch failed geocoding.
    land = land[~shapely.within(land, shapely.box(-1, -1, 1, 1))]
    borders = simplified(folder / "ne_10m_admin_0_boundary_lines_land.shp")
    lines = packed("land", shapely.get_rings(land)) | packed("borders", borders)
    lines |= states(folder / "ne_10m_admin_1_states_provinces_lines.shp")
    np.savez_compressed(BASEMAP, **lines, **towns(folder / "ne_10m_populated_places_simple.shp"))


if __name__ == "__main__":
    main()
