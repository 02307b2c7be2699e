"""What OpenStreetMap says of the houses, places and municipal boundaries round a network."""

from dataclasses import dataclass, field

import numpy as np

from planner.arrays import Floats, Ints
from planner.errors import InputError

HOUSE_PARTS = ("street", "number", "postcode", "town", "district")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Addresses:
    """Texts are stored once, and the tables hold positions in ``texts``. Coordinates are WGS 84 degrees.

    Attributes:
        texts: The first is empty.
        houses: A column for each of ``HOUSE_PARTS``. A row with no number marks its street or postcode.
        house_lonlat: Houses × 2.
        places: Places × 2: the name, and the kind, such as ``village`` or ``suburb``.
        place_lonlat: Places × 2.
        other_names: Pairs of a street's or place's name and another, as in a second language.
        boundaries: The name of each outer ring of a municipality or district.
        boundary_offsets: Rings + 1 positions in ``boundary_vertices``.
        boundary_vertices: The closed rings, one after another.
    """

    texts: tuple[str, ...] = ("",)
    houses: Ints = field(default_factory=lambda: np.empty((0, len(HOUSE_PARTS)), dtype=np.int32))
    house_lonlat: Floats = field(default_factory=lambda: np.empty((0, 2)))
    places: Ints = field(default_factory=lambda: np.empty((0, 2), dtype=np.int32))
    place_lonlat: Floats = field(default_factory=lambda: np.empty((0, 2)))
    other_names: Ints = field(default_factory=lambda: np.empty((0, 2), dtype=np.int32))
    boundaries: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int32))
    boundary_offsets: Ints = field(default_factory=lambda: np.zeros(1, dtype=np.int64))
    boundary_vertices: Floats = field(default_factory=lambda: np.empty((0, 2)))

    def __post_init__(self) -> None:
        if not self._is_whole():
            raise InputError("The network is damaged: its addresses cannot be right. Open the roads again.")

    def _is_whole(self) -> bool:
        tables = (self.houses, self.places, self.other_names, self.boundaries)
        points = (self.house_lonlat, self.place_lonlat, self.boundary_vertices)
        offsets = self.boundary_offsets
        return (
            self.texts[:1] == ("",)
            and all(isinstance(text, str) for text in self.texts)
            and all(isinstance(one, np.ndarray) and one.dtype.kind == "i" for one in (*tables, offsets))
            and [table.shape[1:] for table in tables] == [(len(HOUSE_PARTS),), (2,), (2,), ()]
            and all(((table >= 0) & (table < len(self.texts))).all() for table in tables)
            and offsets.shape == (len(self.boundaries) + 1,)
            and bool(offsets[0] == 0 and (np.diff(offsets) >= 4).all())
            and [np.shape(one) for one in points]
            == [(len(self.houses), 2), (len(self.places), 2), (offsets[-1], 2)]
            and all((np.abs(one) <= (180, 90)).all() for one in points)
        )

    def __repr__(self) -> str:
        return f"<Addresses: {np.count_nonzero(self.houses[:, 1]):,} houses, {len(self.places):,} places>"
