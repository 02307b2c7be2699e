import ast
from pathlib import Path

import pytest

import planner
from planner.cli.study_options import COLUMN_OPTIONS, FILE_OPTIONS, flag
from planner.controls import CONTROLS, FLAG, without_flags
from planner.network.lines.options import LINE_OPTIONS, line_flag

PACKAGE = Path(planner.__file__).parent
# Their messages reach only a terminal.
TERMINAL_ONLY = ("cli", "batch", "gui/startup.py")


def flags_in_messages(path):
    if not FLAG.search(source := path.read_text(encoding="utf-8")):
        return set()
    tree = ast.parse(source)
    docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    texts = (node for node in ast.walk(tree) if isinstance(node, ast.Constant) and node not in docstrings)
    return {name for text in texts if isinstance(text.value, str) for name in FLAG.findall(text.value)}


def test_every_flag_that_a_message_names_has_a_control():
    paths = [
        path
        for path in PACKAGE.rglob("*.py")
        if not any(path.is_relative_to(PACKAGE / part) for part in TERMINAL_ONLY)
    ]
    named = {(name, path.name) for path in paths for name in flags_in_messages(path)}
    assert ("--snap-limit", "build_problem.py") in named
    assert sorted(pair for pair in named if pair[0] not in CONTROLS) == []


def test_every_reading_option_has_a_control_since_messages_build_their_flags():
    names = [*FILE_OPTIONS, *(name for columns in COLUMN_OPTIONS.values() for name in columns)]
    flags = [*map(flag, names), *map(line_flag, LINE_OPTIONS)]
    assert [one for one in flags if one not in CONTROLS] == []


@pytest.mark.parametrize(
    ("message", "reworded"),
    [
        ("Name it with --cost-column.", "Name it with “Opening cost” in File › Import Sites."),
        ("Raise the limit (--snap-limit).", "Raise the limit (“Snap limit” in Plan › Travel)."),
        ("Use --status-column none.", "Use “Status” set to (none) in File › Import Sites."),
        (
            "Use --sites-crs EPSG:4326, or move it.",
            "Use “CRS” set to EPSG:4326 in File › Import Sites, or move it.",
        ),
        (
            "Say --decimal point or --decimal comma.",
            "Say “Decimal” set to Point or “Decimal” set to Comma in the import dialog.",
        ),
        (
            "Give --lon-column --lat-column",
            "Give “Longitude or X” “Latitude or Y” in the import dialog",
        ),
        ("--swap-axes turns them round.", "“Swap X and Y” in the import dialog turns them round."),
        ("Try --generate-demand grid.", "Try “An even grid” in Plan › Demand."),
        ("The method 'greedy' had not finished.", "The method “Rounding and greedy” had not finished."),
        (
            "The sites' column or the points' --crs, if it's wrong.",
            "The sites' column or the points' “CRS” in the import dialog, if it's wrong.",
        ),
    ],
)
def test_a_flag_becomes_its_control_and_where_that_is(message, reworded):
    assert without_flags(message) == reworded
    assert without_flags(reworded) == reworded


@pytest.mark.parametrize(
    "text",
    [
        "column '--crs' was not used",
        'row "a --budget b"',
        "site North--budget",
        "id --unknown",
        "column 'auto'",
    ],
)
def test_the_users_own_text_is_left_alone(text):
    assert without_flags(text) == text
