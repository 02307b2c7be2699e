"""Three points of demand 10, 1 and 5. Sites x and y cost 4 each, and are 1, 4, 8 and 3, 2, 6 from them."""

import pytest

from planner import InputError, Scenario, open_study, save_study
from planner.batch.running import COLUMNS, Shared, solve_one
from planner.progress import SILENT
from planner.study.study import measure

UNPRICED = (
    "No cost per kilometre was given, so the cost mixes money with demand × km. Give one with --cost-rate."
)


@pytest.fixture
def on_the_equator(tmp_path):
    """One degree is 111.195 km."""
    (tmp_path / "towns.csv").write_text("id,lon,lat,demand\na,0,0,3\nb,1,0,1\n")
    (tmp_path / "free.csv").write_text("id,lon,lat\nx,0,0\ny,3,0\n")
    return "--straight-line --demand towns.csv --sites free.csv"


def test_the_released_line_stays_where_the_everyday_cost_is_the_objective(planner, small):
    lines = planner("solve", small, "--requirement 1 --cost-rate 1").out.splitlines()
    assert lines[:3] == ["2 sites at a cost of 50: proven optimal.", "", "Open: x and y"]


def test_the_everyday_cost_leads_and_ignores_the_primary_s_weight(planner, small):
    # Trips to primaries are 42 and to backups 74: 8 + 2 × 42, and 8 + 2 × (1.2 × 42 + 0.1 × 74).
    command = ("solve", small, "--weights 1.2,0.1 --cost-rate 2 --currency EUR --must-close z")
    assert planner(*command).out.splitlines()[0] == (
        "2 sites at an everyday cost of 92 EUR. "
        "The weighted objective, which also counts backup trips, is 123.6: proven optimal."
    )
    answer = planner(*command, "--json").json
    assert (answer["everyday_cost"], answer["cost"]) == pytest.approx((92, 123.6))


def test_with_no_money_the_service_leads(planner, on_the_equator):
    run = planner("solve", on_the_equator, "--site-count 2 --service-areas 100")
    first = run.out.splitlines()[0]
    assert first.startswith(
        "2 sites with a mean trip of 27.8 km and a worst of 111 km; 75 % of the demand is within 100 km. "
    )
    assert f"is {111.195 * (1 + (9 + 2) / 4):.2f}: proven optimal." in first
    assert "cost" not in run.out.lower()


def test_a_currency_alone_makes_no_money_of_kilometres(planner, on_the_equator):
    out = planner("solve", on_the_equator, "--site-count 2 --currency EUR").out
    assert out.startswith("2 sites with a mean trip of 27.8 km")
    assert "No cost per kilometre was given, so nothing is in EUR." in out and out.count("EUR") == 1


def test_with_no_money_plans_are_compared_by_their_trips(planner, on_the_equator):
    # From x the mean is 1 / 4 of a degree, and from y (3 × 3 + 2) / 4.
    run = planner("solve", on_the_equator, "--site-count 1 --requirement 1 --evaluate y")
    assert "this one has a mean trip 1,000 % longer (306 km against 27.8 km)." in " ".join(run.out.split())
    assert "proven" not in run.out.splitlines()[0]


@pytest.mark.parametrize(("rate", "is_told"), [("", True), ("--cost-rate 1", False)])
def test_a_missing_cost_per_kilometre_is_told_also_after_saving(planner, on_the_equator, rate, is_told):
    run = planner("solve", on_the_equator, f"--opening-cost 50 {rate} --out saved.plan")
    for out in (run.out, planner("solve saved.plan").out, planner("compare saved.plan").out):
        assert (UNPRICED in out) == is_told


def test_labels_hold_for_the_whole_study_and_outdate_nothing(planner, small, tmp_path):
    planner("solve", small, "--out saved.plan")
    planner("solve saved.plan --copy-as Other --weights 1,1 --out saved.plan")
    study = open_study(tmp_path / "saved.plan").with_settings(
        currency="<b>&", demand_unit=" =1+1 ", cost_rate=1
    )
    save_study(study, tmp_path / "saved.plan")
    study = open_study(tmp_path / "saved.plan")
    assert [(one.money(1200), one.of_demand(5)) for one in study.results] == [("1,200 <b>&", "5 =1+1")] * 2
    assert not any(map(study.is_outdated, study.results)) and study.result.scenario.has_cost_rate
    assert "50 &lt;b&gt;&amp;" in study.result._repr_html_()
    assert [one.money(3) for one in study.with_settings(currency="R$").results] == ["R$3"] * 2
    assert [one.money(3) for one in study.with_settings(currency="").results] == ["3"] * 2


@pytest.mark.parametrize("label", ["x" * 25, "\x1b[2J", 5])
def test_a_label_is_one_short_line(label):
    with pytest.raises(InputError, match="one line of up to 24 characters"):
        Scenario(currency=label)


def test_a_batch_row_has_the_everyday_cost_and_the_demand_that_it_leaves_out(planner, small, tmp_path):
    planner("solve", small, "--requirement 1 --allow-shortfall --cutoff 1 --out saved.plan")
    study = open_study(tmp_path / "saved.plan")
    row = solve_one(Shared(measure(study, SILENT), study.zones, study.scenario), study.scenario)
    assert (row["everyday_cost"], row["unserved_share"]) == (4 + 100 + 10 + 5, 1 / 16)
    assert row.keys() - {"remarks"} == set(COLUMNS)
