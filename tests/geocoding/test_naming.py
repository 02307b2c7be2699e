"""Names of places whose coordinates are known."""

import numpy as np
import pytest
import shapely

from planner import open_sample
from planner.geocoding.naming import place_names
from planner.network.readers.noding import from_lines

PORTO = np.array([-8.61, 41.15])


def streets(*named):
    """Each is a name, a class and its two ends, in thousandths of a degree from Porto's centre."""
    return from_lines(
        [shapely.get_coordinates(shapely.LineString(ends)) / 1000 + PORTO for _, _, ends in named],
        name="streets",
        classes=[kind for _, kind, _ in named],
        streets=[name for name, _, _ in named],
    )


@pytest.mark.parametrize(
    ("lonlat", "name"),
    [
        ((-87.628, 41.883), "Chicago IL"),  # the Loop
        ((-87.699, 41.923), "Chicago IL"),  # Logan Square
        ((-74.172, 40.736), "Newark NJ"),
        ((-74.06, 40.725), "Jersey City NJ"),  # 5 km from New York's centre
        ((-93.093, 44.944), "Saint Paul MN"),
        ((9.935, 53.550), "Hamburg"),  # Altona
        ((-0.143, 51.539), "London"),  # Camden Town
        ((-87.785, 41.885), "Oak Park IL"),
        ((9.497, 51.315), "Kassel"),
        ((-121.20, 37.96), "near Stockton CA"),  # and nearer to Garden Acres
        ((-115.76, 40.88), "near Elko NV"),
        ((-115.76, 41.01), "20 km N of Elko NV"),
    ],
)
def test_a_place_is_named_as_a_person_would(lonlat, name):
    assert place_names(np.array([lonlat])) == [name]


def test_names_are_distinct_have_no_commas_and_ignore_the_order_of_rows():
    places = np.random.default_rng(0).uniform((-87.8, 41.75), (-87.62, 41.98), (25, 2))
    names = place_names(places)
    assert len(set(names)) == 25 and not any("," in name for name in names)
    assert place_names(places[::-1]) == names[::-1]


def test_a_place_with_no_coordinates_has_no_name():
    assert place_names(np.array([(np.nan, np.nan), (9.497, 51.315)])) == ["", "Kassel"]
    assert place_names(np.empty((0, 2))) == []


def test_in_a_city_it_is_the_nearest_named_street_without_its_number():
    network = streets(
        ("Rua Longa, N 14", "primary", [(-9, 0), (9, 0)]),
        ("Rua Curta", "residential", [(1, 0), (1, 3)]),
        ("Via Rápida", "motorway", [(-9, -1), (9, -1)]),
        ("N 12", "primary", [(-9, -1.2), (9, -1.2)]),
        ("", "residential", [(-9, -1.4), (9, -1.4)]),
    )
    places = np.array([(-4, -1.2), (1.1, 2), (0, 15)]) / 1000 + PORTO
    assert place_names(places, network) == ["Rua Longa", "Rua Curta", "Porto"]
    on_one_street = np.array([(0.3, 0), (0.4, 0)]) / 1000 + PORTO
    assert set(place_names(on_one_street, network)) == {"Rua Longa", "Rua Longa / Rua Curta"}


def test_streets_of_several_towns_say_which_and_those_of_a_region_give_way_to_it():
    porto, braga, lisbon = ([(x, y), (x + 2, y)] for x, y in ((0, 0), (188, 400), (-540, -2425)))
    here = [("Rua Nova", "primary", porto), ("Rua Nova", "primary", braga)]
    places = np.array([porto[0], braga[0]]) / 1000 + PORTO
    assert place_names(places, streets(*here)) == ["Rua Nova - Porto", "Rua Nova - Braga"]
    assert place_names(places, streets(*here, ("Rua Velha", "primary", lisbon))) == ["Porto", "Braga"]


def test_on_a_backbone_the_nodes_name_it():
    network = open_sample("caches").network
    kassel = network.node_lonlat[network.node_names.index("Kassel")]
    assert place_names(np.array([kassel, kassel + 0.1]), network) == ["Kassel", "near Kassel"]
