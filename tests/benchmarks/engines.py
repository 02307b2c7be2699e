"""Tables by OSRM and Valhalla. It runs in the Python that has the `engines` group, and imports no planner.

Arguments: an engine of ``ENGINES``, a PBF extract, and a JSON file of ``points`` and ``sites`` as longitude
and latitude. It prints JSON: ``seconds`` and ``metres`` as sites × points, and the CPU seconds taken.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path


def cpu_seconds():
    return sum(os.times()[:4])


def call(*arguments):
    subprocess.run(list(map(str, arguments)), check=True, stdout=subprocess.DEVNULL)


def by_osrm(extract, points, sites, *, shortest):
    import osrm

    profiles = shutil.copytree(Path(osrm.__file__).parent / "share" / "profiles", extract.parent / "profiles")
    car = profiles / "car.lua"
    if shortest:
        car.write_text(car.read_text().replace("= 'routability',", "= 'distance',", 1))
    graph = extract.parent / "roads.osrm"
    call(sys.executable, "-m", "osrm", "extract", "--profile", car, extract)
    call(sys.executable, "-m", "osrm", "contract", graph)
    engine = osrm.OSRM(storage_config=str(graph), use_shared_memory=False)
    prepared = cpu_seconds()
    answer = engine.Table(
        osrm.TableParameters(
            coordinates=[tuple(place) for place in sites + points],
            sources=list(range(len(sites))),
            destinations=list(range(len(sites), len(sites) + len(points))),
            annotations=["duration", "distance"],
        )
    )
    answered = cpu_seconds()
    seconds, metres = ([list(row) for row in answer[key]] for key in ("durations", "distances"))
    return seconds, metres, prepared, answered


def by_valhalla(extract, points, sites, *, costing):
    import valhalla

    (tiles := extract.parent / "tiles").mkdir()
    config = valhalla.get_config(tile_extract="", tile_dir=tiles)
    config["service_limits"][costing]["max_matrix_location_pairs"] = len(points) * len(sites)
    config["thor"]["source_to_target_algorithm"] = "timedistancematrix"
    (path := extract.parent / "valhalla.json").write_text(json.dumps(config))
    call(Path(valhalla.__file__).parent / "bin" / "valhalla_build_tiles", "-c", path, extract)
    actor, prepared = valhalla.Actor(path), cpu_seconds()
    sources, targets = ([{"lon": lon, "lat": lat} for lon, lat in places] for places in (sites, points))
    rows = actor.matrix({"sources": sources, "targets": targets, "costing": costing})["sources_to_targets"]
    seconds = [[cell["time"] for cell in row] for row in rows]
    metres = [[cell["distance"] and 1000 * cell["distance"] for cell in row] for row in rows]
    return seconds, metres, prepared, cpu_seconds()


ENGINES = {
    "osrm": partial(by_osrm, shortest=False),
    "osrm-shortest": partial(by_osrm, shortest=True),
    "valhalla": partial(by_valhalla, costing="auto"),
    "valhalla-truck": partial(by_valhalla, costing="truck"),
}

if __name__ == "__main__":
    engine, source, places = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        copy, start = Path(shutil.copyfile(source, Path(folder, "roads.osm.pbf"))), cpu_seconds()
        seconds, metres, prepared, answered = ENGINES[engine](copy, **json.loads(Path(places).read_text()))
    cpu = {"preparation": prepared - start, "query": answered - prepared}
    print(json.dumps({"seconds": seconds, "metres": metres} | cpu))
