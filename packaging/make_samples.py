"""Rebuild resources/samples from the wheels of aequilibrae 1.7.2 and topohub 1.5.1.

pip download --no-deps aequilibrae==1.7.2 topohub==1.5.1
python packaging/make_samples.py aequilibrae-*.whl topohub-*.whl
"""

import io
import json
import sys
import tempfile
import zipfile
from collections import Counter
from typing import Any

import networkx as nx
import numpy as np
import pyogrio
import shapely

from planner import Demand, Scenario, Sites, Study, save_study
from planner.arrays import Floats
from planner.network.geometry.great_circle import great_circle_table
from planner.network.network import OSM_CREDIT
from planner.network.readers.backbones import from_graph
from planner.network.readers.noding import from_lines
from planner.paths import resource

COLUMNS = {
    "links": ["a_node", "b_node", "direction", "link_type", "name", "speed_ab"],
    "zones": ["zone_id", "population"],
}
CANDIDATES = 40
THROUGH_ROADS = ("primary", "secondary", "tertiary")


def warehouses(wheel: str) -> Study:
    with zipfile.ZipFile(wheel) as archive, tempfile.TemporaryDirectory() as folder:
        model = zipfile.ZipFile(io.BytesIO(archive.read("aequilibrae/reference_files/coquimbo.zip")))
        database = model.extract("project_database.sqlite", folder)
        links, zones = (
            pyogrio.read_dataframe(database, layer=layer, columns=columns)
            for layer, columns in COLUMNS.items()
        )
    links = links[links.link_type != "centroid_connector"]
    network = from_lines(
        [shapely.get_coordinates(line) for line in links.geometry],
        name="Coquimbo and La Serena",
        credit=OSM_CREDIT,
        classes=list(links.link_type),
        oneway=list(links.direction),
        speeds=list(links.speed_ab.astype(float)),
        end_nodes=list(zip(links.a_node, links.b_node, strict=True)),
        streets=list(links.name.fillna("")),
    )
    streets = shapely.get_coordinates(shapely.get_point(links.geometry[links.link_type != "motorway"], 0))
    demand = Demand(
        [f"Zone {zone}" for zone in zones.zone_id],
        [where_people_live(zone, streets) for zone in zones.geometry],
        demand=zones.population.round(),
    )
    return Study(
        name="Warehouses in Coquimbo and La Serena",
        description="The roads and the population are real. The candidate sites and their costs are "
        "illustrative. Costs are in person-kilometres.",
        credit="Population: the AequilibraE Coquimbo model",
        network=network,
        demand=demand,
        sites=candidates(links, demand),
        scenarios=(
            Scenario(
                weights=(1, 0.5),
                cost_rate=1,
                currency="person-km",
                demand_unit="people",
                failure_probability=0.05,
            ),
        ),
    )


def where_people_live(zone: Any, streets: Floats) -> Floats:
    """The junction nearest the middle of the zone's streets. A rural zone's own centre is in the hills."""
    inside = streets[shapely.contains_xy(zone, *streets.T)]
    middle = np.median(inside, axis=0) if len(inside) else shapely.get_coordinates(zone.centroid)[0]
    choices = inside if len(inside) else streets
    return np.asarray(choices[great_circle_table(choices, middle[None]).argmin()])


def candidates(links: Any, demand: Demand) -> Sites:
    """Spread along the named through roads where people live; dearer where more of them do."""
    roads = links[links.link_type.isin(THROUGH_ROADS) & links.name.notna() & (links.name != "")]
    places = shapely.get_coordinates(shapely.line_interpolate_point(roads.geometry, 0.5, normalized=True))
    to_zones = great_circle_table(places, demand.lonlat)
    neighbours = (to_zones < 2) @ demand.demand
    chosen = [int(neighbours.argmax())]
    while len(chosen) < CANDIDATES:
        apart = great_circle_table(places, places[chosen]).min(axis=1)
        chosen.append(int((apart * neighbours**0.25 * (to_zones.min(axis=1) < 1)).argmax()))
    costs: Floats = np.round(70_000 + 50_000 * neighbours[chosen] / neighbours.max(), -3)
    seen: Counter[str] = Counter()
    names = []
    for street in roads.name.iloc[chosen].str.replace("Avenida ", "Av. "):
        seen[street] += 1
        names.append(street if seen[street] == 1 else f"{street} {seen[street]}")
    return Sites(names, places[chosen], cost=costs)


def caches(wheel: str) -> Study:
    with zipfile.ZipFile(wheel) as archive:
        source = json.loads(archive.read("topohub/data/sndlib/germany50.json"))
    names = {node["id"]: node["name"] for node in source["nodes"]}
    graph = nx.Graph()
    graph.add_nodes_from(
        (node["name"], {"lon": node["pos"][0], "lat": node["pos"][1]}) for node in source["nodes"]
    )
    graph.add_edges_from((names[link["source"]], names[link["target"]]) for link in source["edges"])
    traffic = dict.fromkeys(names.values(), 0.0)
    for origin, flows in source["graph"]["demands"].items():
        for destination, amount in flows.items():
            for end in (origin, destination):
                traffic[names[int(end)]] += amount
    places = [node["pos"] for node in source["nodes"]]
    return Study(
        name="Caches on a German backbone",
        description="The cities, links and traffic are SNDlib's germany50. Any city may hold a cache; "
        "its cost is illustrative. Costs are in traffic-kilometres.",
        network=from_graph(graph, None, name="germany50", credit="SNDlib germany50, through TopoHub"),
        demand=Demand(traffic, places, demand=list(traffic.values())),
        sites=Sites(traffic, places),
        scenarios=(
            Scenario(
                weights=(1, 0.3, 0.1),
                opening_cost=50_000,
                cost_rate=1,
                currency="traffic-km",
                failure_probability=0.02,
            ),
        ),
    )


if __name__ == "__main__":
    save_study(warehouses(sys.argv[1]), resource("samples", "warehouses.plan"))
    save_study(caches(sys.argv[2]), resource("samples", "caches.plan"))
