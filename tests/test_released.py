"""What a release offered is offered for good. tests/released.py writes the record, and says how."""

import re
from pathlib import Path

import pytest

from tests.released import arguments, interface

LINES = Path(__file__).with_name("released.txt").read_text(encoding="utf-8").splitlines()
RELEASED = {owner: facts.split() for owner, _, facts in (line.partition(":") for line in LINES)}


def breaches(released, present):
    """Each released fact that is gone or column that moved, and each new argument that must be given."""
    found = []
    for owner, facts in released.items():
        now = present.get(owner, [])
        found += [f"{owner} lost {fact}" for fact in facts if fact not in now]
        if owner.startswith(("batch results", "export ")) and now[: len(facts)] != facts:
            found.append(f"{owner} moved a column")
        if owner.endswith("()"):
            found += [
                f"{owner} needs {new}" for new in now if new not in facts and not re.search("[=*]", new)
            ]
    return found


def test_every_released_name_argument_flag_and_key_is_still_offered():
    assert {"names", "Study.solve()", "planner solve", "solve --json"} <= RELEASED.keys()
    assert breaches(RELEASED, interface()) == []


@pytest.mark.parametrize(
    ("later", "is_breach"),
    [
        (lambda problem, seed=0, quick=False, *, start=None, gap=0: None, False),
        (lambda problem, seed=0: None, True),
        (lambda task, seed=0, *, start=None: None, True),
        (lambda problem, seed=1, *, start=None: None, True),
        (lambda problem, quick=False, seed=0, *, start=None: None, True),
        (lambda problem, *, seed=0, start=None: None, True),
        (lambda problem, seed=0, *, start=None, gap: None, True),
    ],
    ids=["added", "removed", "renamed", "other default", "moved", "other kind", "new and required"],
)
def test_only_an_optional_addition_is_allowed(later, is_breach):
    released = {"solve()": list(arguments(lambda problem, seed=0, *, start=None: None))}
    assert bool(breaches(released, {"solve()": list(arguments(later))})) == is_breach


def test_a_new_column_must_go_last():
    released = {"batch results": ["name", "cost"]}
    assert not breaches(released, {"batch results": ["name", "cost", "saving"]})
    assert breaches(released, {"batch results": ["name", "saving", "cost"]})
