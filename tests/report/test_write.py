import re
import struct
from dataclasses import replace
from html.parser import HTMLParser

import pytest
from pypdf import PdfReader

from planner import (
    InputError,
    price_of_resilience,
    resilience_curve,
    save_map,
    site_count_curve,
    write_report,
)
from planner.notes import Remark
from tests.study.cases import grid_study, matrix_study

NAMES = ("<script>alert(1)</script>", "Склад №1 & {{ 7*7 }}", "=1+1 $x^2$", "<b>long " * 12, '"><img src=x>')

pytestmark = pytest.mark.usefixtures("qapp")


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.sources, self.texts = set(), [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, text):
        self.texts.append(text)


@pytest.fixture(scope="module")
def solved():
    study, _, _ = grid_study(site_count=5, failure_probability=0.1, name="<i>A</i>")
    study = study.changed(name="<b>Plan</b>", credit="Own survey", sites=replace(study.sites, ids=NAMES))
    return study, study.solve()


def test_the_page_is_self_contained_and_names_stay_text(solved, tmp_path):
    study, result = solved
    curves = [site_count_curve(study), resilience_curve(study, backup_weights=[1])]
    write_report(study, result, tmp_path / "report.html", curves=curves)
    page = Page(tmp_path / "report.html")
    assert not page.tags & {"script", "b", "i", "link"}
    assert [source[:15] for source in page.sources] == ["data:image/png;"] * 4
    assert {*map(str.strip, NAMES), "<b>Plan</b>", price_of_resilience(study, result).sentence} <= set(
        page.texts
    )
    assert "Own survey" in "".join(page.texts)
    total = re.search(r"weighted objective.*? is ([\d,.]*\d)", page.texts[page.texts.index("Method") + 2])[1]
    assert float(total.replace(",", "")) == pytest.approx(result.plan.cost, rel=1e-4)


def test_the_pdf_holds_the_map_and_the_names(solved, tmp_path):
    write_report(*solved, tmp_path / "report.pdf")
    pages = PdfReader(tmp_path / "report.pdf").pages
    text = re.sub(r"\s", "", "".join(page.extract_text() for page in pages))
    assert len(pages[0].images) == 1
    for words in ("<b>Plan</b>", NAMES[0], "Склад", "Worst", "Ownsurvey"):
        assert words in text


def test_a_study_with_no_coordinates_has_a_report_but_no_map(tmp_path):
    study = matrix_study(0)
    write_report(study, result := study.solve(), tmp_path / "report.html")
    assert len(Page(tmp_path / "report.html").sources) == 1
    with pytest.raises(InputError, match="no coordinates"):
        save_map(result, tmp_path / "map.png")


def test_the_map_is_a_picture(solved, tmp_path):
    save_map(solved[1], tmp_path / "map.png")
    signature, width, height = struct.unpack(">8s8xII", (tmp_path / "map.png").read_bytes()[:24])
    assert signature == b"\x89PNG\r\n\x1a\n"
    assert min(width, height) >= 1000


def test_another_extension_is_refused(solved, tmp_path):
    with pytest.raises(InputError, match=r"\.html or \.pdf"):
        write_report(*solved, tmp_path / "report.docx")
    assert not list(tmp_path.iterdir())


def test_demand_that_is_left_out_is_told_before_the_costs(tmp_path):
    study = matrix_study(0, cutoffs=(4,), allow_shortfall=True)
    write_report(study, study.solve(), tmp_path / "report.html")
    unserved = int((study.matrix.values.min(axis=1) > 4).sum())
    summary = "".join(Page(tmp_path / "report.html").texts).partition("The sites")[0]
    assert unserved > 1
    assert f"Not served, so not counted: {unserved} points" in summary


@pytest.mark.parametrize("suffix", [".html", ".pdf"])
def test_caveats_follow_the_headline_and_name_controls(tmp_path, suffix):
    study, path = matrix_study(0), tmp_path / f"report{suffix}"
    notes = [Remark("A title was passed over."), "Column '<b>Rent' was not used. Name it with --cost-column."]
    study = study.changed(sites=replace(study.sites, notes=notes))
    write_report(study, study.solve(), path)
    parts = Page(path).texts if suffix == ".html" else [page.extract_text() for page in PdfReader(path).pages]
    top, _, rest = re.sub(r"\s", "", "".join(parts)).partition("Thesites")
    assert "caveatsbelow" in top and "Column'<b>Rent'wasnotused." in top and "Atitle" not in top
    assert "wasnotused.Nameitwith“Openingcost”" in rest and "Atitlewaspassedover" in rest
    assert "--" not in top + rest


def test_a_report_of_an_outdated_plan_says_so(tmp_path):
    study = matrix_study(0)
    study = study.with_result(study.solve()).with_settings(site_count=2)
    write_report(study, study.result, tmp_path / "report.html")
    assert "edited after this plan" in "".join(Page(tmp_path / "report.html").texts).partition("The sites")[0]
