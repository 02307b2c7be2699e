"""Every sentence about money has the sign and size of the everyday figures, which are summed here by hand."""

import re
from collections import Counter
from functools import cache
from itertools import permutations

import numpy as np
import pytest

from planner import Demand, DistanceMatrix, InfeasibleError, Scenario, Sites, Study, Zones, compare
from planner.analysis.price_of_resilience import price_of_resilience
from planner.analysis.price_of_safety import price_of_safety
from planner.analysis.today import against_today
from planner.gui.state.solves import solved_message
from planner.report.tables import cost_rows, headline, scenario_table

SEEDS = range(12)
N = r"\$([\d,]+(?:\.\d+)?)"
COMPARED = re.compile(
    rf"costs (?:([\d.,]+) % (more|less)|the same) \(an everyday cost of {N}(?: against {N})?\)"
)


@cache
def plans(seed):
    """A study, and its plans under settings that part the everyday cost from the objective."""
    random = np.random.default_rng(seed)
    demand = Demand([f"p{j}" for j in range(9)], demand=random.integers(1, 30, 9))
    existing = np.arange(6) < 3 * (seed % 2)
    sites = Sites(
        "abcdef",
        cost=random.uniform(20, 200, 6),
        handling_cost=random.uniform(0, 3, 6) * (seed % 3 > 0),
        existing=existing,
        closing_cost=random.uniform(1, 40, 6) * existing,
        columns={"grid": random.permutation(list("xxyyzz")).tolist()},
    )
    study = Study(
        demand=demand,
        sites=sites,
        matrix=DistanceMatrix(demand.ids, sites.ids, random.uniform(1, 20, (9, 6))),
        zones=Zones(column="grid"),
        scenarios=[Scenario(cost_rate=random.uniform(0.3, 2), currency="$", separate_zones=False)],
    )
    variants = {
        "Alone": {"requirement": 1},
        "Light": {"weights": (1, 0.1), "site_count": 2},
        "Heavy": {"weights": (2.5, 2), "separate_zones": True},
        "Small": {"weights": (0.4,)},
        "Expected": {"objective": "expected", "failure_probability": 0.2, "penalty": 90},
        "Near": {"requirement": 1, "cutoffs": (3,), "allow_shortfall": True},
    }
    results = []
    for name, settings in variants.items():
        try:
            results.append(study.with_settings(name=name, **settings).solve())
        except InfeasibleError:
            continue
    return study, results


def by_hand(study, result):
    """The everyday cost, and the share of the demand that it leaves out."""
    sites, rate = study.sites, study.scenario.cost_rate
    cost, left = sum(sites.cost[site] for site in result.plan.open_sites), 0
    for point, amount in enumerate(study.demand.demand):
        if (site := result.plan.assignments[point, 0]) < 0:
            left += amount
        else:
            cost += amount * (rate * study.matrix.values[point, site] + sites.handling_cost[site])
    return cost, left / study.demand.demand.sum()


def reads(text, value):
    """Whether the text is the value, to its last digit."""
    return abs(float(text.replace(",", "")) - value) <= 0.5001 * 10 ** -len(text.partition(".")[2])


def check_comparison(sentence, study, ours, theirs):
    (here, left), (there, other_left) = by_hand(study, ours), by_hand(study, theirs)
    ((share, side, first, second),) = COMPARED.findall(sentence)
    assert reads(first, here), sentence
    if here == pytest.approx(there):
        assert not side, sentence
    else:
        assert side == ("more" if here > there else "less"), sentence
        assert reads(share, abs(here - there) / there * 100) and reads(second, there), sentence
        assert first != second
    assert ("unserved" in sentence) == bool(left or other_left), sentence
    if left:
        assert reads(re.search(r"leaves ([\d.]+) % of the demand unserved", sentence)[1], left * 100)
    assert ("to close sites" in sentence) == bool(ours.plan.closing_cost or theirs.plan.closing_cost)


@pytest.mark.parametrize("seed", SEEDS)
def test_headlines_and_tables(seed):
    study, results = plans(seed)
    table = scenario_table(results)
    for result, row in zip(results, table.rows, strict=True):
        cost, left = by_hand(study, result)
        cells, lines, text = (
            dict(zip(table.header, row, strict=True)),
            dict(cost_rows(result)),
            headline(result),
        )
        for told in (text, solved_message(result, False), cells["Everyday cost"], lines["Everyday cost"]):
            assert reads(re.search(N, told)[1], cost), told
        parts = [lines.get(name, "$0") for name in ("Opening cost", "Travel", "Handling")]
        assert sum(float(part[1:].replace(",", "")) for part in parts) == pytest.approx(cost, rel=1e-4)
        assert reads(cells.get("Not served", "0 %")[:-2], left * 100)
        assert ("unserved" in text) == bool(left)
        # The proof follows the figure that it is about.
        proven = re.search(r"([\d,.]+): proven optimal", text)[1]
        assert reads(proven, result.plan.objective_value)
        assert ("at a cost of" in text) == (result.plan.objective_value == pytest.approx(cost))


@pytest.mark.parametrize("seed", SEEDS)
def test_comparisons_and_prices(seed):
    study, results = plans(seed)
    for before, after in permutations(results, 2):
        check_comparison(compare(before, after).sentence, study, after, before)
    heavy = next(one for one in results if one.scenario.name == "Heavy")
    safety, price = price_of_safety(study, heavy), price_of_resilience(study, heavy)
    check_comparison(safety.sentence, study, heavy, safety.without_rules)
    plain = price.without_backups.result
    assert price.extra_cost == pytest.approx(by_hand(study, heavy)[0] - by_hand(study, plain)[0])
    if price.extra_cost != pytest.approx(0):
        check_comparison(price.sentence, study, heavy, plain)


@pytest.mark.parametrize("seed", SEEDS[1::2])
def test_against_today(seed):
    study, results = plans(seed)
    for result in results:
        change = against_today(result)
        (now, left), (was, left_today) = by_hand(study, result), by_hand(study, change.today)
        assert change.saving == pytest.approx(was - now)
        if change.opened or change.closed:
            verb, size = re.search(rf"everyday cost (falls|rises) by {N}", change.sentence).groups()
            assert verb == ("falls" if now < was else "rises") and reads(size, abs(was - now))
            assert left == left_today or "not like for like" in change.sentence


def test_the_seeds_hold_the_cases_that_could_mislead():
    met = Counter()
    for study, results in map(plans, SEEDS):
        for one, other in permutations(results, 2):
            (here, left), (there, other_left) = by_hand(study, one), by_hand(study, other)
            met["the objective falls while the cost rises"] += (
                one.plan.cost < other.plan.cost and here > there
            )
            met["cheaper for serving less"] += here < there and left > other_left
            met["pays to close"] += one.plan.closing_cost > 0
    assert min(met.values()) >= 5, met
