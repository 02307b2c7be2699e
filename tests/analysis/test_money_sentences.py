"""Every sentence about money has the sign and size of the everyday figures, which are summed here by hand."""

import re
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import permutations

import numpy as np
import pytest

from planner import Demand, DistanceMatrix, InfeasibleError, Scenario, Sites, Study, Suppliers, Zones, compare
from planner.analysis.criticality import weakest_points
from planner.analysis.outage import outage
from planner.analysis.payoff import payoff_of
from planner.analysis.price_of_resilience import price_of_resilience
from planner.analysis.price_of_safety import price_of_safety
from planner.analysis.sweeps import added_sites_curve
from planner.analysis.today import against_today
from planner.gui.state.solves import solved_message
from planner.report.added_sites import added_sites_note
from planner.report.added_table import added_table
from planner.report.recommendation import recommendation
from planner.report.site_names import SiteNames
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
        matrix=DistanceMatrix([*demand.ids, "plant"], sites.ids, random.uniform(1, 20, (10, 6))),
        suppliers=Suppliers(["plant"]) if seed % 4 < 2 else None,
        zones=Zones(column="grid"),
        scenarios=[Scenario(cost_rate=random.uniform(0.3, 2), currency="$", separate_zones=False)],
    )
    study = study.with_settings(inbound_rate=0.3) if study.suppliers else study
    variants = {
        "Alone": {"requirement": 1},
        "Light": {"weights": (1, 0.1), "site_count": 2},
        "Heavy": {"weights": (2.5, 2), "separate_zones": True},
        "Small": {"weights": (0.4,), "growth": 1.5, "cost_rate": 1.1, "budget": 250},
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


def by_hand(study, result, serving=None):
    """The everyday cost, and the share of the demand left out. ``serving`` replaces the primaries."""
    sites, rate, table = study.sites, result.scenario.cost_rate, study.matrix.values
    serving = result.plan.assignments[:, 0] if serving is None else serving
    demand = study.demand.demand * result.scenario.growth
    cost, left = sum(sites.cost[site] for site in result.plan.open_sites), 0
    for point, (amount, site) in enumerate(zip(demand, serving, strict=True)):
        if site < 0:
            left += amount
        else:
            inbound = 0.3 * table[-1, site] if study.suppliers else 0
            cost += amount * (rate * table[point, site] + sites.handling_cost[site] + inbound)
    return cost, left / demand.sum()


def closing_by_hand(study, result):
    return sum(
        cost for site, cost in enumerate(study.sites.closing_cost) if site not in result.plan.open_sites
    )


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
    paid = [closing_by_hand(study, one) for one in (ours, theirs)]
    spelt_out = re.sub(r"(\S+) to close sites in both", r"\1 to close sites against \1", sentence)
    told = re.search(rf"besides {N} to close sites(?: against {N})?", spelt_out)
    assert all(map(reads, told.groups("0"), paid)) if told else not any(paid), sentence


def check_change(sentence, lead, before, after):
    """Takes the first change that follows ``lead``, and returns what is left of the sentence."""
    told = re.search(rf"{lead} (falls|rises) by {N} \(([\d.,]+) %\)(?:, from {N} to {N})?", sentence)
    verb, *figures = told.groups()
    assert verb == ("falls" if after < before else "rises"), sentence
    values = abs(after - before), abs(after / before - 1) * 100, before, after
    assert all(reads(text, value) for text, value in zip(figures, values, strict=True) if text), sentence
    return sentence.replace(told[0], "", 1)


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
        parts = [lines.get(name, "$0") for name in ("Opening cost", "Travel", "Handling", "From suppliers")]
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
        check_comparison(sentence := compare(before, after).sentence, study, after, before)
        is_unlike = "Small" in (before.scenario.name, after.scenario.name)
        assert bool(re.search("It assumes .* demand and a travel cost of", sentence)) == is_unlike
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
        budget = re.search(rf"sites cost {N}, against a budget of \$250", " ".join(change.broken_rules))
        spent = study.sites.cost[:3].sum()
        assert reads(budget[1], spent) if budget else spent <= (result.scenario.budget or np.inf)
        advice, paid = recommendation(result, change, SiteNames(result)), closing_by_hand(study, result)
        if not (change.opened or change.closed):
            assert "$" not in change.sentence and reads(*re.findall(N, advice), now)
            continue
        rest = check_change(advice, "everyday cost", was, now)
        assert [reads(text, paid) for text in re.findall(N, rest)] == [True] * bool(paid), rest
        rest = check_change(change.sentence, "everyday cost", was, now)
        assert ("with 50 % more demand" in rest) == (result.scenario.growth != 1)
        assert ("not like for like" in rest) == (left != left_today)
        if "both serve, it" in rest:
            sides = change.today, result
            both = np.all([one.plan.assignments[:, 0] >= 0 for one in sides], axis=0)
            alike = (by_hand(study, one, np.where(both, one.plan.assignments[:, 0], -1))[0] for one in sides)
            rest = check_change(rest, "both serve, it", *alike)
        assert [reads(text, paid) for text in re.findall(N, rest)] == [True] * bool(paid), rest


def after_outage(study, result, site):
    assigned = result.plan.assignments
    return by_hand(study, result, np.where(assigned[:, 0] == site, assigned[:, 1], assigned[:, 0]))[0]


@pytest.mark.parametrize("seed", SEEDS[:6])
def test_an_outage_counts_the_handling_and_inbound_cost_of_the_site_that_takes_over(seed):
    study, results = plans(seed)
    result = next(one for one in results if one.scenario.name == "Heavy")
    usual, is_told = by_hand(study, result)[0], bool(study.suppliers) or seed % 3 > 0
    for harm in (one for one in weakest_points(result).singles if one.zone is None and one.moved_demand):
        during, told = (
            after_outage(study, result, "abcdef".index(*harm.site_ids)),
            outage(result, harm.site_ids),
        )
        assert [harm.extra_cost, told.extra_cost] == pytest.approx([during - usual] * 2)
        rest = check_change(told.sentence, "everyday cost", usual, during) if is_told else told.sentence
        assert "$" not in rest and "-" not in rest
    if change := against_today(result):
        rest = change.outage_sentence
        for plan, harm in ((change.today, change.worst_outage_today), (result, change.worst_outage)):
            if is_told and not harm.stranded_demand:
                before = by_hand(study, plan)[0]
                rest = check_change(rest, "everyday cost", before, before + harm.extra_cost)
        assert "$" not in rest


@pytest.mark.parametrize("seed", SEEDS[1::2])
def test_added_sites(seed):
    study = plans(seed)[0].with_settings(weights=(1, 0.8), max_closed=seed % 3)
    curve = added_sites_curve(study)
    costs = [by_hand(study, one.result)[0] for one in curve.points]
    sentence, table = payoff_of(curve).sentence, added_table(curve)
    steps = re.findall(rf"(?i)with (\d)\D+{N} (less|more) than with (\d|none)", sentence)
    assert len(steps) == sentence.count("$") > 0, sentence
    for count, size, side, other in steps:
        extra = costs[int(count)] - costs[int(other.replace("none", "0"))]
        assert reads(size, abs(extra)) and side == ("more" if extra > 0 else "less"), sentence
    least = int(np.argmin(costs))
    assert {0: "does not pay", 3: "still pays"}.get(least, f"stops paying after {least} site") in sentence
    if least == 2:
        assert (
            "after about 2 sites"
            in payoff_of(replace(curve, points=(curve.points[0], *curve.points[2:]))).sentence
        )
    chosen = int(np.argmin([one.result.plan.cost for one in curve.points]))
    assert (f"is least with {chosen} added" in sentence) == (chosen != least), sentence
    for point, cost in zip(curve.points, costs, strict=True):
        above = re.findall(rf"{N} above the least", added_sites_note(curve, point.result))
        assert len(above) == (least < 3 and cost > min(costs))
        assert all(reads(text, cost - min(costs)) for text in above)
    before = [by_hand(study, curve.today.result)[0], *costs]
    for row in table.rows[1:]:
        cells, added = dict(zip(table.header, row, strict=True)), int(row[0].split()[0])
        assert reads(cells["Everyday cost"][1:], costs[added])
        assert reads(cells["Step saves"].replace("$", ""), before[added] - costs[added])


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
