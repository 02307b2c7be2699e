"""Whatever is done to a distance table or a benchmark file, reading ends in a result or an InputError."""

import json
import random
import re

import numpy as np
import pyogrio
import pytest

from planner import InputError, read_matrix
from planner.files.benchmark_files import read_benchmark
from tests.files.matrix.cases import CUT_OFF, KNOWN, grid, pairs
from tests.files.matrix.test_formats import ANSWERS
from tests.files.test_benchmark_files import OR_LIBRARY, P_MEDIAN, SIMPLE

pytestmark = pytest.mark.filterwarnings("error")

WORDS = [
    "", " ", "0", "1", "2", "-1", "-99", "-0", "1e308", "1e999", "9" * 400, "9" * 5000, "1.5", "1,5", "1.234",
    "²", "٣", "nan", "inf", "-inf", "null", "-", ".", "x", "0:12:30", "12:30", "1 h 5 min", "1.2.3 h 5 min",
    "5 km", "3 m", "PT", "1900-01-99", "A", "P", "A - P", " - ", "V1", "total", "demand", "site", "distance",
    "Capacity", "min", "from", "to", "id", "rows", "2147483647", '"', "'", "\0", "\n", "\r", ",", ";", "\t",
    "é", "FILE:", "capacity", "Source: me", "km",
]  # fmt: skip
JSON_VALUES = [
    None,
    True,
    0,
    -1,
    -0.0,
    1e308,
    10**400,
    float("nan"),
    "",
    "x",
    "\ud800",
    "5 km",
    [],
    {},
    [[]],
    [{}],
]
OPTIONS = {
    "matrix_demand_column": ["demand", "site", "P", "header", "rows", "columns", "none"],
    "matrix_site_column": ["demand", "site", "column 1", "header", "rows", "columns"],
    "matrix_distance_column": ["distance", "distances", "site", "P", "none"],
    "delimiter": ["space", ";"],
    "decimal": [",", "."],
}
TEXT_TABLES = [
    pairs(CUT_OFF).to_csv(index=False),
    pairs().assign(Name=lambda table: table.demand + " - " + table.site, demand=1, site=2).to_csv(),
    pairs().assign(distance=lambda table: table.distance.astype(str) + " min", time="0:12:30").to_csv(),
    grid(CUT_OFF).to_csv(),
    grid().to_csv(index=False),
    grid().to_csv(index=False, header=False, sep=" "),
    ",a,b,c\na,-,1,2\nb,1,-,0\nc,0,3,-\n",
]
JSON_TABLES = [
    *(answer for _, answer in ANSWERS.values()),
    *(json.loads(pairs().to_json(orient=way)) for way in ("records", "columns", "split", "table")),
    json.loads(grid().to_json()),
    {"features": [{"properties": one} for one in pairs().to_dict("records")]},
]


def mutated_text(text, draw):
    pieces = re.split(r"([,\s])", text)
    for _ in range(draw.randint(1, 4)):
        start = draw.randrange(len(pieces) + 1)
        end = start + draw.choice([0, 1, 1, 1, 2, 8, 1000])
        pieces[start:end] = draw.choice(
            [[draw.choice(WORDS)], [draw.choice(WORDS)], [], pieces[start:end] * 2]
        )
    if draw.random() < 0.3:
        old, new = draw.choice(pieces or [""]), draw.choice(WORDS[:10] + WORDS[12:])
        pieces = [new if piece == old else piece for piece in pieces]
    return "".join(pieces)


def mutated_json(value, draw):
    if not (value and isinstance(value, list | dict)) or draw.random() < 0.15:
        return draw.choice(JSON_VALUES)
    changed = value.copy()
    key = draw.choice(list(value) if isinstance(value, dict) else range(len(value)))
    changed[key] = mutated_json(value[key], draw)
    if draw.random() < 0.1:
        del changed[key]
    return changed


def mutated_bytes(data, draw):
    changed = bytearray(data)
    for _ in range(draw.randint(1, 3)):
        changed[draw.randrange(min(len(data), draw.choice([32, 200, 10**6])))] = draw.randrange(256)
    return bytes(changed)


def assert_both_ends_are_met(read, rounds):
    results = 0
    for seed in range(rounds):
        try:
            table = read(random.Random(seed))
        except InputError:
            continue
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
        assert table.size and np.all(table >= 0), seed
        results += 1
    assert rounds / 50 < results < rounds


def read_somehow(path, draw):
    known = {name: ids for name, ids in KNOWN.items() if draw.random() < 0.5}
    options = {name: draw.choice(values) for name, values in OPTIONS.items() if draw.random() < 0.08}
    return read_matrix(path, **known, **options).values


def test_text_tables(saved, rounds=300):
    def read(draw):
        return read_somehow(saved(mutated_text(draw.choice(TEXT_TABLES), draw)), draw)

    assert_both_ends_are_met(read, rounds)


def test_json_tables(saved, rounds=300):
    def read(draw):
        return read_somehow(saved(json.dumps(mutated_json(draw.choice(JSON_TABLES), draw)), "a.json"), draw)

    assert_both_ends_are_met(read, rounds)


def test_dbase_tables(saved, tmp_path, rounds=60):
    pyogrio.write_dataframe(pairs(), tmp_path / "whole.dbf")
    whole = (tmp_path / "whole.dbf").read_bytes()
    assert_both_ends_are_met(
        lambda draw: read_somehow(saved(mutated_bytes(whole, draw), "a.dbf"), draw), rounds
    )


def test_benchmark_files(saved, rounds=600):
    def read(draw):
        text = mutated_text(draw.choice([OR_LIBRARY, SIMPLE, P_MEDIAN]), draw)
        return read_benchmark(saved(text, "a.txt", draw.choice(["utf-8", "utf-16"]))).distances

    assert_both_ends_are_met(read, rounds)
