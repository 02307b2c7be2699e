"""Text as people save it reads as the clean file does, or the message says what settles it."""

import csv
import unicodedata

import pytest

from planner import read_demand
from tests.files.cases import HEADER, ROWS, assert_clean, assert_noted, assert_refused, text

CLEAN = text()


def written(group, mark):
    return lambda value: f"{value:,}".translate({ord(","): group, ord("."): mark})


SAVED = {
    "clean": CLEAN,
    "CRLF": text(lineterminator="\r\n"),
    "CR": text(lineterminator="\r"),
    "no last line end": CLEAN.rstrip(),
    "tabs": text(delimiter="\t"),
    "bars": text(delimiter="|"),
    "all quoted": text(quoting=csv.QUOTE_ALL),
    "sep line": "sep=;\n" + text(delimiter=";"),
    "decimal commas": text(delimiter=";", number=written("", ",")),
    "quoted decimal commas": text(number=written("", ",")),
    "thousands commas": text(number=written(",", ".")),
    "thousands points": text(delimiter=";", number=written(".", ",")),
    "thousands spaces": text(delimiter=";", number=written("\u202f", ",")),
    "thousands apostrophes": text(delimiter=";", number=written("’", ".")),
    "exponents": text(number="{:.10E}".format),
    "minus signs": CLEAN.replace("-", "−"),
    "decomposed accents": unicodedata.normalize("NFD", CLEAN),
    "capitals and spaces": text([(" ID", "LON ", "Lat", "DEMAND", "town"), *ROWS]),
    "usual names": text([("Customer ID", "Longitude (°)", "Latitude (°)", "Population", "town"), *ROWS]),
    "census names": text([("GEOID", "INTPTLONG", "INTPTLAT", "POP", "town"), *ROWS]),
    "other order": text([row[::-1] for row in (HEADER, *ROWS)]),
    "empty rows": text([(), HEADER, ROWS[0], ("",) * 5, (" ",), *ROWS[1:], ()]),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "ids kept as formulas": text([HEADER, *((f'="{row[0]}"', *row[1:]) for row in ROWS)]),
}
SAVED_WITH_A_NOTE = {
    "title": ("Demand, March 2024\nSource: sales\n\n" + CLEAN, "row 4 was taken as the header"),
    "units": (text([HEADER, ("", "deg", "deg", "t", ""), *ROWS]), "row 2 was left out"),
    "totals": (CLEAN + "Total,,,1247817.75,\n", "row 5 was left out"),
    "named totals": (CLEAN + "Total demand,,,1247817.75,\n", "row 5 was left out"),
    "footnote": (CLEAN + "Source: the census\n", "row 5 was left out"),
    "rows in one cell": (text([[line] for line in CLEAN.splitlines()]), "split at ','"),
}


@pytest.mark.parametrize("form", SAVED)
def test_saved_forms(saved, form):
    assert_clean(read_demand(saved(SAVED[form])))


@pytest.mark.parametrize("form", SAVED_WITH_A_NOTE)
def test_what_is_left_out_is_noted(saved, form):
    contents, note = SAVED_WITH_A_NOTE[form]
    layer = read_demand(saved(contents))
    assert_clean(layer)
    assert_noted(layer, note)


def test_a_clean_file_has_no_notes(saved):
    assert read_demand(saved(CLEAN)).notes == ()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(saved, encoding):
    assert_clean(read_demand(saved(CLEAN, encoding=encoding)))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ("Joe’s", "Größe", "£shop", "Leça km³")),
        ("cp1250", ("Łódź", "Gdańsk", "Białystok")),
        ("cp850", ("München", "Köln", "Gießen")),
        ("cp1251", ("Москва", "Тверь", "Казань")),
        ("gbk", ("北京仓库", "上海仓库", "广州仓库")),
        ("cp932", ("東京センター", "大阪センター", "さいたま")),
        ("cp949", ("서울창고", "부산창고", "대구창고")),
    ],
)
def test_a_legacy_code_page_is_guessed_aloud(saved, encoding, names):
    contents = text([("id", "lon", "lat"), *((name, 10, 50) for name in names)])
    layer = read_demand(saved(contents, encoding=encoding))
    assert layer.ids == names
    assert_noted(layer, encoding, "--encoding")


def test_a_named_code_page_is_used(saved):
    assert_clean(read_demand(saved(CLEAN, encoding="mac-roman"), encoding="mac-roman"))


@pytest.mark.parametrize(("mark", "value"), [("point", 1.25), ("comma", 1250)])
def test_a_doubtful_number_needs_the_decimal_mark(saved, mark, value):
    path = saved("id;demand\na;1.250\nb;3\n")
    assert_refused(path, "'1.250'", "row 2", "--decimal", need_places=False)
    assert read_demand(path, need_places=False, decimal=mark).demand[0] == value


def test_other_numbers_settle_a_doubtful_one_aloud(saved):
    layer = read_demand(saved("id;lon;lat;demand\na;-8,61;41,15;1.250\n"))
    assert layer.demand[0] == 1250
    assert_noted(layer, "'1.250'", "--decimal")


def test_a_place_called_total_is_kept(saved):
    assert read_demand(saved(CLEAN + "Total,-8.6,41.2,5,\n")).ids[-1] == "Total"


@pytest.mark.parametrize(
    ("contents", "words"),
    [
        ("", ["empty"]),
        (text([HEADER]), ["no rows"]),
        (text(ROWS), ["no header"]),
        (CLEAN[: CLEAN.index(",41.1488")], ["cut off", "row 4"]),
        (CLEAN[: CLEAN.index("Ribeira")], ["cut off", "row 3"]),
        (CLEAN.encode()[:-2], ["cut off", "row 4"]),
        (CLEAN.replace('Ribeira"', "Ribeira"), ["quote", "row 3"]),
        (CLEAN.replace('"', ""), ["row 3 has 6 cells", "--delimiter"]),
        (CLEAN.encode().replace(b"Campanh", b"Camp\xe3nh"), ["row 4", "--encoding"]),
        (CLEAN.replace("12000.0", '"12,5"'), ["mixed", "row 3", "--decimal"]),
        ("<!DOCTYPE html><html>Sign in</html>", ["web page"]),
        (bytes(range(9)) * 50, ["not a text table"]),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_broken_text_is_explained(saved, contents, words):
    assert_refused(saved(contents), *words)
