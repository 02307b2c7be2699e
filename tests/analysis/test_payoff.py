"""Where adding stops paying, on a table small enough to add up by hand."""

import pytest

from planner import Demand, DistanceMatrix, Scenario, Sites, Study
from planner.analysis.payoff import payoff_of
from planner.analysis.sweeps import added_sites_curve

# From today's T the trips are 100, 40 and 10. A, B and C each take one of them to nothing.
TABLE = DistanceMatrix("pqr", "TABC", [[100, 0, 500, 500], [40, 500, 0, 500], [10, 500, 500, 0]])


@pytest.mark.parametrize(
    ("settings", "best", "words"),
    [
        ({"opening_cost": 25}, "2 added", ["after 2 sites", "90 less than with 0", "with 3 it is 15 more"]),
        ({"opening_cost": 130}, "0 added", ["does not pay", "with 1 it is 30 more"]),
        ({"opening_cost": 4}, None, ["still pays at 3 sites", "138 less than with 0"]),
        ({"cost_rate": 2}, None, ["saves 200, 80 and 20 in turn"]),
        ({}, None, ["cuts the mean trip by 33.3, 13.3 and 3.33"]),
        # With none added, p is not served, and the plan only seems cheap.
        (
            {"opening_cost": 130, "cutoffs": 50, "allow_shortfall": True},
            "1 added",
            ["least with 1 added", "with 2 it is 90 more"],
        ),
    ],
)
def test_the_sentence_has_the_everyday_figures(settings, best, words):
    study = Study(
        demand=Demand("pqr"),
        sites=Sites("TABC", existing=[True, False, False, False]),
        matrix=TABLE,
        scenarios=(Scenario(requirement=1, **settings),),
    )
    payoff = payoff_of(added_sites_curve(study))
    assert (payoff.best and payoff.best.label) == best
    assert [one for one in words if one not in payoff.sentence] == [], payoff.sentence
