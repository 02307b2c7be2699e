import json
import subprocess
import sys
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pytest

from planner import InputError, Scenario, Travel
from planner.study.settings import SCENARIO_SETTINGS, TRAVEL_SETTINGS

# Adds a setting as a developer would, by one line in the table and its typed field, and then uses it.
WITH_A_NEW_SETTING = """
import importlib.util, json, sys

def load_with(module, before, line):
    spec = importlib.util.find_spec(module)
    sys.modules[module] = loaded = importlib.util.module_from_spec(spec)
    exec(spec.loader.get_source(module).replace(before, line + before, 1), vars(loaded))

load_with("planner.study.settings", 'Setting("budget"',
          'Setting("spacing", POSITIVE, "least spacing", RULES, "X", "keep sites apart"), ')
load_with("planner.study.scenario", "budget: float", "spacing: float | None = None; ")

from planner import InputError, Scenario, open_study, save_study
from planner.batch.scenarios import grid_variants
from planner.cli.loading import load_study
from planner.cli.parser import parse
from planner.progress import SILENT
from planner.report.settings_rows import settings_rows

older, path = sys.argv[1:]
study = load_study(parse(["solve", older, "--spacing", "2.5"]), SILENT)
save_study(study, path)
try:
    Scenario(spacing=0)
except InputError as error:
    refusal = str(error)
print(json.dumps({
    "flag": study.scenario.spacing,
    "check": refusal,
    "batch": [variant.settings for variant in grid_variants(["spacing=1,2"])],
    "report": dict(settings_rows(study.solve()))["Least spacing"],
    "file": [open_study(one).scenario.spacing for one in (older, path)],
    "outdated": [one.is_outdated(one.result) for one in (open_study(older), study)],
}))
"""


def test_a_setting_added_to_the_table_reaches_everything(tmp_path):
    root = Path(__file__).parents[2]
    older = root / "tests/files/study_file/saved/version-1.plan"
    command = [sys.executable, "-c", WITH_A_NEW_SETTING, older, tmp_path / "new.plan"]
    run = subprocess.run(command, cwd=root, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert json.loads(run.stdout) == {
        "flag": 2.5,
        "check": "The spacing cannot be 0. Use a number, above 0.",
        "batch": [{"spacing": 1}, {"spacing": 2}],
        "report": "2.5",
        "file": [None, 2.5],
        "outdated": [False, True],
    }


def test_the_table_has_a_row_for_each_field():
    assert {one.name for one in SCENARIO_SETTINGS} == {one.name for one in fields(Scenario)} - {"travel"}
    assert {one.name for one in TRAVEL_SETTINGS} == {one.name for one in fields(Travel)}


@pytest.mark.parametrize(
    ("change", "is_same"),
    [
        ({"name": "B", "method": "exact", "seed": 4, "time_limit": 9, "failure_probability": 0.1}, True),
        ({"budget": 5}, False),
        ({"allow_shortfall": True}, False),
        ({"travel": Travel(closed_edges=[3])}, False),
    ],
)
def test_only_a_setting_that_changes_the_problem_outdates_a_plan(change, is_same):
    assert Scenario().asks_the_same(replace(Scenario(), **change)) == is_same


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"site_count": 2.0}, "The site count cannot be 2.0. Use a whole number, 1 or more."),
        ({"seed": -1}, "The seed cannot be -1. Use a whole number, 0 or more."),
        ({"budget": np.inf}, "The budget cannot be inf. Use a number, 0 or more."),
        ({"time_limit": "5"}, "The time limit cannot be '5'. Use a number, above 0."),
        ({"cutoffs": ["far"]}, "The cutoffs cannot be ['far']. Use a list of numbers."),
        (
            {"objective": None},
            "Unknown objective None. Choose from cost, coverage, worst, fewest and expected.",
        ),
    ],
)
def test_a_value_of_the_wrong_type_or_range_is_refused(setting, message):
    with pytest.raises(InputError) as raised:
        Scenario(**setting)
    assert str(raised.value) == message
