"""A doubt about speeds stands beside the headline only where time is measured."""

import pytest

from planner import Demand, Sites, Study, Travel, open_network, open_study, save_study
from tests.network.cases import at
from tests.network.lines.layers import A, B, frame


def caveats_by_metric(folder, **columns):
    frame(oneway=["no", "no"], **columns).to_file(folder / "roads.gpkg")
    study = Study(
        demand=Demand(["a"], at(A)),
        sites=Sites(["b"], at(B), cost=1),
        network=open_network(folder / "roads.gpkg"),
    )
    save_study(study.with_settings(requirement=1), folder / "a.plan")
    saved = open_study(folder / "a.plan")
    results = (saved.with_settings(travel=Travel(metric=one)).solve() for one in ("distance", "time"))
    return [" ".join(result.caveats) for result in results]


@pytest.mark.parametrize(
    ("name", "values"), [("speed", [30, 50]), ("minutes", [1.5, 4]), ("nopeus", [30, 50])]
)
def test_a_note_on_speeds_is_no_caveat_on_distances(tmp_path, name, values):
    on_distances, on_times = caveats_by_metric(tmp_path, **{name: values})
    assert not on_distances and name in on_times


def test_an_unused_cost_is_a_caveat_on_both(tmp_path):
    assert all("impedance" in said for said in caveats_by_metric(tmp_path, impedance=[9.5, 1]))
