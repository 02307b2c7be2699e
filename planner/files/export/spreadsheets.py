"""A plan as CSV files or one workbook."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

from planner.about import VERSION
from planner.files.escaping import are_plain, csv_encoding, csv_field, guarded
from planner.files.export.about import WRITTEN_BY, about
from planner.files.export.cells import pieces, texts_in
from planner.files.export.job import Job
from planner.files.export.tables import PlanTable
from planner.files.export.targets import table_path
from planner.study.layers import Cell


def write_csv(job: Job, path: Path) -> None:
    for table in job.each_table():
        texts = {name: field.cells for name, field in table.fields.items() if field.kind is str}
        awkward = [name for name, cells in texts.items() if not all(map(are_plain, texts_in(cells)))]
        for name in awkward:
            changed = sum(isinstance(cell, str) and guarded(cell) != cell for cell in texts[name])
            job.warn_of_change(
                table.name, name, changed, "an apostrophe now keeps text from running as a formula"
            )
        job.warnings.extend(
            f"In {table.name}, your column {name!r} is written as {guarded(name)!r}, to stay text."
            for name in table.fields
            if guarded(name) != name
        )
        joined = ("".join(some) for cells in texts.values() for some in texts_in(cells))
        encoding = csv_encoding(chain(table.fields, joined))
        with table_path(path, table.name).open("w", encoding=encoding, newline="") as file:
            file.write(",".join(map(csv_field, table.fields)) + "\n")
            for rows in pieces(len(table)):
                job.report(table.name, rows.start)
                columns = [
                    _csv_fields(field.cells[rows], name in awkward) for name, field in table.fields.items()
                ]
                file.write("\n".join(map(",".join, zip(*columns, strict=True))) + "\n")


def _csv_fields(cells: Sequence[Cell], is_awkward: bool) -> list[str]:
    return list(map(csv_field if is_awkward or None in cells else str, cells))


def write_xlsx(job: Job, path: Path) -> None:
    from planner.files.export.workbook import MOST_CELL_LETTERS, check_rows, write_workbook

    def rows(table: PlanTable) -> Iterator[Sequence[Cell]]:
        for done, row in enumerate(table.rows()):
            if done % 2000 == 0:
                job.report(table.name, done)
            yield row

    sheets: dict[str, tuple[Sequence[str], Iterable[Sequence[Cell]]]] = {}
    for table in job.tables:
        check_rows(table.name, len(table))
        for name, field in table.fields.items():
            long = sum(isinstance(cell, str) and len(cell) > MOST_CELL_LETTERS for cell in field.cells)
            job.warn_of_change(
                table.name, name, long, f"text was cut to a cell's {MOST_CELL_LETTERS:,} letters"
            )
        sheets[table.name] = (tuple(table.fields), rows(table))
    write_workbook(path, sheets | {"about": ((WRITTEN_BY, VERSION), about(job.result).items())})
