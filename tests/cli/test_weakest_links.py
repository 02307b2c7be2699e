import re

import pytest
from pypdf import PdfReader

RING = """graph [
  node [ id 0 label "A" lon 8 lat 50 ] node [ id 1 label "<b>B" lon 9 lat 50 ]
  node [ id 2 label "C" lon 9 lat 51 ] node [ id 3 label "D" lon 10 lat 51 ]
  edge [ source 0 target 1 ms 1 ] edge [ source 1 target 2 ms 2 ] edge [ source 0 target 2 ms 7 ]
  edge [ source 2 target 3 ms 1 ]
]"""


@pytest.fixture
def ring(tmp_path):
    (tmp_path / "ring.gml").write_text(RING)
    (tmp_path / "demand.csv").write_text("id,lon,lat,demand\n<b>B,9,50,10\nC,9,51,5\nD,10,51,1\n")
    (tmp_path / "sites.csv").write_text("id,lon,lat,cost\nA,8,50,1\n")
    files = "--roads ring.gml --edge-attribute ms --demand demand.csv --sites sites.csv"
    return f"solve {files} --requirement 1 --weakest-links"


def test_json_lists_every_link_worst_first(planner, ring):
    links = planner(ring, "--json").json["weakest_links"]
    assert [(link["name"], link["stranded_demand"], link["extra_travel"]) for link in links] == [
        ("C – D", 1, 0),
        ("A – <b>B", 0, 10 * 8 + 6 * 4),
        ("<b>B – C", 0, 6 * 4),
        ("A – C", 0, 0),
    ]


@pytest.mark.usefixtures("qapp")
def test_the_terminal_the_report_and_the_map_show_them(planner, ring, tmp_path):
    out = planner(ring, "--out report.html --out report.pdf --out map.svg").out
    assert "The worst link cut, C – D, strands a demand of 1 (6.2 %)." in out
    assert re.search(r"2\. A – <b>B +0 +104 +16 +6\.5 ms", out)
    assert "Not listed: 1 cut with no effect." in out and "A – C" not in out
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "2. A – &lt;b&gt;B" in page and "<b>B" not in page and "Map of the weakest links" in page
    printed = " ".join(one.extract_text() for one in PdfReader(tmp_path / "report.pdf").pages)
    assert "<b>B – C" in " ".join(printed.split())
    assert "Weak link: strands" in (tmp_path / "map.svg").read_text(encoding="utf-8")


def test_a_study_with_no_network_is_refused(planner, small):
    run = planner("solve", small, "--weakest-links")
    assert run.status == 2 and "no links to rank" in run.err
