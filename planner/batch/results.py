"""The table that a batch writes: a row per scenario, with its settings and its outcome."""

from collections.abc import Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from planner.batch.running import COLUMNS, TODAY_COLUMNS, Outcome
from planner.batch.scenarios import COLUMN_TYPES, Variant
from planner.errors import InputError
from planner.files.atomic import check_target, staged
from planner.files.escaping import csv_encoding, csv_field
from planner.files.export.workbook import write_workbook
from planner.study.layers import Cell


def check_results_target(path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"Cannot write the results as {path.name}. End the name in .csv or .xlsx.")
    check_target(path)


def write_results(path: Path, variants: Sequence[Variant], outcomes: Mapping[int, Outcome]) -> None:
    settings = list(dict.fromkeys(setting for variant in variants for setting in variant.settings))
    columns = COLUMNS + TODAY_COLUMNS * any(TODAY_COLUMNS[0] in outcome for outcome in outcomes.values())
    header: list[Any] = ["name", *settings, *columns]
    rows = [
        [
            variant.name,
            *(_setting_cell(setting, variant.settings.get(setting)) for setting in settings),
            *(_cell(outcomes.get(position, {"status": "not run"}).get(column)) for column in columns),
        ]
        for position, variant in enumerate(variants)
    ]
    with staged(path) as (draft,):
        if path.suffix.lower() == ".xlsx":
            write_workbook(draft, {"results": (header, rows)})
        else:
            lines = (",".join(map(csv_field, row)) + "\n" for row in [header, *rows])
            draft.write_text("".join(lines), encoding=csv_encoding(chain(*rows)), newline="")


def _setting_cell(setting: str, value: Any) -> Cell:
    if COLUMN_TYPES[setting] is range and value is not None:
        return f"{value[0] or 0} to {'' if value[1] is None else value[1]}".strip()
    if COLUMN_TYPES[setting] is set and value is not None:
        return "; ".join(value) or "none"
    return _cell(value)


def _cell(value: Any) -> Cell:
    if isinstance(value, list):
        return " ".join(value)
    cell: Cell = " ".join(f"{one:.15g}" for one in value) if isinstance(value, tuple) else value
    return cell
