import numpy as np
import pytest

from planner import Demand, Scenario, Sites, Study, open_study, save_study
from planner.analysis.site_hues import colour_sites, site_hues
from planner.render.site_colours import with_plan


def colours(result):
    return dict(zip(result.open_ids, site_hues(result)[result.plan.open_sites].tolist(), strict=True))


def solved(study, **settings):
    study = study.with_settings(**settings)
    return with_plan(study, study.solve())


@pytest.fixture(scope="module")
def region():
    random = np.random.default_rng(1)
    demand = Demand(range(150), random.random((150, 2)))
    return Study(demand=demand, sites=Sites(range(30), random.random((30, 2))), scenarios=[Scenario()])


def test_a_site_keeps_its_colour_through_solves_scenarios_edits_and_saving(region, tmp_path):
    first = solved(region, site_count=5)
    second = solved(first.duplicate_scenario("More"), site_count=7)
    save_study(second, tmp_path / "study.plan")
    reopened = open_study(tmp_path / "study.plan")
    assert colours(reopened.result) == colours(second.result)
    reordered = solved(reopened.changed(sites=reopened.sites.take(range(29, -1, -1))))
    assert colours(reordered.result) == colours(second.result)
    before, after = colours(first.result), colours(second.result)
    assert len(both := before.keys() & after.keys()) >= 2
    assert all(before[site] == after[site] for site in both) and len(set(after.values())) == 7


def test_a_site_that_opens_again_has_its_old_colour(region):
    first = solved(region, site_count=6)
    gone = first.result.plan.open_sites[0]
    without = solved(first.changed(sites=first.sites.updated([gone], status="forbidden")))
    assert colours(solved(without.changed(sites=first.sites)).result) == colours(first.result)


@pytest.mark.parametrize("seed", range(5))
def test_colours_stay_and_neighbours_differ_as_sites_come_and_go(seed):
    random = np.random.default_rng(seed)
    sites, points = random.random((60, 2)), random.random((2000, 2))
    opened, earlier, changed = np.arange(30), {}, []
    for _ in range(6):
        nearest = opened[np.argsort(np.linalg.norm(points[:, None] - sites[opened], axis=2), axis=1)]
        kept = {at: earlier[site] for at, site in enumerate(opened) if site in earlier}
        hues = colour_sites(sites, opened, points, nearest[:, :1], kept)
        assert (hues[nearest[:, 0]] != hues[nearest[:, 1]]).mean() > 0.99
        changed += [hues[opened[at]] != hue for at, hue in kept.items()]
        earlier = {site: hues[site] for site in opened}
        opened = np.union1d(random.choice(opened, 27, replace=False), random.choice(60, 5))
    assert np.mean(changed) < 0.06


def test_of_two_that_become_neighbours_in_one_colour_the_first_listed_gives_way():
    sites, points = np.array([[0.0, 0], [1, 0]]), np.array([[0.4, 0], [0.6, 0]])
    hues = colour_sites(sites, np.arange(2), points, np.array([[0], [1]]), {1: 3, 0: 3})
    assert hues[0] == 3 != hues[1]
