"""Seeded junctions of each extract, and the routing engines' tables between them."""

import json
import os
import sys
import tempfile
from pathlib import Path

import numpy as np
import osmium

from planner.network.candidates.study_area import StudyArea
from planner.network.sources import open_network
from planner.network.travel import Travel
from tests.benchmarks.harness import DATA, ROOT, in_process

# The Python that has the optional `engines` group.
ENGINE_PYTHON = os.environ.get("PLANNER_ENGINE_PYTHON", sys.executable)
KEPT = ROOT / "build" / "engines"
PORTO = "porto_portugal.osm.pbf"
POINTS, SITES = 200, 40


def junctions(extract, points=POINTS, sites=SITES):
    """Of the largest connected roads, chosen with no regard to turn restrictions or barriers."""
    network = open_network(DATA / "osm" / extract)
    lonlat, parts = StudyArea(network, Travel(ignore_restrictions=True)).junctions()
    lonlat = np.random.default_rng(0).permutation(lonlat[parts == np.bincount(parts).argmax()]).tolist()
    return {"points": lonlat[sites : sites + points], "sites": lonlat[:sites]}


def ask(engine, extract, places):
    with tempfile.TemporaryDirectory() as folder:
        source, listed = Path(folder, "roads.osm.pbf"), Path(folder, "places.json")
        listed.write_text(json.dumps(places))
        # Valhalla reads only a PBF file in the order of its ids.
        in_order = osmium.MergeInputReader()
        in_order.add_file(str(DATA / "osm" / extract))
        with osmium.SimpleWriter(source) as writer:
            in_order.apply(writer)
        return in_process(
            [Path(__file__).with_name("engines.py"), engine, source, listed], python=ENGINE_PYTHON
        )


def places_of(extract):
    if extract == PORTO:
        return {key: _shared(name).tolist() for key, name in (("points", "demand"), ("sites", "sites"))}
    return _kept(f"{extract}-places", lambda: junctions(extract))


def engine_table(engine, extract, figure):
    """Points × sites of ``seconds`` or ``metres``, NaN for no route. Porto's for cars are in the data."""
    name = f"{engine.replace('-', '_')}_{'time' if figure == 'seconds' else 'distance'}"
    if extract == PORTO and engine != "valhalla-truck":
        return _shared(name)
    answer = _kept(f"{extract}-{engine}", lambda: ask(engine, extract, places_of(extract)))
    return np.array(answer[figure], dtype=float).T


def _shared(name):
    return np.genfromtxt(DATA / "engines" / "porto" / f"{name}.csv", delimiter=",", skip_header=1)[:, 1:]


def _kept(name, make):
    if not (path := KEPT / f"{name}.json").exists():
        KEPT.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(make()))
    return json.loads(path.read_text())
