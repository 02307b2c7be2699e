"""Options that override the readers' detection of columns, encoding, CRS and layout."""

import codecs
import re
from dataclasses import dataclass
from os import PathLike
from typing import TypedDict

from planner.errors import InputError

NO_COLUMN = "none"
"""As the name of a column: use none, whatever the header suggests."""

_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_DECIMALS = {"point": ".", "dot": ".", "comma": ","}
_STATUS_WORD = re.compile(r"(.*?)=\s*(candidate|required|forbidden)\s*(?:[,;]|$)", re.IGNORECASE | re.DOTALL)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """None leaves a choice to the reader. Each field is also a flag: ``id_column`` is ``--id-column``."""

    id_column: str | None = None
    lon_column: str | None = None
    lat_column: str | None = None
    geometry_column: str | None = None
    """One column that holds the whole place: a shape, or a pair of coordinates."""
    address_column: str | None = None
    city_column: str | None = None
    state_column: str | None = None
    postcode_column: str | None = None
    country_column: str | None = None
    country: str | None = None
    """The country of the rows that state none: its code or its name."""
    gazetteer: str | PathLike[str] | None = None
    """A file of the user's own places or postcodes, with their coordinates."""
    geocoder: str | None = None
    """The URL of the user's own Nominatim server."""
    skip_unlocated: bool = False
    sum_rows: bool = False
    points: int | None = None
    """The most points that a raster is merged to."""
    demand_column: str | None = None
    requirement_column: str | None = None
    weights_column: str | None = None
    cost_column: str | None = None
    handling_column: str | None = None
    status_column: str | None = None
    status_words: str | None = None
    """What the status column's own words mean, as in ``Active=required,Sold=forbidden``."""
    capacity_column: str | None = None
    failure_column: str | None = None
    existing_column: str | None = None
    closing_cost_column: str | None = None
    crs: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    """Also a layer of a GeoPackage, a folder of a KML file, or a file in a zip."""
    skip_hidden_rows: bool = False
    swap_axes: bool = False
    west_positive: bool = False
    o_means: str | None = None
    """The side that O stands for in a longitude: ``west`` (oeste, ouest) or ``east`` (Ost, oost)."""
    matrix_demand_column: str | None = None
    matrix_site_column: str | None = None
    matrix_distance_column: str | None = None

    def __post_init__(self) -> None:
        for field, words in (("delimiter", _DELIMITERS), ("decimal", _DECIMALS)):
            if (given := getattr(self, field)) is not None:
                object.__setattr__(self, field, words.get(given.lower(), given))
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise InputError(f"--delimiter cannot be {self.delimiter!r}. Use one character, tab or space.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"--decimal cannot be {self.decimal!r}. Use point or comma.")
        if self.o_means not in (None, "west", "east"):
            raise InputError(f"--o-means cannot be {self.o_means!r}. Use west or east.")
        if self.points is not None and self.points < 1:
            raise InputError(f"--points cannot be {self.points}. Use a whole number, 1 or more.")
        if _STATUS_WORD.sub("", self.status_words or "").strip():
            raise InputError(
                f"--status-words cannot be {self.status_words!r}. Give each word candidate, required or "
                "forbidden, as in Active=required,Sold=forbidden."
            )
        if self.encoding is not None:
            try:
                "a".encode(codecs.lookup(self.encoding).name)
            except (LookupError, ValueError):
                raise InputError(
                    f"--encoding cannot be {self.encoding!r}. Use a name such as utf-8, cp1252 or gbk."
                ) from None

    def column(self, role: str) -> str | None:
        """The column that the user named for a role such as ``id`` or ``matrix_site``."""
        name: str | None = getattr(self, f"{role}_column")
        return name

    def statuses(self) -> dict[str, str]:
        """``status_words``, as the status for each word."""
        return {
            word.strip(): status.lower() for word, status in _STATUS_WORD.findall(self.status_words or "")
        }


class ReadArguments(TypedDict, total=False):
    """The fields of ``ReadOptions``, as keyword arguments."""

    id_column: str | None
    lon_column: str | None
    lat_column: str | None
    geometry_column: str | None
    address_column: str | None
    city_column: str | None
    state_column: str | None
    postcode_column: str | None
    country_column: str | None
    country: str | None
    gazetteer: str | PathLike[str] | None
    geocoder: str | None
    skip_unlocated: bool
    sum_rows: bool
    points: int | None
    demand_column: str | None
    requirement_column: str | None
    weights_column: str | None
    cost_column: str | None
    handling_column: str | None
    status_column: str | None
    status_words: str | None
    capacity_column: str | None
    failure_column: str | None
    existing_column: str | None
    closing_cost_column: str | None
    crs: str | None
    encoding: str | None
    delimiter: str | None
    decimal: str | None
    sheet: str | None
    skip_hidden_rows: bool
    swap_axes: bool
    west_positive: bool
    o_means: str | None
    matrix_demand_column: str | None
    matrix_site_column: str | None
    matrix_distance_column: str | None


def column_flag(role: str) -> str:
    return f"--{role.replace('_', '-')}-column"
