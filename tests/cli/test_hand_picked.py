"""A hand-picked scenario keeps its sites, however it is solved again."""

import csv
from dataclasses import replace

import pytest

import planner.files.study_file.schema as schema
from planner import Demand, DistanceMatrix, InputError, Scenario, Sites, Study, open_study, save_study
from planner.analysis.price_of_resilience import price_of_resilience
from planner.analysis.sweeps import site_count_curve

# B alone is best; A and C are picked.
TABLE = DistanceMatrix(["p", "q"], ["A", "B", "C"], [[5, 1, 9], [8, 1, 4]])


@pytest.fixture
def picked():
    study = Study(
        demand=Demand(["p", "q"], demand=[1, 2]),
        sites=Sites(["A", "B", "C"]),
        matrix=TABLE,
        scenarios=(Scenario(requirement=1, site_count=1),),
    )
    return study.with_result(study.evaluate(["A", "C"]))


def edited(study):
    return study.changed(demand=study.demand.updated([0], demand=10))


def test_solving_after_an_edit_evaluates_the_same_sites(picked):
    assert picked.scenario.hand_picked == ("A", "C") and not picked.is_outdated(picked.result)
    study = edited(picked)
    result = study.solve()
    assert (result.open_ids, result.plan.cost) == (("A", "C"), 10 * 5 + 2 * 4)
    assert not study.is_outdated(result)
    free = study.with_result(result).with_settings(hand_picked=None)
    assert free.is_outdated(free.result) and free.solve().open_ids == ("B",)


def test_sweeps_and_prices_still_optimise(picked):
    assert site_count_curve(picked, [1]).points[0].result.open_ids == ("B",)
    assert price_of_resilience(picked, picked.result).without_backups.result.open_ids == ("B",)


def test_a_deleted_site_is_named(picked):
    with pytest.raises(InputError, match=r"picked by hand.*no longer has 'C'.*--optimise"):
        picked.changed(sites=picked.sites.without([2])).solve()


def test_the_commands_keep_the_sites(picked, planner, tmp_path):
    save_study(edited(picked), tmp_path / "s.plan")
    assert planner("solve s.plan --json").json["cost"] == 58
    assert planner("compare s.plan --json").json[0]["cost"] == 58
    assert planner("solve s.plan --optimise --json").json["cost"] == 12
    assert planner("batch s.plan --grid cost-rate=1,2 --workers 1 --out b.csv").status == 0
    with (tmp_path / "b.csv").open(encoding="utf-8-sig") as rows:
        assert [float(row["cost"]) for row in csv.DictReader(rows)] == [58, 116]
    (tmp_path / "rows.csv").write_text("name,hand_picked\nMine,\nOnly C,C\nSlip,D\n")
    assert "scenario 'Slip'" in planner("batch s.plan --scenarios rows.csv --workers 1 --out c.csv").err
    with (tmp_path / "c.csv").open(encoding="utf-8-sig") as rows:
        assert [float(row["cost"] or 0) for row in csv.DictReader(rows)] == [58, 10 * 9 + 2 * 4, 0]


def test_a_file_from_before_the_setting_is_hand_picked_by_its_method(picked, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        older = {key: name for key, name in schema.SCENARIO.attributes.items() if key != "hand_picked"}
        patch.setattr(schema.SCENARIO, "attributes", older)
        save_study(picked, tmp_path / "old.plan")
    assert edited(open_study(tmp_path / "old.plan")).solve().open_ids == ("A", "C")


def test_placed_sites_that_were_picked_outlast_the_plan_that_placed_them():
    places = [(4, 50), (4.2, 50.1), (9, 48), (9.1, 48.3), (13, 52)]
    study = Study(demand=Demand(list("abcde"), places), scenarios=(Scenario(requirement=1, site_count=3),))
    study = study.with_result(study.solve()).duplicate_scenario("Mine")
    ids, spots = study.sites.ids[:2], study.sites.lonlat[:2].tolist()
    study = study.with_result(study.evaluate(ids)).using("Base").with_settings(site_count=1)
    study = study.with_result(study.solve())
    study = study.changed(sites=replace(study.sites, cost=[7])).using("Mine").with_settings(opening_cost=0)
    result = study.solve()
    assert sorted(result.open_ids) == sorted(ids) and not study.is_outdated(result)
    assert result.sites.lonlat[result.sites.positions(ids)].tolist() == spots
