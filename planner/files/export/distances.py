"""The distance table, a row for each pair."""

import math
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TextIO

from planner.about import VERSION
from planner.arrays import Floats
from planner.errors import InputError
from planner.files.atomic import check_target, staged
from planner.files.escaping import csv_encoding, csv_field, full_credit
from planner.files.export.about import WRITTEN_BY
from planner.files.export.ownership import check_holds_only_ours
from planner.files.formats import DISTANCES_HEADER

_DELIMITERS = {".csv": ",", ".txt": ",", "": ",", ".tsv": "\t"}


def check_distances_target(path: str | PathLike[str]) -> None:
    if Path(path).suffix.lower() not in (*_DELIMITERS, ".xlsx", ".parquet"):
        raise InputError(
            f"Cannot write distances as {Path(path).name}. End the name in .csv, .tsv, .xlsx or .parquet."
        )
    check_target(path)
    check_holds_only_ours(Path(path))


def write_distances(
    target: str | PathLike[str] | TextIO,
    demand_ids: Sequence[str],
    site_ids: Sequence[str],
    table: Floats,
    *,
    credit: str = "",
) -> None:
    """Write a distance table as ``demand,site,distance``, a row for each pair, at full precision.

    Args:
        target: A path that ends in .csv, .txt, .tsv, .xlsx or .parquet, written whole or not at all; or an
            open text stream, which gets CSV.
        demand_ids: The id of each row of the table.
        site_ids: The id of each column.
        table: Demand points × sites, in any unit. An inf, for no route, is written as an empty cell.
        credit: The source of the data, such as ``network.credit``. A workbook gets it in a sheet ``about``,
            and Parquet in its metadata.

    Raises:
        InputError: The table's shape does not match the ids, the format is unknown, the file cannot be
            written or is a workbook of the user's own, or the pairs are too many for a sheet.
    """
    if table.shape != (len(demand_ids), len(site_ids)):
        raise InputError("The table needs a row for each demand point and a column for each site.")
    if not isinstance(target, str | PathLike):
        _write_text(target, demand_ids, site_ids, table, ",")
        return
    check_distances_target(target)
    with staged(target) as (draft,):
        if draft.suffix.lower() == ".xlsx":
            _write_workbook(draft, demand_ids, site_ids, table, credit)
            return
        if draft.suffix.lower() == ".parquet":
            from planner.files.export.parquet import write_parquet_distances

            write_parquet_distances(draft, demand_ids, site_ids, table, credit and full_credit(credit))
            return
        with draft.open("w", encoding=csv_encoding([*demand_ids, *site_ids]), newline="") as file:
            _write_text(file, demand_ids, site_ids, table, _DELIMITERS[draft.suffix.lower()])


def _write_text(
    file: TextIO, demand_ids: Sequence[str], site_ids: Sequence[str], table: Floats, delimiter: str
) -> None:
    file.write(delimiter.join(DISTANCES_HEADER) + "\n")
    sites = [f"{delimiter}{csv_field(site)}{delimiter}" for site in site_ids]
    for point, row in zip(map(csv_field, demand_ids), table, strict=True):
        pairs = zip(sites, row.tolist(), strict=True)
        file.write("".join([f"{point}{site}{far if far < math.inf else ''}\n" for site, far in pairs]))


def _write_workbook(
    path: Path, demand_ids: Sequence[str], site_ids: Sequence[str], table: Floats, credit: str
) -> None:
    from planner.files.export.workbook import check_rows, write_workbook

    check_rows("distances", table.size)
    rows = (
        (point, site, far if far < math.inf else None)
        for point, row in zip(demand_ids, table, strict=True)
        for site, far in zip(site_ids, row.tolist(), strict=True)
    )
    about = {"about": ((WRITTEN_BY, VERSION), [("Credit", full_credit(credit))])} if credit else {}
    write_workbook(path, {"distances": (DISTANCES_HEADER, rows), **about})
