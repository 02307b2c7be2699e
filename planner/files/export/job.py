"""Everything that the writer of one format needs."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pyproj import CRS

from planner.files.export.tables import PlanTable
from planner.progress import Monitor
from planner.study.result import Result
from planner.wording import counted


@dataclass(frozen=True)
class Job:
    result: Result
    tables: list[PlanTable]
    shapes: dict[str, Any]
    """An array for each table; none for formats without a map."""
    crs: CRS
    monitor: Monitor
    warnings: list[str]

    def each_table(self) -> Iterator[PlanTable]:
        for table in self.tables:
            self.report(table.name, 0)
            yield table

    def report(self, name: str, rows: int) -> None:
        """Say that so many rows of this table are written, and stop if that is asked."""
        self.monitor.raise_if_cancelled()
        sizes, at = list(map(len, self.tables)), [table.name for table in self.tables].index(name)
        self.monitor.report(f"Writing the {name}", (sum(sizes[:at]) + rows) / sum(sizes))

    def warn_of_change(self, table: str, field: str, cells: int, change: str) -> None:
        if cells:
            self.warnings.append(f"In {table}, column {field!r}: {change} ({counted(cells, 'value')}).")


def unused_name(name: str, table: PlanTable) -> str:
    """A format's own columns give way to the user's."""
    while name in map(str.casefold, table.fields):
        name += "_"
    return name
