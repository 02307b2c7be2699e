"""The addresses of an extract, read with osmium alone, and typed again as people type them."""

import re
import unicodedata
from typing import NamedTuple

import numpy as np
import osmium
import pyproj

from planner.geocoding.records import Query

EARTH = pyproj.Geod(ellps="WGS84")
SHORT = {
    "Calle": ["C/", "C/ ", "C. ", "Cl. ", "CL ", "c/"],
    "Avenida": ["Avda. ", "Av. ", "Avd. "],
    "Paseo": ["Pº ", "Pso. "],
    "Plaza": ["Pza. ", "Pl. "],
    "Carretera": ["Ctra. "],
    "Pasaje": ["Pje. "],
    "Rua": ["R. ", "R "],
    "Avenue": ["Av. ", "Ave "],
    "Boulevard": ["Bd ", "Blvd. "],
    "Street": ["St", "St.", "Str."],
    "Road": ["Rd"],
    "Drive": ["Dr."],
    "North": ["N ", "N. "],
    "East": ["E "],
    "West": ["W. "],
    "South": ["S "],
    "улица": ["ул. ", "ул."],
    "проезд": ["пр-д "],
    "переулок": ["пер. "],
    "Doctor": ["Dr. "],
    "Doutor": ["Dr. "],
    "General": ["Gral. "],
    "Santa": ["Sta. "],
}


class House(NamedTuple):
    street: str
    number: str
    postcode: str
    town: str
    lon: float
    lat: float


def houses(path):
    """Nodes, buildings and multipolygons whose number starts with a digit."""
    found = []
    numbered = osmium.filter.KeyFilter("addr:housenumber")
    for one in osmium.FileProcessor(path).with_areas(numbered).with_filter(numbered):
        tags = one.tags
        if (
            (one.is_node() or one.is_area())
            and "addr:street" in tags
            and tags["addr:housenumber"][0].isdigit()
        ):
            nodes = [one] if one.is_node() else [node for ring in one.outer_rings() for node in ring]
            parts = (tags.get(f"addr:{key}", "") for key in ("street", "housenumber", "postcode", "city"))
            if nodes:
                found.append(House(*parts, *np.mean([(node.lon, node.lat) for node in nodes], axis=0)))
    return found


def mistyped(text, random):
    """One letter dropped, doubled, swapped or changed."""
    letters = [at for at in range(1, len(text) - 1) if text[at : at + 2].isalpha()]
    if not letters:
        return text
    at = random.choice(letters)
    slips = [
        text[at + 1],
        text[at] + text[at : at + 2],
        text[at + 1] + text[at],
        random.choice(text) + text[at + 1],
    ]
    return text[:at] + random.choice(slips) + text[at + 2 :]


def retyped(house, random, town=""):
    """Each slip is drawn on its own, so most rows have several. ``town`` is for a house that states none."""
    street, number, town = house.street, house.number, house.town or town
    if random.random() < 0.15:
        street = mistyped(street, random)
    if random.random() < 0.2:
        street = re.sub(r" (de la|de los|de|del|do|da|dos|des|du) ", " ", street)
    if (draw := random.random()) < 0.15:
        street = re.sub("^(Calle|Rua|Rue|Triq|улица) ", "", street)
    elif draw < 0.7:
        for word, forms in SHORT.items():
            street = re.sub(rf"\b{word}\b ?", random.choice(forms), street)
    number = re.sub(r"(?<=\d) ?(?=[A-Za-z]$)", random.choice(["", " ", "-"]), number)
    forms = ["{0} {1}", "{0}, {1}", "{0} nº {1}", "{1} {0}", "{0}, {1}, 3º izq", "{0} {1}, apt. 4", "{0},{1}"]
    text = random.choice(forms).format(street.strip(), number)
    if (draw := random.random()) < 0.3:
        cells = [f"{text}, {house.postcode} {town}".strip(", ")]
    else:
        cells = [text, town, "", house.postcode] if draw < 0.7 else [text]
    if random.random() < 0.5:
        cells = [
            re.sub("[\u0300-\u0303\u0307\u0327]", "", unicodedata.normalize("NFD", cell)) for cell in cells
        ]
    return Query(*map(random.choice([str, str.upper, str.lower]), cells))


def metres_off(truth, lon, lat):
    return EARTH.inv(truth.lon, truth.lat, lon, lat)[2]


def garbled(house, random, town=""):
    """One fault of a form or an export, where ``retyped`` has those of a typist."""
    street, number = house.street, house.number
    forms = [
        f"{street}  No. {number}.",
        f"{street} #{number}",
        f"{street}{number}",
        f"{street} {number}".encode().decode("cp1252", "replace"),
        re.sub("[À-ɏ]", "?", f"{street} {number}"),
        f"Ana Lopez, {street} {number}",
        f"{street} {number} (tel 600 123 456)",
        f"{street}\n{number}",
        f"{street} - {number} - 2B",
        f"{street[:24]} {number}",
        f"{number}, {street}",
        f"{street} num. {number}, puerta 4",
        f"{street} {number} esc A 2ºC",
        f"{street.replace(' ', '', 1)} {number}",
    ]
    return Query(random.choice(forms), house.town or town)
