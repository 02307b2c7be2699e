"""Small towns drawn in metres, in Hesse, so that the right place of each address is known."""

import random
from dataclasses import replace

import numpy as np
import pytest

from planner import open_network
from planner.errors import CancelledError
from planner.geocoding.addresses import AddressSearch
from planner.geocoding.locate import locate
from planner.geocoding.records import Match, Query
from planner.notes import caveats
from planner.progress import Monitor
from tests.geocoding.drawn_town import drawn, house, place, road, where
from tests.geocoding.retyping import houses, metres_off, retyped
from tests.network.servers import Reply, serving

STREETS = [
    "Calle de León y Castillo",
    "Calle León",
    "Avenida del Doctor José Núñez",
    "Calle Veintinueve de Abril",
    "Goethestraße",
    "Müllerweg",
    "Rua de São João",
    "North Fifth Avenue",
    "South Fifth Avenue",
    "Saint Clair Street",
    "Twenty-first Street",
    "улица Академика Королёва",
    "2-я Новая улица",
    "Rue de l'Église",
    "Oak Street",
    "Oak Avenue",
]


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    """Street s runs east at 400 s metres north, and number n stands at 10 n metres east."""
    parts = [place(0, 3000, "Oberdorf", "city")]
    for row, name in enumerate(STREETS):
        parts.append(road(name, (0, 400 * row), (1000, 400 * row)))
        parts += [house(10 * n, 400 * row, name, n, postcode=f"341{row:02}") for n in (2, 5, 12, 20, 90)]
    parts += [
        house(300, 0, STREETS[0], "12B"),
        house(500, 0, STREETS[0], "40-46"),
        house(600, 0, STREETS[0], "51;53"),
        house(700, 4400, STREETS[11], "12 к2"),
        road("Feldweg", (0, -400), (200, -400), **{"name:en": "Field Path"}),
    ]
    return drawn(tmp_path_factory.mktemp("town"), parts)


@pytest.fixture(scope="module")
def villages(tmp_path_factory):
    parts = [place(0, 0, "Altdorf"), place(5000, 0, "Neudorf"), place(0, 2500, "Kleindorf")]
    for x, postcode in ((0, "34101"), (5000, "34102")):
        parts += [
            road("Hauptstraße", (x, 0), (x + 400, 0)),
            house(x + 50, 0, "Hauptstraße", 5, postcode=postcode),
        ]
    parts += [road("Bachweg", (0, 2500), (300, 2500)), road("Berliner Straße", (0, 200), (300, 200))]
    return drawn(tmp_path_factory.mktemp("villages"), parts)


def found(network, *cells):
    return [(one.located_by, *where(one)) for one in AddressSearch(network)([Query(*cells)])[0]]


TYPED = {
    0: [
        "C/ Leon y Castillo 12",
        "c/leon castillo, nº 12",
        "12 LEON Y CASTILLO",
        "Le?n y Castillo 12",
        "Clle Leon y Castilo, 12, 3º izq",
    ],
    1: ["Calle León 12", "Bar Sol, C. Leon n.º 12, 34101 Oberdorf, Germany", "calle leon 12 oberdorf"],
    2: [
        "Avda. Dr. Jose Nunez 12",
        "Av José Núñez, 12 bajo",
        "Avenida J. Nuñez 12",
        "Avneida Doctor Jose Nunez 12",
    ],
    3: ["C/ 29 de Abril 12", "29 de abril, 12"],
    4: ["Goethestr. 12", "GOETHE STRASSE 12", "Goethe-Str.12, 34104 Oberdorf", "Göthestraße 12"],
    5: ["Muellerweg 12", "MÃ¼llerweg 12", "Muller Weg 12", "Mu\u0308llerweg 12"],
    6: ["R. S. Joao 12", "Rua Sao Joao, 12, 2º esq"],
    7: ["12 N 5th Ave", "12 N. Fifth Av., Apt 5", "12 5th Avenue North #20", "Flat 2, 12 North Fifth Avenue"],
    9: ["12 St. Clair St.", "12 st clair", "90/12 St Clair Street", "Rose Court, 12 St Clair Street"],
    10: ["12 21st St", "12 Twenty First Street"],
    11: ["ул. Ак. Королева, д. 12, кв. 5", "Королёва ул 12", "ul. Akademika Koroleva 12"],
    12: ["Новая 2-я ул., 12", "2-я Новая, 12"],
    13: ["12, rue de l’Eglise", "12 r Eglise", "12 bis rue de leglise"],
    15: ["12 Oak Ave"],
}


