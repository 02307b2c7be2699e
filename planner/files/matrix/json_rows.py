"""Tables in JSON, as pandas, R and databases write them, and the attributes of GeoJSON."""

import json
from pathlib import Path
from typing import Any

from planner.files import limits
from planner.files.matrix.routers import json_cell
from planner.files.read_options import ReadOptions
from planner.files.tabular.decoding import read_text
from planner.files.tabular.table import Rows, Source, quoted
from planner.files.vector.esri_json import note_if_truncated


def load_json(path: Path, options: ReadOptions, source: Source) -> Any:
    limits.check_file(path, limits.MOST_MARKUP_BYTES)
    text = read_text(path, options.encoding, source)
    source.encoding = None
    try:
        # As text, a whole number keeps every digit, and none is too large.
        return json.loads(text, parse_int=str)
    except json.JSONDecodeError as error:
        raise source.damaged(f"its JSON breaks off in line {error.lineno}, column {error.colno}") from None
    except RecursionError as error:
        raise source.damaged(error) from None


def json_rows(document: Any, source: Source) -> Rows:
    """The header has the number 0, so that a message counts records from 1."""
    note_if_truncated(document, source)
    rows = _table_in(document)
    if len(rows) < 2 or not all(isinstance(row, list) and row for row in rows):
        said = (document.get("message") or document.get("error")) if isinstance(document, dict) else None
        cause = f", but an error: {quoted(said)}" if said else ""
        raise source.error(
            f"this JSON holds no table of distances{cause}. Save a router's answer to a matrix request, "
            "or a list of records with demand, site and distance."
        )
    limits.check_shape(source.name, len(rows), len(rows[0]))
    return ((number, list(map(json_cell, row))) for number, row in enumerate(rows))


def _table_in(document: Any) -> list[Any]:
    match document:
        case {"features": list(features)}:
            holders = [one if isinstance(one, dict) else {} for one in features]
            return _table_in([one.get("properties") or one.get("attributes") for one in holders])
        case {"columns": list(header), "index": list(ids), "data": list(rows)} if len(ids) == len(rows):
            whole = all(isinstance(row, list) for row in rows)
            return (
                [["", *header], *([one, *row] for one, row in zip(ids, rows, strict=True))] if whole else []
            )
        case {"columns": list(header), "data": list(rows)}:
            return [header, *rows]
        case list(records) if all(isinstance(one, dict) for one in records):
            return _from_records(records)
        case dict(parts) if parts and all(isinstance(one, dict) for one in parts.values()):
            header, *rows = _from_records(list(parts.values()))
            rows = [["", *header], *([one, *row] for one, row in zip(parts, rows, strict=True))]
            # pandas writes a column at a time, and a grid reads the same either way.
            return rows if _has_records(parts) else [list(row) for row in zip(*rows, strict=True)]
        case dict(parts):
            lists = {name: one for name, one in parts.items() if isinstance(one, list) and one}
            if len(lists) == 1:
                return _table_in(*lists.values())
            if len(set(map(len, lists.values()))) == 1:
                return [list(lists), *map(list, zip(*lists.values(), strict=True))]
    return []


def _has_records(parts: dict[str, Any]) -> bool:
    return all(map(str.isdecimal, parts))


def _from_records(records: list[dict[str, Any]]) -> list[Any]:
    names = list(dict.fromkeys(name for record in records for name in record))
    limits.check_shape("The JSON table", len(records), len(names))
    return [names, *([record.get(name) for name in names] for record in records)]
