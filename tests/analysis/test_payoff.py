"""Where adding stops paying, on a table small enough to add up by hand."""

import numpy as np
import pytest

from planner import Demand, DistanceMatrix, Scenario, Sites, Study
from planner.analysis.payoff import payoff_of
from planner.analysis.sweeps import added_sites_curve

# From today's T the trips are 100, 40 and 10. A, B and C each take one of them to nothing.
TABLE = DistanceMatrix("pqr", "TABC", [[100, 0, 500, 500], [40, 500, 0, 500], [10, 500, 500, 0]])


@pytest.mark.parametrize(
    ("settings", "best", "words"),
    [
        (
            {"opening_cost": 25},
            "2 added",
            ["after 2 sites", "90 less than with none", "with 3 it is 15 more than with 2"],
        ),
        ({"opening_cost": 130}, "0 added", ["does not pay", "1 site added", "30 more than with none"]),
        ({"opening_cost": 40}, "1 added", ["after 1 site", "with 2 it is the same as with 1"]),
        ({"opening_cost": 4}, None, ["still pays", "3 sites added", "138 less than with none"]),
        ({"cost_rate": 2}, None, ["200 less than with none", "80 less than with 1", "20 less than with 2"]),
        ({}, None, ["is 50 with 0, 16.7 with 1, 3.33 with 2 and 0 with 3 added"]),
        # With none added, p is not served, and the plan only seems cheap.
        (
            {"opening_cost": 130, "cutoffs": 50, "allow_shortfall": True},
            "1 added",
            ["Adding more does not pay", "2 sites added", "90 more than with 1"],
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


@pytest.mark.parametrize(("opening_cost", "last"), [(105, 5), (65, 7), (45, 9), (5, 10), (0, 5)])
def test_the_curve_goes_on_until_adding_stops_paying(opening_cost, last):
    """The candidates save 120, 110, … 10, each on a point of its own."""
    table = np.hstack([np.arange(120, 0, -10)[:, None], 500 - 500 * np.eye(12)])
    study = Study(
        demand=Demand(range(12)),
        sites=Sites(range(13), existing=np.arange(13) == 0),
        matrix=DistanceMatrix(range(12), range(13), table),
        scenarios=(Scenario(requirement=1, cost_rate=1, opening_cost=opening_cost),),
    )
    assert added_sites_curve(study).gains[1:] == tuple(120 - 10 * n - opening_cost for n in range(last))
