"""What is kept of addresses, from an extract and from the loopback server alike."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from planner import download_addresses, open_study, save_study
from planner.errors import InputError
from tests.files.study_file.test_schema import NEWEST
from tests.network.cases import at, elements, in_metres, node, opened, osm_xml, plot, way
from tests.network.servers import Reply, osm_server  # noqa: F401


def untagged(*places, **tags):
    return places, {key.replace("__", ":"): text for key, text in tags.items()}


def relation(*members, **tags):
    return {"type": "relation", "members": members, "tags": untagged(**tags)[1]}


BOUNDARY = {"type": "boundary", "boundary": "administrative", "admin_level": "8"}
TOWN = elements(
    [
        way((0, 0), (100, 0), (900, 0), name="Mill Lane", name__cy="Lôn y Felin"),
        plot(
            200,
            10,
            20,
            building="yes",
            addr__street="Mill Lane",
            addr__housenumber="4",
            addr__city="Ash, Kent",
        ),
        untagged((300, 10), (340, 10), (340, 50), (300, 50), (300, 10)),
        plot(400, 10, 20, building="yes", addr__housenumber="8"),
        untagged((500, 10), (600, 10), addr__interpolation="odd", addr__street="Mill Lane"),
        untagged((-50, -50), (950, -50), (950, 950)),
        untagged((950, 950), (-50, 950), (-50, -50)),
        plot(700, 10, 20, building="yes", addr__place="Ash Green", addr__housenumber="3"),
        plot(800, 10, 20, building="yes", addr__housenumber="99"),
        node((100, 0), addr__street="Mill Lane", addr__housenumber="2", addr__postcode="CT3 2AA"),
        node((500, 10), addr__housenumber="11"),
        node((600, 10), addr__housenumber="21"),
        node((900, 0), place_="village", name="Ash"),
        relation(("way", 3, "outer"), type="multipolygon", addr__street="Mill Lane", addr__housenumber="6"),
        relation(("way", 1, "street"), ("way", 4, "house"), type="associatedStreet", name="Mill Lane"),
        relation(("way", 6, "outer"), ("way", 7, "outer"), name="Ash", **BOUNDARY),
        relation(("way", 6, "outer"), ("way", 70, "outer"), name="Cut off", **BOUNDARY),
    ]
)


def check(addresses):
    texts = np.array(addresses.texts)
    rows = zip(
        texts[addresses.houses].tolist(), in_metres(addresses.house_lonlat).round().tolist(), strict=True
    )
    assert {(*filter(None, parts), *place) for parts, place in rows} == {
        ("Mill Lane", "2", "CT3 2AA", 100, 0),
        ("Mill Lane", "4", "Ash, Kent", 210, 20),
        ("Mill Lane", "6", 320, 30),
        ("Mill Lane", "8", 410, 20),
        ("Mill Lane", "11", 500, 10),
        ("Mill Lane", "21", 600, 10),
        ("Ash Green", "3", 710, 20),
    }
    assert texts[addresses.places].tolist() == [["Ash", "village"]]
    assert texts[addresses.other_names].tolist() == [["Mill Lane", "Lôn y Felin"]]
    assert texts[addresses.boundaries].tolist() == ["Ash"]
    assert shapely.Polygon(in_metres(addresses.boundary_vertices)).area == pytest.approx(1e6, rel=1e-3)


@pytest.fixture
def town(tmp_path):
    return opened(tmp_path / "town.osm", osm_xml(TOWN))


def test_an_extract_gives_its_addresses_which_a_study_keeps(town, tmp_path):
    check(town.addresses)
    save_study(replace(open_study(NEWEST), network=town, results=()), tmp_path / "town.plan")
    check(open_study(tmp_path / "town.plan").network.addresses)


def test_a_download_gives_the_same(town, osm_server):  # noqa: F811
    osm_server.overpass = Reply({"elements": TOWN})
    roads = replace(town, addresses=None, area=at((0, 0), (900, 0), (900, 900), (0, 0)))
    check(download_addresses(roads).addresses)
    assert 'nwr["addr:housenumber"](poly:' in osm_server.queries[0]


def test_too_large_an_area_is_refused_before_it_is_asked_for(town, osm_server):  # noqa: F811
    with pytest.raises(InputError, match="too large for a download of addresses"):
        download_addresses(replace(town, area=at((0, 0), (90_000, 0), (90_000, 90_000), (0, 0))))
    assert not osm_server.requests


@pytest.mark.parametrize(
    "field", ["texts", "houses", "house_lonlat", "boundary_offsets", "boundary_vertices"]
)
def test_damaged_addresses_are_refused(town, field):
    with pytest.raises(InputError, match="addresses cannot be right"):
        replace(town.addresses, **{field: getattr(town.addresses, field)[:-1]})
