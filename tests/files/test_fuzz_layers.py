"""Whatever is done to a file of points, reading it ends in a layer or an InputError."""

import io
import random
import re
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest

from planner import InputError, read_demand, read_sites
from tests.files.cases import frame, text

pytestmark = pytest.mark.filterwarnings("error")

ROUNDS = 36
WORKBOOKS = Path(__file__).parent / "tabular/saved"
NAMES = re.split(
    r"\|",
    "id|name|lon|lat|x|y|Longitude (W)|lat_min|lon dir|wkt|coordinates|GPS|demand|Population|weekly demand|"
    "requirement|weights|cost|Cost ($/unit)|capacity|Annual capacity|status|must_open|FacilityType|"
    "Failure (%)|Total|2024|(t)|| ",
)
CELLS = (
    f"| |-|0|1|2|3|10.5|50,5|1.200|1,200|-5|(5)|1e308|1e999|nan|inf|{'9' * 400}|٣|²|5%|$1.2M|EUR 5|5 kg|"
    "NA|n/a|unlimited|1 0.3|yes|x|Existing|Open|Total|West Total|Source: x|W|O|N|42°03'45\"N|72 37 O|"
    '0723730W|42.1, -72.5|42 N 72 W|lat 1 lon 999|geo:91.0,200.0|c(1, 2)|c(., 1e)|\0|"|POINT (1 2)|'
    "POINT EMPTY|POINT (nan inf)|POLYGON ((0 0, 1 1, 0 0))|SRID=9;POINT(1 2)|=1|"
    f'LINESTRING (179 0, -179 1e308)|CIRCULARSTRING (0 0, 1 1, 2 0)|01{"ff" * 20}|{{"coordinates": 1}}'
).split("|")
PIECES = (
    b'|,|;|\n|\r|"|\0|\xff|\xef\xbb\xbf|-|0|999999999|1e999|null|true|NaN|[]|{}|""|[[1]]|\\ud800|<|/>|&#0;'
).split(b"|")
OPTIONS = [
    *([{}] * 6),
    {"need_places": False},
    {"decimal": "comma"},
    {"swap_axes": True, "o_means": "west"},
    {"crs": "EPSG:3763"},
    {"encoding": "utf-16"},
    {"skip_hidden_rows": True},
]


def mutated(data, rng):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data) + 1)
        match rng.randrange(6):
            case 0:
                data = data[:at] + rng.randbytes(1) + data[at + 1 :]
            case 1:
                data = data[:at] + rng.choice(PIECES) + data[at + rng.randrange(8) :]
            case 2:
                data = data[:at] + data[max(0, at - rng.randrange(60)) :]
            case 3 if rng.random() < 0.3:
                data = data[:at]
            # A whole value is replaced, so that the syntax often survives and the meaning is put to the test.
            case _ if values := list(re.finditer(rb'-?\d[\d.]*|"[^"]*"|\[[^\[\]]*\]', data)):
                value = rng.choice(values)
                piece = rng.choice([*PIECES, *(one[0] for one in rng.choices(values, k=10))])
                data = data[: value.start()] + piece + data[value.end() :]
    return data


def overwritten(data, rng):
    """For binary formats, whose parts must keep their places."""
    changed = bytearray(data)
    for _ in range(rng.randint(1, 6)):
        changed[rng.randrange(len(data))] = rng.choice([0, 1, 127, 255, rng.randrange(256)])
    return bytes(changed)


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def try_to_read(path, data, rng):
    """Returns whether it gave a layer."""
    path.write_bytes(data)
    with suppress(InputError):
        return len(rng.choice([read_demand, read_sites])(path, **rng.choice(OPTIONS))) > 0
    return False


def assert_survives(path, make, rounds=ROUNDS):
    read = [try_to_read(path, make(rng), rng) for rng in map(random.Random, range(rounds))]
    assert any(read), "every file was refused, so little of the reader was tried"
    assert not all(read)


def test_tables_of_odd_names_and_cells(tmp_path):
    def make(rng):
        names = rng.sample(NAMES, rng.randint(1, 4))
        keys = rng.choice([["lon", "lat"], ["lon", "lat"], []])
        pools = [rng.sample(CELLS, 2) for _ in names]
        rows = [keys + names]
        for _ in range(rng.randint(0, 5)):
            place = ["10.5", "50.5"] if rng.random() < 0.8 else rng.choices(CELLS[:40], k=2)
            row = place[: len(keys)] + [rng.choice(pool) for pool in pools]
            if rng.random() < 0.2:
                rows.insert(rng.randrange(2), rng.choices([*NAMES, *[""] * 20], k=len(row)))
            rows.append(row)
        return text(rows, rng.choice(",;\t")).encode()

    assert_survives(tmp_path / "a.csv", make, 10 * ROUNDS)


def test_delimited_text(tmp_path):
    assert_survives(
        tmp_path / "a.csv",
        lambda rng: mutated(text().encode(rng.choice(["utf-8", "cp1252", "utf-16"])), rng),
        3 * ROUNDS,
    )


@pytest.mark.parametrize(("name", "driver"), [("a.geojson", "GeoJSON"), ("a.kml", "KML")])
def test_markup(tmp_path, name, driver):
    layer = frame()
    layer.loc[1, "geometry"] = layer.geometry[1].buffer(0.01, 1)
    layer.to_file(tmp_path / name, driver=driver)
    whole = (tmp_path / name).read_bytes()
    assert_survives(tmp_path / name, lambda rng: mutated(whole, rng), 3 * ROUNDS)


@pytest.mark.parametrize("name", ["sites.xlsx", "sites.ods"])
def test_the_xml_of_workbooks(tmp_path, name):
    with zipfile.ZipFile(WORKBOOKS / name) as archive:
        members = {member: archive.read(member) for member in archive.namelist()}
    parts = [member for member in members if re.search(r"content|sheet1|workbook|xl/styles", member)]

    def make(rng):
        part = rng.choice(parts)
        return zipped(members | {part: mutated(members[part], rng)})

    assert_survives(tmp_path / name, make)


@pytest.mark.parametrize("name", ["sites.xls", "sites.xlsx"])
def test_the_bytes_of_workbooks(tmp_path, name):
    whole = (WORKBOOKS / name).read_bytes()
    assert_survives(tmp_path / name, lambda rng: overwritten(whole, rng), 2 * ROUNDS)


def test_archives(tmp_path):
    def make(rng):
        names = [
            "a.csv",
            "d/a.csv",
            "../a.csv",
            "/",
            "..",
            "a.shp",
            "a.dbf",
            ".csv",
            "é" * 200 + ".csv",
            "a.zip",
        ]
        whole = zipped(dict.fromkeys(rng.sample(names, rng.randint(1, 2)), text()))
        return overwritten(whole, rng) if rng.random() < 0.8 else whole

    assert_survives(tmp_path / "a.zip", make, 5 * ROUNDS)
