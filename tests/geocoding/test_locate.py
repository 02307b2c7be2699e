"""Rows placed by town, state and postcode. The right places are given to a tenth of a degree."""

import random

import numpy as np
import pytest

from planner import InputError, Monitor, open_network
from planner.errors import CancelledError
from planner.geocoding.choices import towns_told_apart
from planner.geocoding.gazetteer import Gazetteer
from planner.geocoding.locate import locate
from planner.geocoding.records import Match, Query
from planner.network.geometry.great_circle import great_circle_metres
from planner.notes import caveats, remarks
from tests.benchmarks.bench_locating import misspelt, outcome, us_cities

MUNICH, FRANKFURT, ODER, BERLIN = (11.6, 48.1), (8.7, 50.1), (14.5, 52.3), (13.4, 52.5)
CHICAGO, DALLAS, NEW_YORK, SPRINGFIELD = (-87.6, 41.9), (-96.8, 32.8), (-74.0, 40.7), (-89.6, 39.8)
PARIS, PARIS_TX, BOSTON, LONDON_ON = (2.3, 48.9), (-95.6, 33.7), (-71.1, 42.4), (-81.2, 43.0)
CELLS = {
    MUNICH: "München|Munich|MUENCHEN|munchen|MÃ¼nchen|80331 München|Hauptstr. 5 80331 München|München, Bayern"
    "|Hauptstraße 5, D-80331 München, Deutschland",
    FRANKFURT: "Frankfurt a.M.|Frankfurt/Main|Frankfurt am Main|Frankfurt, Hessen|Frankfurt (Main)",
    ODER: "Frankfurt (Oder)|Frankfurt a. d. Oder|Frankfurt, Brandenburg",
    BERLIN: "10115 Berlin|Berlin, DE|Berlin-Mitte, Germany",
    CHICAGO: "Chicago IL|chicago, ill.|Chicago city, Illinois|City of Chicago|Acme Ltd, Chicago|Chicago (IL)",
    NEW_YORK: "New York|New York, NY|NYC|1600 Broadway, New York|New York New York",
    SPRINGFIELD: "12 Main St, Springfield IL 62701|12 Main St Apt 4 Springfield IL|Springfield, Illinois, USA"
    "|Springfield 62701|IL 62701",
    PARIS: "Paris, France|75001 Paris|12 rue de la Paix, 75002 Paris|Paris Cedex 08, FR",
    PARIS_TX: "Paris, Texas|Paris TX|Paris, Texs",
    LONDON_ON: "London, ON|London, Ont.|London, Canada|London N6A 3K7",
    (37.6, 55.8): "Москва|г. Москва",
    (116.4, 39.9): "北京|北京市|Peking",
    (-90.2, 38.6): "St. Louis, MO|Saint Louis, Mo.|ST LOUIS MO",
    (-97.3, 32.7): "Ft. Worth",
    (-86.8, 36.2): "Nashville-Davidson|Nashville-Davidson metropolitan government (balance), Tennessee",
    (-77.0, 38.9): "Washington, D.C.|1600 Pennsylvania Ave NW, Washington, DC 20500",
    (-104.6, 38.3): "Pueblo Colorado",
    (-47.1, -22.9): "Campinas - SP|Campinas/SP",
    (14.2, 36.1): "L-Għarb, Malta",
    (19.5, 51.8): "Lodz|ŁÓDŹ",
    (-8.4, 43.4): "Coruña, A|La Coruna",
    (44.8, 41.7): "Tbilisi, Georgia",
    (-66.1, 18.4): "San Juan, PR|San Juan, PR, USA",
}


def towns(*names, **options):
    return locate([Query(city=name) for name in names], **options)


def are_at(found, *places):
    return (
        len(places) == len(found.lonlat)
        and (great_circle_metres(found.lonlat, np.array(places)) < 20e3).all()
    )


def is_asked(found, row=0):
    return np.isnan(found.lonlat[row]).all() and any(row in doubt.rows for doubt in found.doubts)


@pytest.mark.parametrize(("place", "cells"), CELLS.items(), ids=lambda value: ascii(value)[:20])
def test_a_cell_is_taken_as_typed(place, cells):
    for cell in cells.split("|"):
        assert are_at(towns(cell), place), cell
        assert are_at(locate([Query(address=cell)]), place), cell


