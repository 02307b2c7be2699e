import csv
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from planner import (
    Demand,
    DistanceMatrix,
    InputError,
    Study,
    generate_demand,
    generate_sites,
    open_network,
    open_study,
    read_demand,
    save_study,
)
from planner.network.readers.backbones import from_graph
from planner.notes import caveats
from tests.network.cases import at, elements, grid, in_metres, opened, osm_xml, plot


def points(lonlat, demand=1):
    return Demand([f"p{row}" for row in range(len(lonlat))], lonlat, demand=demand)


def towns(centres, each, spread=0.1):
    """Town after town, as a file sorted by region has them."""
    lonlat = np.repeat(centres, each, axis=0) + np.random.default_rng(0).normal(
        0, spread, (len(centres) * each, 2)
    )
    return np.column_stack([(lonlat[:, 0] + 180) % 360 - 180, lonlat[:, 1]])


def shuffled(study):
    return study.changed(demand=study.demand.take(np.random.default_rng(1).permutation(len(study.demand))))


def roads(tmp_path, *ways):
    return opened(tmp_path / "town.osm", osm_xml(elements(ways)))


@pytest.mark.parametrize("weights", [(1,), (1, 0.25)])
def test_ten_of_a_hundred_cities_are_nearly_as_good_as_ten_of_all(data, weights):
    with (data / "points/us-cities-top-1k.csv").open(encoding="utf-8") as file:
        lonlat = sorted((float(row["lon"]), float(row["lat"])) for row in csv.DictReader(file))
    study = Study(demand=points(lonlat)).with_settings(site_count=10, weights=weights)
    few, every = (study.changed(sites=generate_sites(study, "demand", count=count)) for count in (100, None))
    assert few.solve().plan.cost <= 1.03 * every.solve(target_gap=0.005).plan.lower_bound


@pytest.mark.parametrize(("each", "count"), [(30, 24), (3000, 24), (3000, 1200)])
def test_every_town_gets_candidates_in_any_order_of_the_rows(each, count):
    study = Study(
        demand=points(towns([(170, -40), (180, -17), (-172, -14), (-150, 61), (0, 0), (20, 5)], each))
    )
    sites = generate_sites(study, "demand", count=count)
    shares = np.bincount(study.demand.positions(sites.ids) // each) / count
    assert len(sites) == count and len(shares) == 6 and shares.min() >= 1 / 12
    assert set(generate_sites(shuffled(study), "demand", count=count).ids) == set(sites.ids)


@pytest.mark.parametrize("each", [100, 2000])
def test_a_giant_gets_a_site_and_a_backup_and_a_remote_point_of_no_demand_is_not_forgotten(each):
    lonlat, demand = np.vstack([towns([(10, 50), (12, 50)], each), (30, 60)]), np.ones(2 * each + 1)
    demand[[7, -1]] = 1e9, 0
    nearest = np.argsort(np.hypot(*((lonlat - lonlat[7]) * (np.cos(np.radians(50)), 1)).T))[:2]
    ids = generate_sites(Study(demand=points(lonlat, demand)), "demand", count=10).ids
    assert {f"p{row}" for row in (*nearest, 2 * each)} <= set(ids)


def test_rows_at_one_place_give_one_candidate_while_there_are_other_places():
    study = Study(demand=points(np.repeat(towns([(10, 50)], 12), 200, axis=0)))
    assert len(np.unique(generate_sites(study, "demand", count=12).lonlat, axis=0)) == 12
    assert len(generate_sites(study, "demand", count=20)) == 20


@pytest.mark.parametrize("source", ["spread", "land-use", "demand"])
def test_on_roads_candidates_go_to_the_demand_even_on_a_small_island(tmp_path, source):
    plots = [
        plot(x + 20, y + 20, 60 + x / 50, landuse="industrial")
        for x in range(0, 8000, 800)
        for y in range(0, 8000, 800)
    ]
    network = roads(
        tmp_path, *grid(0, 0, 20, 400), *grid(-3000, 0, 2, 200), *plots, plot(-2950, 50, 20, landuse="port")
    )
    district = np.random.default_rng(0).uniform(0, 2400, (200, 2))
    study = Study(network=network, demand=points(at(*district, *[(-2800, 200)] * 6, (90_000, 0))))
    sites = generate_sites(study, source, count=10)
    xy = in_metres(sites.lonlat)
    assert len(xy) == 10 and xy.max() < 3500 and (xy[:, 0] < -2000).any()
    again = generate_sites(shuffled(study), source, count=10)
    assert sorted(again.lonlat.tolist()) == sorted(sites.lonlat.tolist())


@pytest.mark.parametrize("kind", ["spread", "demand", "table"])
def test_without_coordinates_candidates_follow_the_links_or_the_table(kind):
    graph = nx.path_graph([f"hub{hub}" for hub in range(5)])
    graph.add_edges_from((f"hub{hub}", f"leaf{hub}-{leaf}") for hub in range(5) for leaf in range(30))
    study = Study(network=from_graph(graph, "hops"), demand=Demand(sorted(graph, reverse=True)))
    if kind == "table":
        study = study.changed(
            network=None, matrix=DistanceMatrix(graph, graph, nx.floyd_warshall_numpy(graph))
        )
    sites = generate_sites(study, "demand" if kind == "table" else kind, count=5)
    assert sorted(sites.ids) == [f"hub{hub}" for hub in range(5)]


def test_a_sample_of_a_backbone_stands_for_all_of_its_nodes():
    study = Study(network=from_graph(nx.path_graph(40), "hops"))
    sample, whole = generate_demand(study, count=8), generate_demand(study)
    assert len(sample) == 8 and sample.demand.sum() == 40
    assert "sample" in sample.notes[0] and "sample" not in whole.notes[0] and "not people" in whole.notes[0]
    assert not generate_sites(study).notes


def test_points_without_a_place_are_refused():
    with pytest.raises(InputError, match="no coordinates"):
        generate_sites(Study(demand=Demand("abc")), "demand", count=2)


def test_the_caveat_lasts_as_long_as_a_generated_site(tmp_path):
    study = Study(demand=points(towns([(10, 50)], 40))).with_settings(site_count=2)
    assert not generate_sites(study, "demand", count=40).notes
    sites = (
        generate_sites(study, "demand", count=6).without([0]).added((10, 50)).updated([1], status="required")
    )
    study = study.changed(sites=sites)
    save_study(study.with_result(study.solve()), tmp_path / "a.plan")
    result = open_study(tmp_path / "a.plan").result
    assert result.sites.generated.tolist() == [True] * 5 + [False]
    assert any("among the candidates" in note for note in caveats(result.warnings))
    assert not result.sites.take([5]).notes and not replace(sites, notes=()).generated.any()


@pytest.mark.parametrize("source", ["spread", "demand"])
def test_scraps_of_road_with_little_demand_take_no_sites(data, source):
    network = open_network(data / "osm" / "porto-alegre.osm.pbf")
    study = Study(network=network, demand=read_demand(data / "points" / "poa_hexgrid.csv"))
    study = study.changed(sites=generate_sites(study, source, count=30))
    reached = np.isfinite(study.distances()).T @ study.demand.demand
    assert reached.min() > 0.99 * study.demand.demand.sum()