def test_an_address_is_found_however_it_is_typed(town):
    texts = {text: row for row, typed in TYPED.items() for text in typed}
    answers = AddressSearch(town)([Query(text) for text in texts])
    placed = {
        text: [(one.located_by, *where(one)) for one in own] for text, own in zip(texts, answers, strict=True)
    }
    assert placed == {text: [("address", 120, 400 * row)] for text, row in texts.items()}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("León y Castillo 12-B", ("address", 300, 0)),
        ("León y Castillo 44", ("address", 500, 0)),
        ("León y Castillo 53", ("address", 600, 0)),
        ("ул. Королёва, д. 12, корп. 2", ("address", 700, 4400)),
        ("Goethestr. 16", ("address", 160, 1600)),
        ("Goethestr. 50", ("street", 500, 1600)),  # its neighbours are 700 m apart
        ("Goethestr. 96", ("street", 900, 1600)),
        ("Feldweg 7", ("street", pytest.approx(100, abs=30), -400)),
        ("7 Field Path", ("street", pytest.approx(100, abs=30), -400)),
        ("Unbekannte Straße 7, 34104", ("postcode", 200, 1600)),
    ],
)
def test_a_number_falls_back_to_its_neighbours_the_street_and_the_postcode(town, text, expected):
    assert found(town, text) == [expected]


def test_a_name_that_leaves_out_what_tells_two_streets_apart_gives_both(town):
    assert sorted(found(town, "12 Oak")) == [("address", 120, 5600), ("address", 120, 6000)]
    assert sorted(found(town, "12 5th Ave")) == [("address", 120, 2800), ("address", 120, 3200)]


@pytest.mark.parametrize(
    "text",
    [
        "12 N 6th Ave",
        "12 W 5th Ave",
        "14 Oak Lane",
        "Calle León Felipe 12",
        "Calle 30 de Abril 12",
        "12",
        ",",
    ],
)
def test_another_street_is_not_taken_for_a_mapped_one(town, text):
    assert found(town, text) == []


@pytest.mark.parametrize(
    ("cells", "east"),
    [
        (["Hauptstr. 5"], [50, 5050]),
        (["Hauptstr. 5", "Neudorf"], [5050]),
        (["Hauptstr. 5", "Neudrof"], [5050]),
        (["Hauptstr. 5 Altdorf"], [50]),
        (["", "Hauptstr. 5, Altdorf"], [50]),
        (["Hauptstr. 5", "", "", "34102.0"], [5050]),
        (["Hauptstr. 5, 34101"], [50]),
        (["Hauptstr. 5", "Altdorf", "Hessen", "", "DE"], [50]),
        (["Hauptstr. 5", "Kleindorf"], []),
        (["Hauptstr. 5", "Hamburg"], []),
        (["Hauptstr. 5, München"], []),
        (["Hauptstr. 5, Nirgendheim"], []),
        (["Hauptstr. 5, 80331"], []),
        (["Hauptstr. 5", "Altdorf", "Bayern"], []),
        (["Hauptstr. 5, Altdorf, Switzerland"], []),
        (["Hauptstr. 5", "", "", "", "Austria"], []),
        (["Berlin"], []),
    ],
)
def test_like_named_streets_are_settled_by_the_rest_of_the_row(villages, cells, east):
    assert sorted(x for way, x, _ in found(villages, *cells) if way != "town") == east


def test_choices_are_told_apart_by_their_labels(villages):
    labels = {one.label for one in AddressSearch(villages)([Query("Hauptstr 5")])[0]}
    assert labels == {"Hauptstraße 5, Altdorf", "Hauptstraße 5, Neudorf"}