@pytest.mark.parametrize(
    ("town", "states", "countries", "place"),
    [
        ("Landau", "Rheinland-Pfalz|Rhineland-Palatinate|RP|DE-RP", "|DE|DEU|Deutschland", (8.1, 49.2)),
        ("Landau", "Bayern|Bavaria|BY", "Germany", (12.7, 48.7)),
        ("Newcastle", "NSW|N.S.W.|New South Wales", "|AUS", (151.8, -32.9)),
        ("Aurangabad", "Bihar|BR", "India|भारत", (84.4, 24.8)),
        ("Aurangabad", "Maharashtra|MH", "", (75.3, 19.9)),
        ("Richmond", "Calif.|CA|california", "|USA|U.S.|United States of America", (-122.3, 37.9)),
        ("Richmond", "North Yorkshire|N. Yorks", "|UK|England|Great Britain", (-1.7, 54.4)),
        ("Valence", "Tarn-et-Garonne|82|Occitanie", "France", (0.9, 44.1)),
        ("Mérida", "Badajoz|Extremadura", "|España", (-6.3, 38.9)),
        ("Olbia", "Sardegna|Sardinia", "|Italia", (9.5, 40.9)),
        ("Date", "Hokkaido|北海道", "|日本", (140.9, 42.5)),
        ("Opole", "opolskie|woj. opolskie", "Polska", (17.9, 50.7)),
    ],
)
def test_states_and_countries_go_by_their_usual_names(town, states, countries, place):
    for state in states.split("|"):
        for country in countries.split("|"):
            found = locate([Query(city=town, state=state, country=country)])
            assert are_at(found, place) and not caveats(found.notes), (state, country)


def test_well_known_cities_simply_work():
    found = towns("Chicago", "Dallas", "New York")
    assert are_at(found, CHICAGO, DALLAS, NEW_YORK) and not found.doubts and not caveats(found.notes)
    assert found.labels[0] == "Chicago, Illinois, United States" and "GeoNames" in found.credit
    assert "Located 3 rows by town." in remarks(found.notes)


def test_a_name_of_many_towns_is_asked_once_for_all_its_rows():
    found = towns("Springfield", "Chicago", "Springfield", "Dallas")
    (doubt,) = found.doubts
    assert is_asked(found) and doubt.rows.tolist() == [0, 2] and found.located_by[:2] == ["", "town"]
    assert "Springfield, Missouri, United States" in [choice.label for choice in doubt.choices]


def test_the_other_rows_settle_a_name_and_it_is_told():
    texan = ["Houston", "Lubbock", "Amarillo", "Waco", "Texarkana, TX", "Nacogdoches", "Fort Worth", "Lufkin"]
    found = towns("Pasadena", *texan)
    assert great_circle_metres(found.lonlat[0], np.array((-95.2, 29.7))) < 20e3
    assert "'Pasadena' as Pasadena, Texas" in " ".join(found.notes)
    assert towns("Birmingham", "Leeds", "Sheffield", "Liverpool").labels[0].endswith("United Kingdom")
    assert are_at(towns("London", country="ca"), LONDON_ON)


def test_rows_with_like_postcodes_settle_a_name():
    rows = [("Landau", "94405"), ("Passau", "94032"), ("Deggendorf", "94469"), ("Straubing", "94315")]
    rows += [("Mainz", "55116"), ("Trier", "54290"), ("Koblenz", "56068")]
    found = locate([Query(city=town, postcode=code) for town, code in rows], country="DE")
    assert "Bavaria" in (found.labels[0] or found.doubts[0].choices[0].label)


@pytest.mark.parametrize(
    "query",
    [
        Query(city="Chicago", state="TX"),
        Query(city="Chicago, TX"),
        Query(city="Chicago TX"),
        Query(city="Chicago/TX"),
        Query(city="Seattle", state="DC"),
        Query(city="Munich", country="France"),
        Query(city="Toronto", state="ON", country="US"),
        Query(city="Munich", country="Atlantis"),
        Query(city="Xqzville, New York"),
        Query(address="12 Washington St"),
        Query(address="Calle Mayor 5"),
        Query(city="Total"),
        Query(),
    ],
    ids=lambda query: "|".join(query),
)
def test_what_cannot_be_is_not_placed(query):
    assert is_asked(locate([query]))


