"""A distance table that was read before its layers, as the window's steps have it."""

from collections.abc import Sequence
from contextlib import suppress

from planner.errors import InputError
from planner.files.matrix.cells import Axis
from planner.files.matrix.ids import matched_ids
from planner.files.matrix.unused import once_layer_is_given
from planner.files.tabular.table import Source
from planner.notes import caveats
from planner.study.layers import Layer
from planner.study.matrix import DistanceMatrix
from planner.study.plane_matrix import PlaneMatrix
from planner.study.study import Study


def with_layer(study: Study, role: str, layer: Layer) -> Study:
    """The study with another layer. A table that has only positions takes the ids of demand or sites."""
    if study.matrix is None or role == "suppliers":
        return study.changed(**{role: layer})
    matrix = matched_to_layer(study.matrix, role.removesuffix("s"), layer.ids)
    return study.changed(**{role: layer}, matrix=matrix)


def matched_to_layer(matrix: DistanceMatrix, side: str, wanted: Sequence[str]) -> DistanceMatrix:
    """The table with the layer's ids for one side, or with its own if they cannot be matched."""
    if isinstance(matrix, PlaneMatrix):
        return matrix
    ids, source = {"demand": matrix.demand_ids, "site": matrix.site_ids}, Source(matrix.name)
    with suppress(InputError):
        ids[side] = tuple(matched_ids(Axis(list(ids[side]), "", "the table", side), wanted, side, source))
    notes = [*once_layer_is_given(matrix.notes, side), *source.notes]
    if (*ids.values(), caveats(notes)) == (matrix.demand_ids, matrix.site_ids, caveats(matrix.notes)):
        return matrix
    return DistanceMatrix(ids["demand"], ids["site"], matrix.values, name=matrix.name, notes=notes)
