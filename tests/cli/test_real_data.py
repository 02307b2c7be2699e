"""The main job on public data, against published optima and files read back."""

import csv
from pathlib import Path

import pyogrio
import pytest

from tests.network.servers import PLACE, osm_server

__all__ = ["osm_server"]


def test_porto_alegre_to_shapefiles(planner, data):
    answer = planner(
        "solve --roads",
        data / "osm/porto-alegre.osm.pbf",
        "--demand",
        data / "points/poa_hexgrid.csv",
        "--demand-column population --sites",
        data / "points/poa_points_of_interest.csv",
        "--opening-cost 100000 --weights 1,0.3 --allow-shortfall --out plan.shp --json",
    ).json
    sites, demand, links = (
        pyogrio.read_dataframe(f"plan_{part}.shp") for part in ("sites", "demand", "links")
    )
    with (data / "points/poa_hexgrid.csv").open() as file:
        population = {row["id"]: float(row["population"]) for row in csv.DictReader(file)}
    service = (links.demand_id.map(population) * links["rank"].map({1: 1, 2: 0.3}) * links["distance"]).sum()
    assert 100_000 * sites.open.sum() + service == pytest.approx(answer["cost"], rel=1e-9)
    assert set(links.site_id) <= set(answer["open_sites"])
    assert len(demand) == len(population)
    assert set(population) - set(links.demand_id[links["rank"] == 2]) == set(answer["shortfall"])
    assert links.crs == "EPSG:4326"
    assert Path("plan_links.cpg").read_text() == "UTF-8"


@pytest.mark.parametrize(("weights", "optimum"), [("1", 857_137.79), ("0.95,0.0475,0.002375", 919_144.59)])
def test_the_49_capitals(planner, data, weights, optimum):
    capitals = data / "points/daskin49.csv"
    options = f"--straight-line --unit mi --cost-column fixed_cost --weights {weights} --method exact --json"
    answer = planner("solve --demand", capitals, "--sites", capitals, options).json
    assert (answer["cost"], answer["status"]) == (pytest.approx(optimum, abs=0.01), "optimal")


@pytest.mark.parametrize(
    ("settings", "optimum", "stores"),
    [
        ("--weights 1,0.3 --opening-cost 3e8 --site-count 4 --capacity 330000", 5951826041.5226, None),
        ("--requirement 1 --site-count 4", 2848268129.7145, (2, 11, 12, 15)),
        ("--weights 1,0.3 --opening-cost 3e8", 5561192075.1170, (2, 7, 11, 12, 15, 16)),
        (
            "--weights 1,0.3 --opening-cost 3e8 --cutoff 6000,11000",
            5681584076.4008,
            (2, 6, 11, 12, 14, 15, 16),
        ),
    ],
)
def test_san_francisco_from_the_published_files(planner, data, settings, optimum, stores):
    folder = data / "san-francisco"
    answer = planner(
        "solve --matrix",
        folder / "SF_network_distance_candidateStore_16_censusTract_205_new.csv",
        "--demand",
        folder / "SF_demand_205_centroid_uniform_weight.csv",
        "--sites",
        folder / "SF_store_site_16_longlat.csv",
        "--id-column NAME --json",
        settings,
    ).json
    assert answer["cost"] == pytest.approx(optimum)
    assert stores is None or set(answer["open_sites"]) == {f"Store_{number}" for number in stores}


@pytest.mark.parametrize(
    ("file", "optimum"), [("ufl/cap71.txt", 932615.75), ("ufl/B1.1", 23468), ("pmed/pmed1.txt", 5819)]
)
def test_benchmark_files(planner, data, file, optimum):
    assert planner("solve --method exact --json --benchmark", data / file).json["cost"] == pytest.approx(
        optimum
    )


def test_a_distance_table_gives_the_plan_of_its_roads(planner, data):
    made = "--generate-demand junctions --points 60 --generate-sites spread --candidates 12"
    roads = ("--roads", data / "osm/monaco.osm.gz", made, "--metric time --direction round-trip")
    assert planner("distances", *roads, "--out table.csv").status == 0
    on_roads = planner("solve", *roads, "--site-count 4 --out monaco.plan --json").json
    from_table = planner("solve monaco.plan --matrix table.csv --json").json
    assert from_table["cost"] == pytest.approx(on_roads["cost"])


def test_a_closure_is_shown_and_can_be_kept_as_a_barrier(planner):
    flood = "-71.30,-29.897,-71.15,-29.893"
    shown = planner(f"solve --sample warehouses --close-area {flood} --json").json
    kept = planner(f"solve --sample warehouses --barrier-area {flood} --allow-shortfall --json").json

    def distances(answer):
        return {(link["demand"], link["site"]): link["distance"] for link in answer["assignments"]}

    dry, flooded = distances(shown), distances(kept)
    assert all(flooded[pair] >= dry[pair] - 1e-9 for pair in dry.keys() & flooded.keys())
    assert shown["outage"]["moved"]
    # Those whom the flood cuts off from every site are among those whom it cuts off from their own.
    cut_off = {point for point, _ in dry} - {point for point, _ in flooded}
    assert cut_off and cut_off <= set(shown["outage"]["stranded"])


def test_a_place_is_downloaded_and_solved(planner, osm_server):
    made = "--generate-demand junctions --points 40 --generate-sites spread --candidates 8"
    answer = planner("solve --place", PLACE, made, "--site-count 3 --allow-shortfall --json").json
    assert len(answer["open_sites"]) == 3
    assert [request.path for request in osm_server.requests][:2] == ["/search", "/interpreter"]


def test_an_id_finds_its_backbone_node_in_any_case(planner, data):
    Path("nodes.csv").write_text("id\nde\nFR\n")
    backbone = ("--roads", data / "topologies/Geant2012.gml")
    run = planner("distances", *backbone, "--demand nodes.csv --sites nodes.csv")
    assert (run.status, len(run.out.splitlines())) == (0, 5)