def test_the_default_country_yields_only_to_a_stated_one():
    found = locate(
        [Query(city="Paris, France"), Query(city="Paris", country="FR"), Query(city="Nantes")], country="US"
    )
    assert found.labels == ["Paris, France", "Paris, France", ""]
    with pytest.raises(InputError, match="no country 'XQ'"):
        towns("Paris", country="XQ")


def test_a_corrected_spelling_is_a_caveat():
    found = towns("Chicgo", "Dalllas", "Sprignfield, IL")
    assert are_at(found, CHICAGO, DALLAS, SPRINGFIELD) and len(found.doubts) == 3
    assert "'Chicgo' as Chicago" in caveats(found.notes)[0]


def test_an_unlisted_village_does_not_go_to_its_namesake_abroad():
    found = towns("Three Springs", "Adelaide", "Brisbane", "Canberra", "Wollongong", "Geelong")
    assert "United States" not in found.labels[0] and all(found.labels[1:])


@pytest.mark.parametrize(
    "code", ["02108", "2108", "2108.0", "02108-1234", "021081234", "21081234", " 02108 "]
)
def test_a_zip_code_survives_a_spreadsheet(code):
    found = locate([Query(postcode=code)], country="US")
    assert are_at(found, BOSTON) and found.located_by == ["postcode"] and not caveats(found.notes)


def test_postcodes_with_no_country_never_go_silently_to_the_united_states():
    german = locate([Query(postcode=code) for code in ("10115", "80331", "20095", "50667", "60311")])
    assert np.isnan(german.lonlat).all() and "GeoNames postcode file" in german.doubts[0].reason
    assert "US ZIP code" in caveats(locate([Query(postcode="75001")]).notes)[0]
    assert is_asked(locate([Query(postcode="75001")], country="FR"))
    assert is_asked(locate([Query(postcode="10115"), Query(city="Hamburg"), Query(city="Köln")]))
    assert is_asked(locate([Query(city="Xqzdorf", postcode="24601")]))


@pytest.mark.parametrize(
    ("town", "state"), [("Chicago", ""), ("Chicago", "IL"), ("", "IL"), ("Pittsfield", "MA")]
)
def test_a_postcode_that_contradicts_its_row_is_asked(town, state):
    found = locate([Query(city=town, state=state, postcode="02108")])
    assert is_asked(found) and "Boston" in found.doubts[0].reason


def test_a_row_falls_back_and_says_so_where_that_is_coarse():
    def rows(*places):
        return locate([Query("1 Mill Lane", *place) for place in places])

    near = rows(("Xqzton", "MA", "02108"), ("Boston", "MA", "99999"), ("Cambridge", "MA"))
    assert are_at(near, BOSTON, BOSTON, BOSTON) and near.located_by == ["postcode", "town", "town"]
    assert "street address in 3 rows was not found" in caveats(near.notes)[0]
    assert "Located 1 row by postcode and 2 rows by town." in near.notes
    assert not caveats(rows(("Boston", "MA"), ("Chicago", "IL"), ("Dallas", "TX")).notes)


def test_a_list_of_states_goes_to_their_centres_but_a_lone_state_is_asked():
    found = locate([Query(state=state) for state in ("Georgia", "WA", "Ohio", "Texas")])
    # The census's centres of population.
    centres = np.array([(-83.9, 33.4), (-121.6, 47.3), (-82.8, 40.5), (-97.4, 30.9)])
    assert (great_circle_metres(found.lonlat, centres) < 100e3).all() and caveats(found.notes)
    assert is_asked(locate([Query(state="Ohio"), Query(city="Chicago"), Query(city="Dallas")]))


