import io
import json
import math
import zipfile
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import numpy as np
import pytest

from planner import InputError, Travel, open_sample, open_study, save_study
from planner.files.study_file import archive
from planner.notes import Remark, caveats, remarks
from tests.study.cases import grid_study, matrix_study

SAVED = Path(__file__).parent / "saved"


def full_study():
    """Roads, two scenarios and their plans. The saved examples began as this."""
    travel = Travel(
        metric="time",
        speeds={"unclassified": 42},
        closed_edges=[1],
        closed_areas=[[(9, 49), (9, 48), (8, 48)]],
    )
    study, _, _ = grid_study(
        travel=travel, cutoffs=(60, 90, math.inf), opening_cost=2.5, failure_probability=0.1
    )
    columns = {"array": ["=1+1", None, 7, 2.5, True], "number": ["Москва", "", math.inf, "007", "<b>"]}
    sites = replace(study.sites, columns=columns, name="sites.csv", notes=["A note.", Remark("A remark.")])
    study = study.changed(
        name="Łódź <b>",
        description="Two lines\nof text",
        credit="Made up",
        sites=sites.updated([0], cost=4, handling_cost=0.5, status="required", failure_probability=0.3),
        demand=study.demand.updated([2], weights=(1, 1, 0.5)).updated([3], requirement=1),
    )
    study = study.with_result(study.solve()).duplicate_scenario("Edited").with_settings(site_count=4)
    study = study.changed(sites=study.sites.updated([1], capacity=1000))
    swept = study.changed(demand=study.demand.updated([3], requirement=None)).solve()
    return study.with_result(replace(swept, swept_from=study.demand, site_colours={"west": 3, "east": 0}))


def assert_same(one, other):
    if is_dataclass(one):
        assert type(one) is type(other)
        for field in fields(one):
            if not field.name.startswith("_"):
                assert_same(getattr(one, field.name), getattr(other, field.name))
    elif isinstance(one, np.ndarray):
        np.testing.assert_array_equal(one, other, strict=True)
    elif isinstance(one, tuple):
        assert isinstance(other, tuple)
        for pair in zip(one, other, strict=True):
            assert_same(*pair)
    else:
        assert one == other and isinstance(one, Remark) == isinstance(other, Remark)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "study.plan"
    save_study(study := full_study(), path)
    return study, path


def test_a_study_reopens_whole(saved):
    study, path = saved
    reopened = open_study(path)
    assert_same(study, reopened)
    assert reopened.result.sites is reopened.sites is not reopened.results[0].sites
    assert reopened.result.swept_from is reopened.demand


def test_a_distance_table_reopens_with_its_unreachable_pairs(tmp_path):
    save_study(study := matrix_study(0, holes=0.2), tmp_path / "table.plan")
    assert_same(study, open_study(tmp_path / "table.plan"))


def test_version_1_still_opens_whole():
    study = open_study(SAVED / "version-1.plan")
    assert (study.name, study.description, study.credit) == ("Łódź <b>", "Two lines\nof text", "Made up")
    assert study.sites.columns["array"] == ("=1+1", None, 7, 2.5, True)
    assert (study.sites.status[0], study.sites.capacity[1], study.demand.weights[2]) == (
        "required",
        1000,
        (1, 1, 0.5),
    )
    assert [(one.name, one.site_count) for one in study.scenarios] == [("Base", 3), ("Edited", 4)]
    assert (study.scenario.cutoffs, study.scenario.travel.speeds) == (
        (60, 90, math.inf),
        (("unclassified", 42),),
    )
    assert [study.is_outdated(result) for result in study.results] == [True, False]
    assert study.solve().plan.cost == pytest.approx(study.result.plan.cost)


def test_version_1_keeps_posted_times_and_says_that_its_roads_can_be_reloaded(tmp_path):
    save_study(open_study(SAVED / "version-1.plan"), tmp_path / "again.plan")
    study = open_study(tmp_path / "again.plan")
    travels = [one.travel for one in (*study.scenarios, *(result.scenario for result in study.results))]
    assert {(travel.timing, travel.ignore_restrictions) for travel in travels} == {("posted", True)}
    again = study.solve()
    assert np.array_equal(again.distances, study.result.distances, equal_nan=True)
    assert any("reload the roads" in note for note in caveats(again.warnings))


def test_version_1_keeps_its_capacities_picked_sites_and_the_plan_from_a_sweep():
    study = open_study(SAVED / "version-1-table.plan")
    plans = {"Base": (("x", "y"), 97), "Picked": (("y", "z"), 203), "3 sites": (("x", "y", "z"), 157)}
    for name, expected in plans.items():
        saved, again = study.result_for(name), study.using(name).solve()
        assert (saved.open_ids, saved.plan.cost) == (again.open_ids, again.plan.cost) == expected
        assert not study.is_outdated(saved)
    assert study.sites.columns["existing"] == ("yes", "no", "no") and not study.sites.existing.any()


