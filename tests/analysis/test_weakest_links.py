from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import planner
from planner import CancelledError, Demand, InputError, Monitor, Scenario, Sites, Study, Travel, outage
from planner import weakest_links as rank
from planner.analysis.link_harm import link_harm
from planner.network.readers.backbones import from_graph
from planner.network.readers.noding import from_lines
from planner.network.travel import DIRECTIONS
from planner.progress import SILENT
from planner.report.link_table import link_summary
from tests.network.cases import at, elements, grid, opened, osm_xml, way
from tests.network.random_town import RandomTown
from tests.study.cases import matrix_study


def closing(result, edge):
    now = outage(result, closed_edges=[edge])
    return pytest.approx((now.newly_stranded_demand, now.extra_distances @ result.demand.demand), abs=1e-7)


def planned(network, demand, sites, **settings):
    scenario = Scenario(**{"weights": (1,), "opening_cost": 1, "allow_shortfall": True} | settings)
    return Study(network=network, demand=demand, sites=sites, scenarios=[scenario]).evaluate(sites.ids)


def random_streets(seed, direction):
    """A grid with gaps, one-way streets and copies. Even seeds have many paths of equal length."""
    random = np.random.default_rng(seed)
    corners = np.stack(np.mgrid[:5, :4], axis=2) * 300.0 + random.uniform(-90, 90, (5, 4, 2)) * (seed % 2)
    lines = [at(corners[a], corners[b]) for a, b in nx.grid_2d_graph(5, 4).edges if random.random() < 0.85]
    lines += [lines[0][::-1], lines[5], at(corners[2, 2], (700, 720), (740, 690), corners[2, 2])]
    network = from_lines(lines, oneway=random.choice([0, 0, 0, 0, 1, -1], len(lines)))
    if not seed % 2:
        network = replace(network, edge_length=random.integers(0, 3, len(network.edge_length)) * 250.0)
    places = random.uniform(0, (1200, 900), (34, 2))
    places[::5] = corners.reshape(-1, 2)[random.choice(20, 7)]
    places[1:3] = places[-1] + random.uniform(-20, 20, (2, 2))  # on a site's own street
    demand = Demand(
        range(30), at(*places[:30]), demand=random.integers(0, 9, 30), requirement=random.integers(1, 4, 30)
    )
    sites = Sites("ABCD", at(*places[30:]), handling_cost=random.uniform(0, 0.4, 4) * (seed % 3 == 0))
    barriers = {"closed_edges": (3,), "closed_areas": (at((420, 500), (480, 500), (450, 700)),)}
    travel = Travel(
        direction=direction, metric="time" if seed > 1 else "distance", **(barriers if seed % 4 == 1 else {})
    )
    return planned(network, demand, sites, weights=(1, 0.5, 0.2), travel=travel)


@pytest.mark.parametrize("direction", DIRECTIONS)
@pytest.mark.parametrize("seed", range(2))
def test_every_closure_of_a_street_does_what_outage_says(seed, direction):
    result = random_streets(seed, direction)
    harm = link_harm(result, result.network, SILENT)
    found = np.column_stack([harm.stranded.sum(axis=1), harm.extra_travel.sum(axis=1)])
    lines = [sorted(map(tuple, result.network.polyline(edge))) for edge in range(len(found))]
    expected = [closing(result, edge) for edge in range(len(found))]
    assert [tuple(found[lines.index(line)]) for line in lines] == expected
    assert found.any(axis=0).all()

    links = rank(result)
    figures = [(link.stranded_demand, link.extra_travel) for link in links]
    assert figures == [expected[link.edge] for link in links] == sorted(figures, reverse=True)
    assert figures[0] == max(map(tuple, found))
    assert max(link.extra_travel for link in links) == found[:, 1].max()


@pytest.mark.parametrize(
    "travel",
    [{"direction": "to-site"}, {"metric": "time"}, {"route": "fastest", "direction": "round-trip"}],
    ids=str,
)
def test_every_closure_among_banned_turns_does_what_outage_says(tmp_path, travel):
    parts = RandomTown(1).parts
    parts[12] = parts[12][0], parts[12][1] | {"access": "destination"}
    network = opened(tmp_path / "town.osm", osm_xml(elements(parts)))
    places = at(*np.random.default_rng(0).uniform(0, (1200, 900), (33, 2)))
    demand, sites = Demand(range(30), places[:30]), Sites("ABC", places[30:])
    result = planned(network, demand, sites, weights=(1, 0.5), travel=Travel(**travel))
    harm = link_harm(result, network, SILENT)
    found = np.column_stack([harm.stranded.sum(axis=1), harm.extra_travel.sum(axis=1)])
    assert list(map(tuple, found)) == [closing(result, edge) for edge in range(len(found))]
    assert found.any(axis=0).all()


