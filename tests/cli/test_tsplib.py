import csv
from itertools import combinations

import numpy as np
import pytest
from scipy.spatial.distance import cdist

PLACES = np.random.default_rng(0).uniform(0, 20, (12, 2)).round(1)
CHOICES = [cdist(PLACES, PLACES[list(sites)]).min(axis=1) for sites in combinations(range(12), 3)]
MEDIAN, CENTER = min(np.floor(one).sum() for one in CHOICES), min(one.max() for one in CHOICES)


@pytest.fixture(autouse=True)
def file(tmp_path):
    nodes = "".join(f"{node} {x} {y}\n" for node, (x, y) in enumerate(PLACES, 1))
    heading = "NAME : a\nDIMENSION : 12\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n"
    (tmp_path / "a.tsp").write_text(heading + nodes)


def test_the_rounding_follows_the_objective_in_a_saved_study_too(planner, tmp_path):
    found = planner("solve --benchmark a.tsp --site-count 3 --json --out a.plan --out plan.csv").json
    assert found["cost"] == MEDIAN
    with (tmp_path / "plan_links.csv").open() as links:
        assert sum(float(row["distance"]) for row in csv.DictReader(links)) == MEDIAN
    assert planner("solve a.plan --objective worst --json").json["objective_value"] == pytest.approx(CENTER)


def test_the_number_of_sites_must_be_given(planner):
    assert "--site-count" in planner("solve --benchmark a.tsp").err
