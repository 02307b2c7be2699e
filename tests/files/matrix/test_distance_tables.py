import numpy as np
import pytest

from planner import read_matrix
from tests.files.cases import assert_noted, assert_refused, save_workbook, text

POINTS, SITES = ("007", "São", "c"), ("01", "y")
TABLE = np.array([[1.5, 2000.25], [0.0, np.inf], [5.5, 6.0]])
KNOWN = {"demand_ids": POINTS, "site_ids": SITES}

CELLS = [["" if np.isinf(far) else far for far in row] for row in TABLE.tolist()]
PAIRS = [
    (point, site, far)
    for point, row in zip(POINTS, CELLS, strict=True)
    for site, far in zip(SITES, row, strict=True)
]
WIDE = [("", *SITES), *((point, *row) for point, row in zip(POINTS, CELLS, strict=True))]
LONG = [("demand", "site", "distance"), *PAIRS]
LAYOUTS = {
    "long": LONG,
    "long, other order": [row[::-1] for row in LONG],
    "long, with a title": [("Road distances",), (), *LONG],
    "long, from the sites": [("InputID", "TargetID", "Distance"), *((b, a, far) for a, b, far in PAIRS)],
    "long, other names": [("from_id", "to_id", "travel_time_p50"), *PAIRS],
    "long, with an index": [("", "o", "d", "km"), *((at, *pair) for at, pair in enumerate(PAIRS))],
    "long, a pair left out": [row for row in LONG if row[2] != ""],
    "long, a pair repeated": [*LONG, LONG[1]],
    "wide": WIDE,
    "wide, named corner": [("id", *SITES), *WIDE[1:]],
    "wide, with a title": [("Road distances",), (), *WIDE],
    "wide, sites down the side": list(zip(*WIDE, strict=True)),
    "wide, with totals": [*WIDE, ("Total", 7.0, 2006.25)],
}


def assert_table(matrix):
    np.testing.assert_array_equal(matrix.between(POINTS, SITES), TABLE)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("known", [KNOWN, {}], ids=["with layers", "alone"])
def test_layouts(saved, tmp_path, layout, known):
    rows = LAYOUTS[layout]
    european = text(rows, ";", lambda far: f"{far:,}".translate({44: ".", 46: ","}))
    for path in (
        saved(text(rows), "plain.csv"),
        saved(text(rows, "\t"), "unicode.txt", "utf-16"),
        saved(european, "european.csv", "cp1252"),
        save_workbook(tmp_path / "book.xlsx", Sheet1=rows),
    ):
        assert_table(read_matrix(path, **known))


def test_a_header_with_no_corner(saved):
    assert_table(read_matrix(saved(text([SITES, *WIDE[1:]])), **KNOWN))


@pytest.mark.parametrize("word", ["inf", "Unreachable", "NA", "3.4028235e38", "1.7976931348623157e308"])
def test_words_for_no_route(saved, word):
    assert_table(read_matrix(saved(text(LONG).replace(",\n", f",{word}\n"))))


def test_ids_that_a_spreadsheet_has_changed_are_matched_aloud(saved):
    matrix = read_matrix(saved(text(LONG).replace("007", "7").replace(",01,", ",1,")), **KNOWN)
    assert_table(matrix)
    assert_noted(matrix, "'7' was taken as '007'")


def test_the_sides_of_a_square_table_are_noted_and_can_be_named(saved):
    path = saved("from,to,distance\na,a,0\na,b,1\nb,a,2\nb,b,0\n")
    assert read_matrix(path).between("a", "b") == 1
    assert_noted(read_matrix(path), "--matrix-site-column")
    assert read_matrix(path, matrix_site_column="from").between("a", "b") == 2


def test_rival_distances_need_a_choice(saved):
    path = saved(text([("demand", "site", "km", "minutes"), *((*pair, 1) for pair in PAIRS)]))
    assert_refused(path, "'km' and 'minutes'", "--matrix-distance-column", read=read_matrix)
    assert_table(read_matrix(path, matrix_distance_column="km"))


@pytest.mark.parametrize(
    ("contents", "doubt"),
    [
        (",a,b,c\na,0,,\nb,1,0,\nc,2,3,0\n", "one way only"),
        (",a,b,c\na,,1,2\nb,1,,3\nc,2,3,\n", "distance to itself"),
        (",x,y\na,1,99999\nb,2,3\nc,4,5\n", "99999 was read as a distance"),
        ("demand,site,distance\na,x,1\nb,y,2\n", "leaves out 2 pairs"),
    ],
)
def test_doubtful_tables_are_noted(saved, contents, doubt):
    assert_noted(read_matrix(saved(contents)), doubt)


def test_a_full_square_table_raises_no_doubt(saved):
    assert read_matrix(saved(",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n")).notes == ()


def test_a_table_longer_than_one_piece(saved):
    values = np.random.default_rng(0).random((900, 40))
    pairs = [(f"p{j}", f"s{i}", float(values[j, i])) for i in range(40) for j in range(900)]
    np.testing.assert_array_equal(read_matrix(saved(text([LONG[0], *pairs]))).values, values)


@pytest.mark.parametrize(
    ("contents", "words"),
    [
        (text(PAIRS), ["no header"]),
        ("1.5,2.5,3\n3.5,4.5,4\n5.5,6.5,7\n", ["only numbers"]),
        (text(LONG[:1]), ["no rows"]),
        (text(LONG[:-2]), ["demand point 'c'", "--demand-id-column"]),
        (text([*LONG, ("c", "y", 7)]), ["'c' and 'y'", "twice"]),
        (text(LONG).replace("5.5", "-1"), ["'-1' in row 6"]),
        (text(WIDE).replace("5.5", "far"), ["'far' in row 4, column '01'"]),
        (text(LONG).replace("c,y", ",y"), ["empty in row 7"]),
        (text(LONG)[:-5], ["cut off", "row 7"]),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_bad_tables_are_explained(saved, contents, words):
    assert_refused(saved(contents), *words, read=read_matrix, **KNOWN)