def test_a_table_of_postcodes_places_and_checks_its_rows():
    table = Gazetteer(
        np.array(
            [(13.38, 52.53), (11.0, 48.0), (11.02, 48.0), (13.7, 51.05), (-0.14, 51.5), (np.nan, np.nan)]
        ),
        names=["Berlin", "Xqzdorf", "Xqzhausen", "Dresden", "London", "Lost"],
        postcodes=["10115", "82299", "82299", "01067", "SW1A", "99998"],
        states=["Berlin", "Bayern", "Bayern", "Sachsen", "England", ""],
        countries=["DE", "DE", "DE", "DE", "GB", "DE"],
        credit="Postcodes by Example",
    )
    rows = [("", "", code) for code in ("10115", "82299", "1067.0", "sw1a1aa")] + [("Xqzdorf", "", "")]
    rows += [("Hamburg", "", "10115"), ("", "Bavaria", "10115"), ("", "", "99998"), ("", "", "60601")]
    found = locate([Query("", *row) for row in rows], gazetteer=table)
    assert np.allclose(
        found.lonlat[:5], [(13.38, 52.53), (11.01, 48), (13.7, 51.05), (-0.14, 51.5), (11, 48)]
    )
    assert all(is_asked(found, row) for row in range(5, 9)) and "Example" in found.credit


def test_the_users_own_places_come_first():
    table = Gazetteer(
        np.array([(1.0, 2), (3, 4), (5, 6), (5.1, 6)]), names=["Depot 1", "Chicago", "Yard", "Yard"]
    )
    found = towns("DEPOT-1", "Chicago", "Yard", "Depot 2", "Dallas, TX", gazetteer=table)
    assert found.lonlat[:2].tolist() == [[1, 2], [3, 4]]
    assert found.located_by == ["gazetteer", "gazetteer", "", "", "town"]


def test_the_order_of_rows_does_not_count():
    names = ["Portland", "Salem", "Eugene", "Springfield", "Albany", "Chicgo", "London", "Newport", "Salem"]
    first = dict(zip(names, (found := towns(*names)).labels, strict=True))
    for seed in range(3):
        random.Random(seed).shuffle(names)
        again = towns(*names)
        assert dict(zip(names, again.labels, strict=True)) == first and again.notes == found.notes


def test_odd_cells_and_no_rows_raise_nothing():
    draw = random.Random(0)
    pieces = [
        *"-,./()'\n\t\0é北ß9",
        " ",
        " ",
        "St",
        "NY",
        "12345",
        "city",
        "Paris",
        "rue",
        "x" * 300,
        "\ud800",
    ]
    cells = ["".join(draw.choices(pieces, k=draw.randrange(6))) for _ in range(1500)]
    queries = [Query(*(draw.choice(cells) * (draw.random() < 0.4) for _ in range(5))) for _ in range(400)]
    found = locate(queries)
    doubted = {row for doubt in found.doubts for row in doubt.rows.tolist()}
    assert set(np.flatnonzero(np.isnan(found.lonlat[:, 0])).tolist()) <= doubted
    assert locate([]).lonlat.shape == (0, 2)


def test_it_can_be_cancelled():
    with pytest.raises(CancelledError):
        towns("Chicago", monitor=Monitor(cancelled=lambda: True))


def test_the_largest_us_cities(data):
    cities, draw = us_cities(), random.Random(0)
    truth = [city[2:] for city in cities]
    assert outcome([Query(city=name, state=state) for name, state, *_ in cities], truth)[1] == len(cities)
    _, right, *_, unlisted = outcome(
        [Query(city=misspelt(one[0], draw), state=one[1]) for one in cities], truth
    )
    assert right >= 970 and not unlisted
    _, right, *_, unlisted = outcome([Query(city=city[0]) for city in cities], truth)
    assert right >= 700 and not unlisted


def test_the_state_capitals_in_one_cell_each(data):
    capitals = (
        "Montgomery AL|Phoenix AZ|Little Rock AR|Sacramento CA|Denver CO|Hartford CT|Dover DE|Washington DC|"
        "Tallahassee FL|Atlanta GA|Boise ID|Springfield IL|Indianapolis IN|Des Moines IA|Topeka KS|"
        "Frankfort KY|Baton Rouge LA|Augusta ME|Annapolis MD|Boston MA|Lansing MI|St. Paul MN|Jackson MS|"
        "Jefferson City MO|Helena MT|Lincoln NE|Carson City NV|Concord NH|Trenton NJ|Santa Fe NM|Albany NY|"
        "Raleigh NC|Bismarck ND|Columbus OH|Oklahoma City OK|Salem OR|Harrisburg PA|Providence RI|"
        "Columbia SC|Pierre SD|Nashville TN|Austin TX|Salt Lake City UT|Montpelier VT|Richmond VA|"
        "Olympia WA|Charleston WV|Madison WI|Cheyenne WY"
    )
    found = towns(*capitals.split("|"))
    truth = np.loadtxt(data / "points" / "daskin49.csv", delimiter=",", skiprows=1, usecols=(2, 1))
    assert great_circle_metres(truth[:, None], found.lonlat[None]).min(axis=1).max() < 15e3
    assert not found.doubts and not caveats(found.notes)


