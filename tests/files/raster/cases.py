"""Small rasters near the equator, where a cell of 0.001° is 111 m."""

import numpy as np
import rasterio

WEST, NORTH, CELL = 30.0, 0.5, 0.001


def save_raster(path, values, *, crs="EPSG:4326", origin=(WEST, NORTH), cell=CELL, about=(), **profile):
    """``about`` sets the dataset's attributes, such as ``units``."""
    bands = np.asarray(values).reshape(-1, *np.shape(values)[-2:])
    count, height, width = bands.shape
    profile = {
        "transform": rasterio.Affine(cell, 0, origin[0], 0, -cell, origin[1]),
        "crs": crs,
        "dtype": bands.dtype,
    } | profile
    with rasterio.open(path, "w", "GTiff", width, height, count, **profile) as dataset:
        dataset.write(bands)
        for name, value in dict(about).items():
            setattr(dataset, name, value)
    return path


def centres(rows, columns):
    return np.column_stack([WEST + (np.add(columns, 0.5)) * CELL, NORTH - (np.add(rows, 0.5)) * CELL])


def cells_of(demand):
    """The row and the column of each point, which must be at a cell's centre."""
    cells = (demand.lonlat - (WEST, NORTH)) / (CELL, -CELL) - 0.5
    np.testing.assert_allclose(cells, cells.round(), atol=1e-6)
    return tuple(cells.round().astype(int).T[::-1])