def test_roads_saved_without_addresses_still_give_the_street(villages):
    assert found(replace(villages, addresses=None), "Bachweg 3") == [
        ("street", pytest.approx(150, abs=30), 2500)
    ]


def test_any_text_is_answered(town):
    draw = random.Random(0)
    pieces = [
        *" ,#-/°º№()²½٣\0\n",
        "12",
        "9" * 5000,
        "0",
        "c/",
        "st",
        "n",
        "de",
        "calle",
        "ул",
        "leon",
        "к",
        "東京",
    ]
    cells = [["".join(draw.choices(pieces, k=draw.randrange(9))) for _ in range(5)] for _ in range(300)]
    queries = [Query(*row[: draw.randint(1, 5)]) for row in cells]
    assert len(AddressSearch(town)(queries)) == len(queries)


def test_it_can_be_cancelled(town):
    with pytest.raises(CancelledError):
        AddressSearch(town, Monitor(cancelled=lambda: True))([Query("Oak St 12")])


def test_retyped_addresses_of_las_palmas_are_placed_within_100_metres(data):
    path, draw = data / "osm" / "las-palmas.osm.pbf", random.Random(7)
    truths = draw.sample(houses(path), 1000)
    located = locate([retyped(one, draw, "Las Palmas") for one in truths], network=open_network(path))
    metres = np.array([metres_off(truth, *at) for truth, at in zip(truths, located.lonlat, strict=True)])
    assert (metres <= 100).sum() >= 950
    assert (metres[np.array(located.located_by) == "address"] > 250).sum() <= 3


def test_the_other_rows_settle_a_street_that_alone_has_the_number_and_the_user_is_told(tmp_path):
    parts = [place(0, 0, "Altdorf"), place(5000, 0, "Neudorf"), road("Bachweg", (0, 100), (400, 100))]
    parts += [road("Hauptstraße", (x, 0), (x + 400, 0)) for x in (0, 5000)]
    parts += [house(50, 0, "Hauptstraße", 5), *(house(30 * n, 100, "Bachweg", n) for n in range(1, 9))]
    network, rows = (
        drawn(tmp_path, parts),
        [Query("Hauptstr. 5"), *(Query(f"Bachweg {n}") for n in range(1, 9))],
    )
    assert locate(rows[:2], network=network).located_by == ["", "address"]
    located = locate(rows, network=network)
    assert located.labels[0] == "Hauptstraße 5, Altdorf"
    assert [len(doubt.choices) for doubt in located.doubts] == [2]
    assert any("Several streets have the name in 1 row" in note for note in caveats(located.notes))


def test_a_flat_is_not_taken_for_a_town(villages):
    rows = [Query("Bachweg 3, apt. 4"), Query("Nirgendweg 3, apt. 4")]
    assert locate(rows, network=villages).located_by == ["street", ""]


def test_a_village_that_only_the_extract_has_is_found(villages):
    located = locate([Query(city="Kleindorf"), Query("Nirgendweg 3", "kleindorf")], network=villages)
    assert located.located_by == ["town"] * 2
    assert [where(Match(*lonlat, "", "")) for lonlat in located.lonlat] == [(0, 2500)] * 2


def test_a_study_without_addresses_is_told_so(villages):
    for network, is_told in ((villages, False), (replace(villages, addresses=None), True)):
        notes = locate([Query("Bachweg 3")], network=network).notes
        assert any("no house numbers stored" in note for note in caveats(notes)) == is_told


def test_the_server_is_asked_only_for_rows_that_are_not_exact_and_never_makes_one_coarser(
    villages, monkeypatch
):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    rows = [Query("Hauptstr. 5", "Altdorf"), Query("Bachweg 3"), Query("Bachweg 4")]
    result = {"lon": "9.78", "lat": "51.24", "display_name": "From the server"}
    with serving({}, [result | {"place_rank": 16}]) as server:
        server.queue = [Reply([result | {"place_rank": 30}])]
        located = locate(rows, network=villages, server=server.url)
    assert [one.fields["q"] for one in server.requests] == ["Bachweg 3", "Bachweg 4"]
    assert located.located_by == ["address", "address", "street"]
