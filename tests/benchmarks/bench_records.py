"""``auto``, stopping by itself, on the published records, beside the baseline commit and HiGHS.

PLANNER_RECORDS is ``all`` for every record, or a regular expression to find in "family name", such as
``covering`` or ``usa13509, p = 1000$``. Unset, a sample of each family runs.
PLANNER_RECORDS_BESIDE lists what to compare with: ``baseline,highs`` by default, or ``none``.
"""

import os
import re
import subprocess
from pathlib import Path

import numpy as np

from tests.benchmarks.baseline import BASELINE, export, in_tree
from tests.benchmarks.bench_speed import has_peers
from tests.benchmarks.harness import PEER_PYTHON, ROOT, in_process, print_table
from tests.benchmarks.records import FAMILIES, pair_count, records

SCRIPT = Path(__file__).with_name("timed_record.py")
SAMPLE = {"p-median": 5, "capacitated": 6, "p-center": 3, "covering": 2}
TARGETS = {"p-median": 0.001, "capacitated": 0.01, "p-center": 0.005, "covering": 0.003}
OWN_SECONDS, BASELINE_SECONDS = 1800, 60
# The baseline needs about 25 bytes for each pair, and HiGHS over 1,000 where each pair is a column.
BASELINE_PAIRS, HIGHS_PAIRS = 200_000_000, 2_000_000


def chosen():
    """The records to run, each with its row in the file."""
    rows, pattern = list(enumerate(records())), os.environ.get("PLANNER_RECORDS")
    if pattern == "all":
        return rows
    if pattern:
        return [(row, record) for row, record in rows if re.search(pattern, f"{record.family} {record.name}")]
    sample = []
    for family, count in SAMPLE.items():
        own = [(row, record) for row, record in rows if record.family == family]
        sample += [part[len(part) // 2] for part in np.array_split(np.array(own), count)]
    return sample


def attempt(tree, row, seconds):
    """The figures of a solve, or why there are none."""
    try:
        return in_tree(tree, SCRIPT, row, seconds=seconds) or f"over {seconds} s"
    except subprocess.CalledProcessError:
        return "failed"


def check(record, outcome):
    assert record.excess(outcome["bound"]) <= 0, f"the bound contradicts the record of {record.name}"
    assert not record.optimal or record.excess(outcome["value"]) >= 0, f"{record.name} beats its optimum"


def baseline_cells(row, record):
    if pair_count(record) > BASELINE_PAIRS:
        return "too large", "", ""
    if isinstance(old := attempt(export(), row, BASELINE_SECONDS), str):
        return old, "", ""
    return f"{record.excess(old['value']):.3%}", f"{old['cpu']:.1f}", f"{old['peak'] / 1000:.2f}"


def highs_cells(row, record, own):
    """HiGHS has the seconds that ``auto`` took."""
    if record.family != "covering" and pair_count(record) > HIGHS_PAIRS:
        return "too large", ""
    command = ["-m", "tests.benchmarks.peer_records", row, own["seconds"]]
    # It looks at the clock seldom in a large program.
    peer = in_process(command, python=PEER_PYTHON, seconds=2 * own["seconds"] + 30)
    if not peer or peer["value"] is None:
        return "no plan", "no"
    excess = record.excess(peer["value"])
    return f"{excess:.3%}", "YES" if record.excess(own["value"]) > excess + 1e-7 else "no"


def family_rows(rows, beside, outcomes):
    for row, record in rows:
        if isinstance(own := attempt(ROOT, row, OWN_SECONDS), str):
            outcomes.append((np.inf, np.inf))
            yield record.name, own
            continue
        check(record, own)
        outcomes.append((excess := record.excess(own["value"]), own["seconds"]))
        cells = [record.name, f"{excess:.3%}", f"{own['gap']:.3%}", f"{own['seconds']:.1f}"]
        cells += [f"{own['cpu']:.1f}", f"{own['peak'] / 1000:.2f}", record.seconds]
        if "baseline" in beside:
            cells += baseline_cells(row, record)
        if "highs" in beside:
            cells += highs_cells(row, record, own)
        yield cells


def run():
    beside = set(os.environ.get("PLANNER_RECORDS_BESIDE", "baseline,highs").split(","))
    if "highs" in beside and not has_peers():
        print("HiGHS is not run: PLANNER_PEER_PYTHON lacks the peers.\n")
        beside.remove("highs")
    headings = ["Worse than the record", "Gap", "Seconds", "CPU seconds", "Peak GB", "Record's seconds"]
    if "baseline" in beside:
        headings += [f"Worse at {BASELINE}", "Its CPU seconds", "Its peak GB"]
    if "highs" in beside:
        headings += ["HiGHS in equal time", "Behind HiGHS"]
    if not (wanted := chosen()):
        raise SystemExit("No record matches PLANNER_RECORDS. Use all, a family, or part of a name.")
    for family in FAMILIES:
        if rows := [(row, record) for row, record in wanted if record.family == family]:
            outcomes = []
            print_table([family, *headings], family_rows(rows, beside, outcomes))
            excess, seconds = np.transpose(outcomes)
            print(
                f"{(excess <= TARGETS[family]).sum()} of {len(rows)} are within {TARGETS[family]:.1%}, and "
                f"the worst is {excess.max():.3%}. The median takes {np.median(seconds):.1f} s, and the "
                f"longest {seconds.max():.1f} s. No bound contradicted a record.\n"
            )
