"""The report as a manager reads it: the PDF, page by page."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pypdf import PdfReader

from planner import Curve, Demand, DistanceMatrix, Scenario, Sites, Study, write_report
from planner.report.document import Document, Grid, Text
from planner.report.pdf import write_pdf
from planner.report.tables import Table
from tests.report.test_write import Page

pytestmark = pytest.mark.usefixtures("qapp")

CHICAGO, DALLAS, DENVER = (-87.65005, 41.85003), (-96.80667, 32.78306), (-104.9847, 39.73915)


def squeezed(text):
    return re.sub(r"\s", "", text)


@cache
def pages_of(path):
    return [squeezed(page.extract_text()) for page in PdfReader(path).pages]


def told(page, *phrases):
    return [phrase for phrase in phrases if squeezed(phrase) not in page] == []


def study_of(cost=100, notes=(), **settings):
    """Today has A and B. Of two sites, A and C are best."""
    demand = Demand("pq", [CHICAGO, DENVER], demand=[10, 30], notes=notes)
    closing = 7 if cost else 0
    sites = Sites("ABC", [CHICAGO, DALLAS, DENVER], cost=cost, existing=[1, 1, 0], closing_cost=closing)
    matrix = DistanceMatrix("pq", "ABC", [[1, 9, 5], [6, 4, 2]])
    scenario = Scenario(name="Two", weights=(1, 0.1), site_count=2, **settings)
    return Study(demand=demand, sites=sites, matrix=matrix, scenarios=(scenario,), name="Depots")


def html_of(study, folder):
    """With no curve of added sites, which is slow to draw."""
    no_curve = Curve(kind="added", points=(), skipped=(), complete=True)
    write_report(study, study.solve(), folder / "report.html", curves=[no_curve])
    return squeezed("".join(Page(folder / "report.html").texts)).split("Thesites", 1)


@pytest.fixture(scope="module")
def money(tmp_path_factory):
    notes = [
        f"Column {at} was {'really ' * 60 * (at == 2)}not used. Name it with --cost-column."
        for at in range(20)
    ]
    study = study_of(notes=notes, cost_rate=2, currency="EUR", demand_unit="pallets")
    study = study.duplicate_scenario("Outdated")
    study = study.with_result(study.solve()).with_settings(site_count=3)
    study = study.duplicate_scenario("Unsolved").with_settings(site_count=2, growth=2)
    study = study.duplicate_scenario("Impossible").with_settings(cutoffs=(1,)).using("Two")
    study, folder = replace(study, results=study.results[:1]), tmp_path_factory.mktemp("money")
    for name in ("report.pdf", "report.html"):
        write_report(study, study.solve(), folder / name)
    return folder


def test_the_first_page_stands_alone_under_many_caveats(money):
    first, *rest = pages_of(money / "report.pdf")
    # Today: 200 + 2 × (10 × 1 + 30 × 4). The plan: 200 + 2 × (10 × 1 + 30 × 2).
    assert told(
        first,
        "Open C (Denver CO); close B (Dallas TX); keep A (Chicago IL).",
        "The everyday cost falls by 120 EUR (26 %), from 460 EUR to 340 EUR; closing costs 7 EUR, once",
        "Everyday cost 460 EUR 340 EUR −120 EUR",
        "Mean trip 3.25 1.75 −1.5",
        "If C fails, 75 % of the demand (30 pallets) moves to other sites, on average 4 farther.",
        "Column 0 was not used. Column 1",
        "17 more caveats",
    )
    assert len(PdfReader(money / "report.pdf").pages[0]["/Resources"]["/XObject"]) == 1
    assert told("".join(rest), *(f"Column {at} was" for at in range(20)))
    assert "--" not in first + "".join(rest)


def test_each_site_has_its_line(money):
    assert told(
        pages_of(money / "report.pdf")[1],
        "C new Denver CO 39.73915, -104.98470 30 40 A (100 %)",
        "A kept Chicago IL 41.85003, -87.65005 10 40 C (100 %)",
        "B closed Dallas TX 32.78306, -96.80667 – – Once closed: C (100 %)",
    )


def test_every_scenario_is_compared_though_it_has_no_current_plan(money):
    text = "".join(pages_of(money / "report.pdf"))
    assert told(
        text, "Today Two Outdated Unsolved", "460 EUR 340 EUR 440 EUR 480 EUR", "Impossible It has no plan."
    )
    assert told(text, "Today 460 EUR 3.25 1 added") and "0added" not in text.partition("Stepsaves")[2]
    assert told(text, "It also has B.", "besides 7 EUR to close sites in both")
    assert told(text, "What differs Two Outdated Number of sites 2 3")
    titles = ["The sites", "Scenarios", "What each added site", "If a site fails", "Method", "GeoNames"]
    places = [text.index(squeezed(title), text.index("page1of")) for title in titles]
    assert places == sorted(places)


def test_both_formats_say_the_same(money):
    printed = "".join(re.sub(r"Depots·page\d+of\d+", "", page) for page in pages_of(money / "report.pdf"))
    assert printed == squeezed("".join(Page(money / "report.html").texts)).rpartition("}}")[2]


def test_with_no_money_it_speaks_of_trips(tmp_path):
    study = study_of(cost=0, within=3)
    first, _ = html_of(study, tmp_path)
    assert not told(first, "of today's demand is not at")
    assert told(
        first,
        "The mean trip falls from 3.25 to 1.75, the longest falls from 4 to 2",
        "the demand within 3 rises from 25 % to 100 %.",
    )
    assert told(first, "Least demand within 3 in any failure 0 % 25 %")
    assert "cost" not in first.lower()


def test_demand_with_no_backup_is_followed_to_the_site_that_is_left(tmp_path):
    # B has no room for q, so today it goes to A.
    study = study_of().with_settings(weights=(1,), site_capacities={"B": 20})
    first, second = html_of(study, tmp_path)
    assert told(first, "75 % of today's demand is not at its cheapest site")
    assert told(
        first, "The plan names no backups", "If C fails, 75 % of the demand (30) moves to other sites"
    )
    # Without C, the mean is (10 × 1 + 30 × 6) / 40.
    assert told(second, "30 40 A (100 %)", "Site out Moved Farther by Mean for all Worst C 30 4 4.75 6")
    assert "strand" not in second.lower()


def test_the_first_page_has_the_rules_and_the_least_service_in_any_failure(tmp_path):
    # Without A, p goes 8 farther, which adds most travel. Without B, q and r go beyond 3, and r to 20.
    demand, arabic = Demand("pqr", demand=[100, 197, 3]), "مخزن"
    sites = Sites("AB", columns={"name": [arabic, "Harbour"]})
    matrix = DistanceMatrix("pqr", "AB", [[1, 9], [4, 2], [20, 4]])
    study = Study(demand=demand, sites=sites, matrix=matrix)
    first, second = html_of(
        study.with_settings(growth=2, service_level=0.9, within=3, site_count=2), tmp_path
    )
    assert told(
        first,
        "With 100 % more demand, the mean trip is 1.69",
        "Growth factor of demand: × 2 · Service level: 90 % of demand has its primary within 3",
        f"If \u2068{arabic}\u2069 fails",
        "Longest trip in any failure 20",
        "Least demand within 3 in any failure 33.3 %",
    )
    assert told(second, "Harbour (B) 400")


def test_a_share_reads_alike_everywhere_and_is_never_rounded_up(tmp_path):
    study = study_of(cost=0, within=1.5, service_areas=(1.5,))
    page = "".join(html_of(study.changed(demand=replace(study.demand, demand=[2, 1])), tmp_path))
    shares = re.findall(r"66\.\d+%(?!ofthedemand\()", page)
    assert len(shares) > 4 and set(shares) == {"66.6%"}


def test_only_a_table_longer_than_a_page_is_cut(tmp_path):
    sizes, blocks = [*np.random.default_rng(0).integers(8, 28, 8).tolist(), 70, 2], []
    for at, size in enumerate(sizes):
        rows = tuple((f"[{at}:{row}]" + " long" * 30 * (row % 5 == 0), "1") for row in range(size))
        blocks += [Text(f"Title{at};", "heading"), Grid(Table((f"Header{at};", "Load"), rows))]
    write_pdf(Document("Tables", [Text("First")], blocks), tmp_path / "tables.pdf")
    pages = pages_of(tmp_path / "tables.pdf")
    for at, size in enumerate(sizes):
        own = [page for page in pages if f"[{at}:" in page]
        assert re.findall(rf"\[{at}:(\d+)\]", "".join(own)) == list(map(str, range(size)))
        assert (len(own) > 1) == (size == 70)
        assert f"Title{at};" in own[0] and all(f"Header{at};" in page for page in own)
    assert "".join(pages).count("long") == sum(30 * len(range(0, size, 5)) for size in sizes)


def test_a_plan_that_serves_more_is_not_sold_as_dearer(tmp_path):
    study = study_of(cost_rate=1, cutoffs=(3,), allow_shortfall=True).with_settings(weights=(1,))
    first, _ = html_of(study, tmp_path)
    assert told(first, "The plan serves 100 % of the demand and today 25 %, so they are not like for like")