def test_the_studys_roads_settle_a_name_and_refuse_zip_codes(data):
    roads = open_network(next((data / "osm").glob("*[oO]akland*")))
    assert is_asked(towns("Richmond"))
    assert are_at(towns("Richmond", network=roads), (-122.3, 37.9))
    assert not caveats(locate([Query(postcode="94607")], network=roads).notes)
    assert is_asked(locate([Query(postcode="10115")], network=roads))


@pytest.mark.parametrize(
    ("cell", "details"),
    [("São José, SC", ["(population 2"]), ("Nome, AK", ["(population 3,", "° N, 165.", "° W)"])],
)
def test_choices_of_one_name_and_state_are_told_apart(cell, details):
    labels = [one.label for one in towns(cell).doubts[0].choices]
    assert len(set(labels)) == len(labels) > 1
    assert all(detail in " ".join(labels) for detail in details)


def test_close_towns_with_one_label_are_one_choice():
    ashby = [Match(lon, 52.0, "town", "Ashby") for lon in (1.0, 1.01, 2.0)]
    assert [(one.lon, one.label) for one in towns_told_apart(ashby, [900, 800, 0])] == [
        (1.0, "Ashby (population 900)"),
        (2.0, "Ashby (52.00° N, 2.00° E)"),
    ]


def test_a_gazetteers_places_of_one_name_are_told_apart():
    depots = Gazetteer(np.array([(18.4, -33.9), (-3.7, 40.4)]), names=["Depot X", "Depot X"])
    assert {one.label for one in towns("Depot X", gazetteer=depots).doubts[0].choices} == {
        "Depot X (33.9000° S, 18.4000° E)",
        "Depot X (40.4000° N, 3.7000° W)",
    }


@pytest.mark.parametrize("role", ["country", "city", "address"])
@pytest.mark.parametrize("name", ["France", "Netherlands", "United States"])
def test_a_country_is_not_doubted_against_its_territories(role, name):
    found = locate([Query(**{role: name})])
    assert (found.labels, found.located_by, found.doubts) == ([name], ["country"], ())


@pytest.mark.parametrize(
    "query",
    [
        Query("Cawsli No. 37, Prinjola", postcode="SGN 2416"),
        Query("Triq il-Knisja nº 8", postcode="1772"),
        Query("Triq il-Knisja, 37, SGN 2416"),
        Query("Triq il-Knisja 205, MRS 9010"),
        Query("No. 37"),
    ],
)
def test_no_town_is_made_of_a_house_number_or_a_postcodes_letters(query):
    assert locate([query]).located_by == [""]


def test_a_street_named_like_a_town_abroad_is_asked_about_however_often_it_comes():
    home = [Query(city=name) for name in ("Valletta", "Sliema", "Birkirkara", "Mosta", "Qormi", "Żabbar")]
    home = [query._replace(postcode=f"ABC {1000 + at}") for at in range(4) for query in home]
    streets = [Query(f"{number} Triq Is-Sur", postcode="FGR 1240") for number in (213, 215, 217)]
    assert locate([*streets, Query("Is-Sur, 235"), *home]).located_by == [""] * 4 + ["town"] * len(home)


def test_a_district_and_a_short_name_with_its_zip_code_are_still_found():
    assert are_at(towns("Praha 5", "NYC 10001"), (14.4, 50.1), NEW_YORK)


def test_only_a_namesake_that_could_be_meant_is_remarked_on():
    assert towns("Bloomington, Indiana", "Berlin", "Dallas").notes == ("Located 3 rows by town.",)
    assert "'Lima' as Lima" in remarks(towns("Lima", "Bogotá", "Quito").notes)[0]