@pytest.mark.parametrize("direction", DIRECTIONS)
@pytest.mark.parametrize("seed", range(4))
def test_every_cut_of_a_backbone_agrees_with_networkx(seed, direction):
    random = np.random.default_rng(seed)
    graph = nx.MultiDiGraph() if seed % 2 else nx.MultiGraph()
    names = [f"N{node}" for node in range(12)]
    pairs = [(node, random.integers(node)) for node in range(1, 12)]
    pairs += [pair[::-1] for pair in pairs[: 11 if seed % 2 else 3]] + random.integers(
        12, size=(5, 2)
    ).tolist()
    graph.add_edges_from((names[a], names[b], {"ms": random.uniform(1, 9)}) for a, b in pairs)
    demand = Demand(names, demand=random.integers(1, 9, 12), requirement=random.integers(1, 3, 12))
    network, sites = from_graph(graph, "ms"), Sites(names[::5])
    result = planned(network, demand, sites, weights=(1, 0.5), travel=Travel(direction=direction))

    def distances(cut):
        left = nx.restricted_view(graph, [], cut)
        between = dict(nx.all_pairs_dijkstra_path_length(left, weight="ms"))
        for point, assigned in zip(names, result.plan.assignments, strict=True):
            ids = [sites.ids[site] for site in assigned if site >= 0]
            out = np.array([between[site].get(point, np.inf) for site in ids])
            back = np.array([between[point].get(site, np.inf) for site in ids])
            yield {"from-site": out, "to-site": back, "round-trip": out + back}[direction].min()

    usual, links = np.array(list(distances([]))), {link.edge: link for link in rank(result)}
    assert len(links) == len({link.name for link in links.values()}) == len(pairs)
    for edge, cut in enumerate(graph.edges(keys=True)):
        added = np.array(list(distances([cut]))) - usual
        lost = np.isinf(added)
        expected = demand.demand[lost].sum(), demand.demand[~lost] @ added[~lost]
        assert (links[edge].stranded_demand, links[edge].extra_travel) == pytest.approx(expected, abs=1e-9)
        assert links[edge].name.startswith(f"{cut[0]} {'→' if seed % 2 else '–'} {cut[1]}")


@pytest.mark.parametrize("name", ["warehouses", "caches"])
def test_the_samples_agree_with_outage(name):
    study = planner.open_sample(name)
    result = study.evaluate(study.sites.ids[:6])
    links = rank(result, 3)
    assert len(links) >= 3
    for link in links:
        assert (link.stranded_demand, link.extra_travel) == closing(result, link.edge)
        assert planner.nearest_edge(result.network, link.lonlat) == link.edge


def test_parallel_links_are_cut_one_at_a_time():
    graph = nx.MultiGraph([("A", "B", {"ms": 2}), ("A", "B", {"ms": 5}), ("B", "C", {"ms": 1})])
    result = planned(from_graph(graph, "ms"), Demand("BC", demand=[10, 1]), Sites("A"))
    assert [(link.name, link.stranded_demand, link.extra_travel, link.lonlat) for link in rank(result)] == [
        ("B – C", 1, 0, None),
        ("A – B (link 1 of 2)", 0, 33, None),
        ("A – B (link 2 of 2)", 0, 0, None),
    ]
    assert rank(result, 2) == rank(result)[:2]


def test_a_road_with_no_alternative_is_one_stretch_and_is_named(tmp_path):
    valley = [(x, 0) for x in range(400, 2500, 300)]
    ways = [
        *grid(0, 0, 2, 200),
        way(*valley[:4], name="Valley\tRoad", ref="B 12"),
        way(*valley[3:5], name="Old Bridge", bridge="yes"),
        way(*valley[4:], name="Valley\tRoad", ref="B 12"),
        *(way((x, 0), (x, 100)) for x, _ in valley[1:]),
        way((0, 0), (-900, 0), highway="tertiary"),
    ]
    network = opened(tmp_path / "town.osm", osm_xml(elements(ways)))
    demand = Demand(["village", "farm", "mill"], at(valley[-1], (700, 0), (-900, 0)), demand=[90, 5, 7])
    result = planned(network, demand, Sites("A", at((200, 200))))
    road, lane = (link for link in rank(result) if link.stranded_demand)
    assert (road.name, road.stranded_demand) == ("Valley Road, B 12 (with the bridge Old Bridge)", 95)
    assert network.edge_length[list(road.stretch)].sum() == pytest.approx(1800, abs=1)
    assert (lane.name, lane.stranded_demand) == ("Tertiary road at 9.99595,0.00000", 7)

    planner.save_study(Study(network=network), tmp_path / "town.plan")
    saved = planner.open_study(tmp_path / "town.plan").network
    assert rank(replace(result, network=saved)) == rank(result)


def test_dead_ends_and_site_streets_leave_room_for_the_bridge():
    """Two banks joined by a near and a far crossing, with a dead end for each point."""
    lines = [at((x, 0), (x + 500, 0)) for x in range(0, 8000, 500)]
    lines += [at((x, 0), (x, 300)) for x in range(2000, 8000, 500)]
    lines += [at((500, 0), (500, -2000), (1000, -2000), (1000, 0))]
    network = replace(from_lines(lines), bridges=np.array([1]))
    demand = Demand(range(12), at(*((x, 300) for x in range(2000, 8000, 500))))
    result = planned(network, demand, Sites("A", at((0, 0))))
    links = rank(result, 2)
    assert [link.stranded_demand for link in links] == [12, 12, 0]
    assert [link.cut_off_sites for link in links] == [("A",), ("A",), ()]
    assert links[2].name.endswith("(bridge)")
    assert (links[2].detoured_demand, links[2].extra_distance) == (12, pytest.approx(4, rel=1e-3))


def test_a_plan_that_uses_no_road_has_no_weak_one():
    ends = at((0, 0), (500, 0))
    result = planned(from_lines([ends]), Demand("ab", ends), Sites("AB", ends))
    assert rank(result) == ()
    assert link_summary(result, ()) == "No single road closure strands any demand. None adds travel."


def test_the_summary_says_when_other_cuts_are_as_bad():
    result = planned(from_graph(nx.star_graph("ABCD"), "hops"), Demand("BCD"), Sites("A"))
    assert "A – B, strands a demand of 1 (33 %). So do the next 2." in link_summary(result, rank(result))


def test_refusals():
    with pytest.raises(InputError, match="no roads or backbone"):
        rank(matrix_study(0).solve())
    result = random_streets(0, "from-site")
    for count in (0, 1.5, "3"):
        with pytest.raises(InputError, match="whole number above 0"):
            rank(result, count)
    with pytest.raises(CancelledError):
        rank(result, monitor=Monitor(cancelled=lambda: True))
