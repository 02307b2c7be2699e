"""The suppliers of a study: plants, ports or origin servers, from which the sites are stocked."""

from dataclasses import dataclass

from planner.study.layers import Layer


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Suppliers(Layer):
    """Where goods or content come from: an immutable table. Each site draws on the nearest, without limit.

    Args:
        ids: A unique id per supplier, kept as text. On a backbone it may be a node's name, and with a
            distance table it names a row.
        lonlat: Suppliers × 2, WGS 84 degrees. None or NaN where unknown.
        columns: The user's other columns, a value per row, carried through to exports.
        name: Where the rows came from, for messages.
        notes: Warnings from reading.
        credit: The source of the data by which rows were placed, for exports and the report.

    Raises:
        InputError: An id is empty or repeated, or a place is out of range.
    """

    NOUN = "supplier"
    ID_PREFIX = "U"
    ROW_FIELDS = ("ids", "lonlat")
