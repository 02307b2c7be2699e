"""Whether the plans, bounds and refusals of seeded problems are those of the baseline commit."""

import json
from pathlib import Path

from tests.benchmarks.baseline import BASELINE, export, in_tree
from tests.benchmarks.harness import ROOT, print_table

SCRIPT = Path(__file__).with_name("recorded_plans.py")


def differences(before, after):
    """For each record that differs, the fields that do. Compared as JSON, so NaN equals itself."""
    found = {}
    for name, old in before.items():
        new = after[name]
        if fields := [key for key in old | new if json.dumps(old.get(key)) != json.dumps(new.get(key))]:
            found[name] = fields
    return found


def run():
    before, after = in_tree(export(), SCRIPT), in_tree(ROOT, SCRIPT)
    found = differences(before, after)
    print(f"{len(found):,} of {len(before):,} records differ from those of {BASELINE}.\n")
    if found:
        print_table(["Record", "Differs in"], [(name, ", ".join(fields)) for name, fields in found.items()])