def test_the_notes_of_version_1_are_caveats():
    study = open_study(SAVED / "version-1.plan")
    assert caveats(study.sites.notes) == ["A note."] and not remarks(study.result.warnings)


def test_version_2_still_opens_whole():
    study = open_study(SAVED / "version-2.plan")
    assert "A note." in caveats(study.result.warnings)
    assert remarks(study.sites.notes) == remarks(study.result.warnings) == ["A remark."]
    assert study.result.swept_from is study.demand and study.result.site_colours == {"west": 3, "east": 0}
    assert study.as_solved(study.result).solve().plan.cost == pytest.approx(study.result.plan.cost)


def test_version_2_keeps_today_the_assumptions_and_the_suppliers():
    study = open_study(SAVED / "version-2.plan")
    saved = study.result_for("Assumed")
    again = study.as_solved(saved).solve()
    assert again.open_ids == saved.open_ids and again.plan.cost == pytest.approx(saved.plan.cost)
    assert (again.plan.closing_cost, again.demand.demand.sum()) == pytest.approx((1.5, 1.2 * 136))
    assert (again.unit, again.scenario.currency, again.suppliers.ids) == ("h", "EUR", ("plant",))
    assert study.result_for("Picked").matrix.values.tolist() == [[0, 5, 10], [5, 0, 5], [10, 5, 0]]


def test_each_format_version_has_a_saved_file():
    expected = [f"version-{version}.plan" for version in range(1, archive.FORMAT_VERSION + 1)]
    assert sorted(path.name for path in SAVED.glob("version-?.plan")) == sorted(expected)


def rewritten(source, target, change):
    with zipfile.ZipFile(source) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    document = json.loads(members.pop("study.json"))
    change(document, members)
    with zipfile.ZipFile(target, "w") as archive:
        for name, content in {"study.json": json.dumps(document), **members}.items():
            archive.writestr(name, content)
    return target


def put(members, reference, array):
    np.save(stream := io.BytesIO(), array, allow_pickle=True)
    members[reference["array"]] = stream.getvalue()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda document, _: document.update(version=archive.FORMAT_VERSION + 1), "newer Facility Planner"),
        (lambda document, _: document.update(format="other"), "not a Facility Planner study"),
        (lambda document, _: document.pop("sites"), "damaged"),
        (lambda document, _: document["study"].update(demand=None), "damaged"),
        (lambda document, _: document["study"].update(active=9), "damaged"),
        (lambda d, _: d["study"]["results"][0].update(swept_from=9), "damaged"),
        (lambda d, _: d["study"]["results"][0].update(site_colours={"pairs": [["west", "red"]]}), "damaged"),
        (lambda _, members: members.popitem(), "damaged"),
        (lambda d, m: put(m, d["network"][0]["edge_nodes"], np.full((60, 2), 10**6)), "damaged"),
        (lambda d, m: put(m, d["study"]["results"][0]["plan"]["open_sites"], np.array([99])), "damaged"),
        (lambda d, m: put(m, d["demand"][0]["demand"], np.array([1] * 16, dtype=object)), "damaged"),
    ],
)
def test_an_unsound_file_gets_a_message(saved, tmp_path, change, message):
    with pytest.raises(InputError, match=f"changed.plan .*{message}"):
        open_study(rewritten(saved[1], tmp_path / "changed.plan", change))


def test_a_cut_or_flipped_file_is_refused_or_reads_the_same(saved, tmp_path):
    study, path = saved
    content, random, refused = path.read_bytes(), np.random.default_rng(0), 0
    for position in random.integers(0, len(content), 60):
        for damaged in (
            content[:position],
            content[:position] + bytes([content[position] ^ 16]) + content[position + 1 :],
        ):
            (tmp_path / "damaged.plan").write_bytes(damaged)
            try:
                assert_same(study, open_study(tmp_path / "damaged.plan"))
            except InputError:
                refused += 1
    assert refused > 60


def test_a_file_that_unpacks_too_large_is_refused(saved, monkeypatch):
    monkeypatch.setattr(archive, "MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="would unpack to"):
        open_study(saved[1])


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"Cannot open .*nothing.plan"):
        open_study(tmp_path / "nothing.plan")


@pytest.mark.parametrize(
    ("name", "points", "credit"), [("warehouses", 133, "OpenStreetMap"), ("caches", 50, "SNDlib")]
)
def test_the_samples_solve_cleanly(name, points, credit):
    result = open_sample(name).solve()
    assert (len(result.demand), result.plan.status, result.warnings) == (points, "optimal", ())
    assert credit in result.credit
