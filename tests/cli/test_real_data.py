"""The main job on public data, against published optima and files read back."""

import csv
from pathlib import Path

import numpy as np
import pyogrio
import pytest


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


def test_san_francisco_from_the_published_files(planner, data):
    folder = data / "san-francisco"
    answer = planner(
        "solve --matrix",
        folder / "SF_network_distance_candidateStore_16_censusTract_205_new.csv",
        "--demand",
        folder / "SF_demand_205_centroid_uniform_weight.csv",
        "--sites",
        folder / "SF_store_site_16_longlat.csv",
        "--id-column NAME --demand-column POP2000 --requirement 1 --site-count 4 --json",
    ).json
    assert answer["cost"] == pytest.approx(2848268129.7145104)
    assert sorted(answer["open_sites"]) == ["Store_11", "Store_12", "Store_15", "Store_2"]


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
    bridges = "-71.30,-29.897,-71.15,-29.893"
    before = planner(f"solve --sample warehouses --close-area {bridges} --json").json
    after = planner(f"solve --sample warehouses --barrier-area {bridges} --allow-shortfall --json").json
    primaries = [link["distance"] for link in before["assignments"] if link["rank"] == 1]
    assert before["outage"]["worst_distance"] >= np.median(primaries)
    assert after["cost"] > before["cost"]
