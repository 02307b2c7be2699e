"""Polygons from labelled places in a plane: each takes the ground that is nearest to it."""

from typing import Any

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree

from planner.arrays import Bools, Floats, Ints
from planner.compiled import kernel

NO_LABEL = -1
_ROW = 1 << 31


class Voronoi:
    """The Voronoi diagram of some seeds. Those on the convex hull must never have a label."""

    def __init__(self, seeds: Floats, jitter: float) -> None:
        """``jitter`` is a length too small to matter. It parts seeds that coincide, or lie on one circle."""
        origin = seeds.mean(axis=0)
        seeds = seeds - origin + np.random.default_rng(0).uniform(-jitter, jitter, seeds.shape)
        mesh = Delaunay(seeds, qhull_options="Qbb Qz Q5 Q12")  # Q5 skips a check that only reports

        self._corners, self._neighbours = mesh.simplices, mesh.neighbors
        first, second, third = (seeds @ (1, 1j))[self._corners].T
        one, other = second - first, third - first
        with np.errstate(all="ignore"):  # a flat triangle lies on the hull
            offset = (abs(one) ** 2 * other - abs(other) ** 2 * one) / (2j * (one.conj() * other).imag)
        self._circumcentres = np.column_stack([(first + offset).real, (first + offset).imag]) + origin

    def regions(self, labels: Ints) -> dict[int, Any]:
        """For each label of the seeds but ``NO_LABEL``, the union of their cells."""
        triangles, rings, of_ring = _borders(labels[self._corners], self._neighbours)
        if not len(of_ring):
            return {}
        outlines = shapely.linearrings(self._circumcentres[triangles], indices=rings)
        return {label: _nested(outlines[of_ring == label]) for label in np.unique(of_ring).tolist()}


def _nested(rings: Any) -> Any:
    """Rings that never cross, as polygons. A hole runs anticlockwise, and joins the least shell round it."""
    rings = rings[np.argsort(shapely.area(shapely.polygons(rings)))]
    is_shell = ~shapely.is_ccw(rings)
    shells, holes = rings[is_shell], rings[~is_shell]
    shell, hole = shapely.STRtree(shapely.get_point(holes, 0)).query(shapely.polygons(shells), "contains")
    hole, first = np.unique(hole, return_index=True)
    owners = np.append(np.arange(len(shells)), shell[first])
    order = np.argsort(owners, kind="stable")
    return shapely.multipolygons(
        shapely.polygons(np.append(shells, holes[hole])[order], indices=owners[order])
    )


@kernel
def _borders(labels: Ints, neighbours: Ints) -> tuple[Ints, Ints, Ints]:
    """The triangles along each closed border, the ring that each is in, and each ring's label.

    A triangle's corners run anticlockwise. A border leaves it between a corner that has the label and a next
    one that has not; the neighbour there is the one opposite the third corner.
    """
    passed = np.zeros(labels.shape, dtype=np.bool_)
    triangles, rings = np.empty((2, 2 * labels.size), dtype=np.int64)
    of_ring, size, count = np.empty(labels.size, dtype=np.int64), 0, 0
    for start in range(len(labels)):
        for first in range(3):
            label, triangle, corner = labels[start, first], start, first
            if label == NO_LABEL or label == labels[start, (first + 1) % 3] or passed[start, first]:
                continue
            while triangle >= 0 and not passed[triangle, corner]:
                passed[triangle, corner], triangles[size], rings[size] = True, triangle, count
                size, triangle = size + 1, neighbours[triangle, (corner + 2) % 3]
                for onward in range(3):
                    if labels[triangle, onward] == label != labels[triangle, (onward + 1) % 3]:
                        corner = onward
            triangles[size], rings[size], of_ring[count] = start, count, label
            size, count = size + 1, count + 1
    return triangles[:size], rings[:size], of_ring[:count]


def surrounding(xy: Floats, chosen: Bools, gap: float) -> Floats:
    """Places that lie ``gap`` from the nearest of ``xy``, all round the ``chosen`` ones."""
    step = gap / 3
    cells = _unique(_cells(xy[chosen], step))
    for stride in (1, _ROW):
        cells = _unique((cells[:, None] + stride * np.arange(-9, 10)).ravel())
    grid = (np.column_stack(np.divmod(cells, _ROW)) - _ROW // 2 + 0.5) * step
    xy = xy[np.unique(_cells(xy, step / 4), return_index=True)[1]]
    apart, nearest = KDTree(xy, balanced_tree=False).query(grid, distance_upper_bound=gap + 1.5 * step)
    ring = (apart >= gap) & np.isfinite(apart)
    anchors = xy[nearest[ring]]
    return np.asarray(anchors + (grid[ring] - anchors) * (gap / apart[ring, None]))


def thinned(xy: Floats, kinds: Ints, spacing: float) -> Ints:
    """Enough of the places to draw the borders between kinds: all near a border, ever fewer away from it."""
    cells = _cells(xy, 1.5 * spacing)
    order = np.lexsort((kinds, cells))
    kept = order[(np.diff(cells[order], prepend=-1) != 0) | (np.diff(kinds[order], prepend=-1) != 0)]
    for size in spacing * 2.0 ** np.arange(1, 9):
        cells, cell_of = np.unique(_cells(xy[kept], size), return_inverse=True)
        kind = np.empty(len(cells), dtype=kinds.dtype)
        kind[cell_of] = kinds[kept]
        mixed = np.bincount(cell_of, kind[cell_of] != kinds[kept]) > 0
        at_border = mixed.copy()
        for shift in (1, _ROW - 1, _ROW, _ROW + 1):
            beside = np.searchsorted(cells, cells + shift).clip(max=len(cells) - 1)
            differs = (cells[beside] == cells + shift) & (mixed | mixed[beside] | (kind != kind[beside]))
            at_border[differs] = at_border[beside[differs]] = True
        stays = at_border[cell_of]
        inner = np.flatnonzero(~stays)
        stays[inner[np.unique(_cells(xy[kept[inner]], size), return_index=True)[1]]] = True
        kept = kept[stays]
    return np.asarray(kept)


def are_near(xy: Floats, others: Floats, reach: float) -> Bools:
    """True for each place within ``reach`` of one of the others, and for some up to three times as far."""
    cells = _unique(_cells(others, reach))
    around = (np.arange(-1, 2)[:, None] * _ROW + np.arange(-1, 2)).ravel()
    return np.isin(_cells(xy, reach), cells[:, None] + around)


def _cells(xy: Floats, size: float) -> Ints:
    """The number of each place's cell in a square grid."""
    column, row = (np.floor(xy / size).astype(np.int64) + _ROW // 2).T
    return np.asarray(column * _ROW + row)


def _unique(numbers: Ints) -> Ints:
    """By sorting, which is several times quicker here than the hashing of ``np.unique``."""
    ordered = np.sort(numbers)
    return ordered.compress(np.diff(ordered, prepend=-1) != 0)
