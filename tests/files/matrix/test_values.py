"""Durations, units and "no route", as people and programs write them."""

import datetime

import numpy as np
import pandas as pd
import pytest

from planner import read_matrix
from tests.files.cases import assert_refused, save_workbook
from tests.files.matrix.cases import CUT_OFF, KM, assert_reads, assert_unwarned, assert_warned, grid, pairs

MINUTES = KM * 10


def both_layouts(saved, values, write=str, no_route="", title="distance"):
    cells = [[write(far) if far < np.inf else no_route for far in row] for row in values.tolist()]
    yield saved(pairs(cells, ("demand", "site", title)).to_csv(index=False), "long.csv")
    if title == "distance":
        yield saved(grid(cells).to_csv(sep=";"), "wide.csv")


@pytest.mark.parametrize(
    "word",
    ["nan", "NaN", "null", "None", "#N/A", "#NV", "N/A", "n.a.", "<NA>", "<Null>", "NaT", "\\N", "Inf",
     "No route", "no_path", "Not found", "ZERO_RESULTS", "not reachable", "unroutable", "impossible",
     "keine Route", "sin ruta", "inaccessible", "1e30", "1.79769313486232E+308"],
)  # fmt: skip
def test_words_for_no_route_need_no_warning(saved, word):
    for path in both_layouts(saved, CUT_OFF, no_route=word):
        assert_unwarned(assert_reads(path, CUT_OFF))


@pytest.mark.parametrize(
    "mark",
    ["-", "—", "x", ".", "-1", "-9999", "4294967.295", "2147483647", "214748364.7", "2.147484e+09",
     "9223372036854775807", repr(4294967.295 / 60)],
)  # fmt: skip
def test_marks_and_codes_for_no_route_are_read_aloud(saved, mark):
    for path in both_layouts(saved, CUT_OFF, no_route=mark):
        assert_warned(assert_reads(path, CUT_OFF), "read as no route")


@pytest.mark.parametrize("far", [999, 1000, 1440, 9999.99, 65535, 86400, 1e9, 2.15e9])
def test_a_number_that_may_stand_for_no_route_is_kept_and_named(saved, far):
    values = np.where(np.isinf(CUT_OFF), far, KM)
    for path in both_layouts(saved, values):
        assert_warned(assert_reads(path, values), f"{far:.15g} was read as a distance")


@pytest.mark.parametrize("far", [100, 412.7])
def test_one_distant_pair_is_no_stand_in(saved, far):
    for path in both_layouts(saved, values := np.where(KM == 15, far, KM)):
        assert_unwarned(assert_reads(path, values))


def test_zeros_that_cannot_be_distances_are_named(saved):
    zeroed = KM.copy()
    zeroed[1, [0, 2]] = 0
    assert_warned(read_matrix(saved(grid(zeroed).to_csv())), "'B' is at 0 from both", "'P'", "'R'")
    zeroed[:, 2] = zeroed[:, 0]  # two sites at one address
    assert_unwarned(assert_reads(saved(grid(zeroed).to_csv()), zeroed))


@pytest.mark.parametrize(
    "cell", ["#REF!", "#VALUE!", "#NULL!", "?", "12o", "-3", "ask Nora", "12:75", "5 kg"]
)
def test_what_is_neither_is_refused(saved, cell):
    for path in both_layouts(saved, CUT_OFF, no_route=cell):
        assert_refused(path, repr(cell), "is not a distance", read=read_matrix)


def test_the_dashes_of_a_mileage_chart_are_zeros(saved):
    matrix = read_matrix(saved(",c,a,b\na,2,-,1\nb,-,1,-\nc,-,2,3\n"))
    assert matrix.between("abc", "abc").tolist() == [[0, 1, 2], [1, 0, np.inf], [2, 3, 0]]
    assert_warned(matrix, "'-' was read as no route (1 pair)")


def in_words(minutes):
    hours, rest = divmod(int(minutes), 60)
    return f"{hours} hour{'s' * (hours > 1)} {rest} mins" if hours else f"{rest} mins"


DURATIONS = {
    "Python": lambda minutes: str(datetime.timedelta(minutes=minutes)),
    "pandas": lambda minutes: str(pd.Timedelta(minutes=minutes)),
    "ISO 8601": lambda minutes: pd.Timedelta(minutes=minutes).isoformat(),
    "Google": in_words,
    "French": lambda minutes: f"{minutes // 60:.0f}h{minutes % 60:02.0f}",
    "short": lambda minutes: (
        f"{minutes // 60:.0f}h {minutes % 60:.0f}m" if minutes > 59 else f"{minutes:.0f}m"
    ),
    "German": lambda minutes: (
        f"{minutes / 60:.12f} Std.".replace(".", ",", 1) if minutes > 59 else f"{minutes:.0f} Min."
    ),
    "hours and minutes": lambda minutes: f"{minutes // 60:.0f}:{minutes % 60:02.0f}",
    "stopwatch": lambda minutes: str(datetime.timedelta(minutes=minutes)).removeprefix("0:"),
    "Excel, as a time of day": lambda minutes: f"{minutes // 60 or 12:.0f}:{minutes % 60:02.0f}:00 AM",
    "readxl": lambda minutes: f"1899-12-31 {datetime.timedelta(minutes=minutes)}",
}


@pytest.mark.parametrize("style", DURATIONS)
def test_durations_become_minutes(saved, style):
    for path in both_layouts(saved, CUT_OFF * 10, DURATIONS[style], "NaT"):
        assert_warned(assert_reads(path, CUT_OFF * 10), "read in minutes")


@pytest.mark.parametrize("code", ["[h]:mm:ss", "h:mm", "mm:ss"])
def test_durations_in_a_workbook(tmp_path, code):
    minutes = KM * 120  # some last more than a day
    rows = [("demand", "site", "time"), *pairs(minutes / 1440).values.tolist()]
    formats = {f"C{row}": code for row in range(2, 14)}
    np.testing.assert_allclose(
        read_matrix(save_workbook(tmp_path / "a.xlsx", formats, Sheet=rows)).values, minutes
    )


def test_one_colon_is_explained_and_the_title_can_settle_it(saved):
    write = DURATIONS["hours and minutes"]
    assert_warned(read_matrix(next(both_layouts(saved, MINUTES, write))), "'0:25' is 25", "0:12:30")
    assert_reads(next(both_layouts(saved, MINUTES, write, title="time (mm:ss)")), MINUTES / 60)


@pytest.mark.parametrize("unit", [" km", "km", " mi", " m", "s", " mins"])
def test_one_unit_throughout_is_kept(saved, unit):
    for path in both_layouts(saved, KM, lambda far: f"{far}{unit}"):
        assert_unwarned(assert_reads(path))


def test_metres_among_kilometres(saved):
    for path in both_layouts(
        saved, KM * 100, lambda far: f"{far * 1000:,.0f} m" if far < 400 else f"{far:,} km"
    ):
        assert_warned(assert_reads(path, KM * 100), "read in km")


def test_bare_numbers_among_units_need_a_title_that_states_theirs(saved):
    def write(minutes):
        return "2 h" if minutes == 120 else f"{minutes:g}"

    values = np.where(KM == 11, 120, MINUTES)
    assert_refused(next(both_layouts(saved, values, write)), "'25' in row 2 has no unit", read=read_matrix)
    assert_reads(next(both_layouts(saved, values, write, title="minutes")), values)


def test_times_and_lengths_do_not_mix(saved):
    path = saved("demand,site,distance\na,x,5 min\nb,x,3 km\n")
    assert_refused(path, "'3 km' in row 3", "one unit", read=read_matrix)
