"""The user's own places or postcodes."""

from collections.abc import Sequence

from planner.arrays import Floats


class Gazetteer:
    """Places to look among before the built-in ones. Each column is empty, or has a cell for each row.

    Args:
        lonlat: WGS 84 degrees, rows × 2.
        names: The town, or whatever else the rows call the place.
        postcodes: Rows that share one are placed at their middle.
        states: Names or codes.
        countries: Names or ISO codes.
        source: The file's name, for notes.
        credit: Whom to credit for the data, if anyone.
    """

    def __init__(
        self,
        lonlat: Floats,
        *,
        names: Sequence[str] = (),
        postcodes: Sequence[str] = (),
        states: Sequence[str] = (),
        countries: Sequence[str] = (),
        source: str = "the gazetteer",
        credit: str = "",
    ) -> None:
        self.lonlat, self.source, self.credit = lonlat, source, credit
        self.names, self.postcodes, self.states, self.countries = (
            list(column) or [""] * len(lonlat) for column in (names, postcodes, states, countries)
        )
