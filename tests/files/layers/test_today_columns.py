"""The columns of existing sites and closing costs."""

import pytest

from planner import InputError, Sites, read_sites, read_suppliers
from planner.notes import caveats


@pytest.fixture
def read(tmp_path):
    def read(columns, **options):
        rows = [["id,lon,lat", *columns]]
        rows += [
            [f"{one},1,{at}", *(f'"{cells[at]}"' for cells in columns.values())]
            for at, one in enumerate("ABC")
        ]
        (path := tmp_path / "sites.csv").write_text("\n".join(map(",".join, rows)), encoding="utf-8")
        return read_sites(path, **options)

    return read


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Today", ["yes", "no", "Yes"]),
        ("Existing", ["x", "", "X"]),
        ("Current", ["1", "0", "1"]),
        ("Open today?", ["TRUE", "FALSE", "TRUE"]),
        ("is_existing", ["Y", "n/a", "Y"]),
        ("Existing site (Y/N)", ["Y", "N", "Y"]),
        ("Currently open", ["✓", "-", "✓"]),
        ("Bestand", ["ja", "nein", "ja"]),
        ("Today", ["open", "closed", "open"]),
    ],
)
def test_a_usual_column_marks_today_and_requires_nothing(read, heading, cells):
    sites = read({heading: cells})
    assert (sites.existing.tolist(), set(sites.status)) == ([True, False, True], {"candidate"})
    assert not caveats(sites.notes)
    assert "marks 2 sites as open today" in sites.notes[0]


@pytest.mark.parametrize(
    ("columns", "options", "existing"),
    [
        ({"Status": ["Existing", "Proposed", "Mandatory"]}, {}, [True, False, False]),
        ({"Status": ["Open", "Planned", "Existing - must keep"]}, {}, [True, False, True]),
        ({"Existing": ["yes", "no", "yes"]}, {"status_column": "Existing"}, [True, False, True]),
        ({"status": ["required", "", "required"]}, {"existing_column": "status"}, [True, False, True]),
        ({"status": ["required", "", "required"]}, {}, [False] * 3),
        ({"must_open": ["yes", "no", "yes"]}, {}, [False] * 3),
        ({"Status": ["Existing", "New", "Existing"]}, {"existing_column": "none"}, [False] * 3),
    ],
)
def test_required_sites_stay_required_and_may_gain_a_today(read, columns, options, existing):
    sites = read(columns, **options)
    assert (sites.status, sites.existing.tolist()) == (("required", "candidate", "required"), existing)


@pytest.mark.parametrize("heading", ["Closing cost", "close_cost", "Cost to close (€)", "Schließungskosten"])
def test_a_closing_cost_is_no_opening_cost(read, heading):
    sites = read({"cost": [1, 2, 3], heading: ["€1500", "", "€20k"], "Today": ["x", "", "x"]})
    assert (sites.closing_cost.tolist(), sites.cost.tolist()) == ([1500, 0, 20_000], [1, 2, 3])
    assert not caveats(sites.notes)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"Today": ["yes", "leased", "no"]}, "'Today' was not used: it says neither yes nor no in row 3"),
        ({"Today": ["2019-03-01", "", "2021-01-05"]}, "'Today' was not used"),
        ({"Existing": ["2019", "", "1998"]}, "'Existing' was not used"),
        ({"Today": ["owned", "leased", ""]}, "'Today' was not used"),
        ({"open": ["yes", "", ""]}, "use --existing-column"),
        ({"Closing cost": ["-500", "5", "5"]}, "--closing-cost-column"),
        ({"Exit cost": ["high", "5", "5"]}, "--closing-cost-column"),
    ],
)
def test_a_doubtful_column_is_named_and_not_used(read, columns, words):
    sites = read(columns)
    assert not (sites.existing.any() or sites.closing_cost.any())
    (caveat,) = caveats(sites.notes)
    assert words in caveat


@pytest.mark.parametrize(
    "columns", [{"Current": ["12", "7", "31"]}, {"Today": "x x", "Now": ["a", "b", "c"]}]
)
def test_a_column_that_means_something_else_is_no_caveat(read, columns):
    assert not caveats(read(columns).notes)


@pytest.mark.parametrize(
    ("heading", "cells", "is_named"),
    [
        ("capacity", (500, 900), True),
        ("Unit price", (3, 4), True),
        ("Output (t)", (3, 4), True),
        ("status", ("closed", "open"), True),
        ("contact", ("Ann", "Bo"), False),
    ],
)
def test_what_a_sheet_says_of_suppliers_is_not_passed_over_in_silence(tmp_path, heading, cells, is_named):
    (path := tmp_path / "plants.csv").write_text(f"id,lon,lat,{heading}\nP,1,2,{cells[0]}\nQ,2,3,{cells[1]}")
    assert [f"{heading!r} was not used" in note for note in caveats(read_suppliers(path).notes)] == [
        True
    ] * is_named


def test_a_named_column_must_be_readable(read):
    assert read({"Ours": ["", "x", ""]}, existing_column="ours").existing.tolist() == [False, True, False]
    with pytest.raises(InputError, match=r"'Ours' says neither yes nor no in row 4.*sold"):
        read({"Ours": ["x", "", "sold"]}, existing_column="Ours")
    with pytest.raises(InputError, match="closing cost is not valid for site B"):
        read({"Exit": [1, -2, 3]}, closing_cost_column="Exit")


def test_a_frame_of_the_sites_is_read_back():
    sites = Sites("AB", [[0, 0], [1, 1]], existing=[True, False], closing_cost=[7, 0])
    again = read_sites(sites.to_geodataframe())
    assert (again.existing.tolist(), again.closing_cost.tolist()) == ([True, False], [7, 0])
