"""Convert Natural Earth's land, borders and towns to the map's built-in base.

    python packaging/make_basemap.py FOLDER

FOLDER holds ne_10m_land.shp, ne_10m_admin_0_boundary_lines_land.shp and ne_10m_populated_places_simple.shp.
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely

from planner.network.geometry.land import BASEMAP, STEPS_PER_DEGREE

TOLERANCE_DEGREES = 0.004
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
    np.savez_compressed(BASEMAP, **lines, **towns(folder / "ne_10m_populated_places_simple.shp"))


if __name__ == "__main__":
    main()
