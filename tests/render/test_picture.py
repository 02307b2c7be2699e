import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtGui import QColor, QImage

from planner.errors import InputError
from planner.render.content import MapContent, MapOptions
from planner.render.picture import render_png, save_picture
from planner.render.theme import DARK, LIGHT
from planner.study.demand import Demand
from planner.study.sites import Sites
from tests.gui.map.driving import pixels_of
from tests.render.cases import planned, town

pytestmark = pytest.mark.usefixtures("qapp")


def svg_texts(path):
    return [element.text for element in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


@pytest.mark.parametrize("size", [(640, 480), (2401, 1603)])
def test_a_png_has_the_size_asked_for_and_the_plan_s_colours(tmp_path, result, size):
    save_picture(MapContent.of(result), tmp_path / "map.PNG", size=size, options=MapOptions(dark=True))
    image = QImage(str(tmp_path / "map.PNG"))
    assert image.size().toTuple() == size
    assert image.pixelColor(size[0] - 1, size[1] // 2).name() == DARK.land
    pixels = pixels_of(image)
    assert sum((pixels == QColor(colour).getRgb()[:3]).all(axis=2).any() for colour in DARK.sites) == 3


def test_an_svg_holds_title_legend_scale_credit_and_names_as_text(tmp_path, result):
    sites = result.sites.updated([0], ids="<b>&amp;</b>").updated([1], ids="東京\x01 Склад")
    named = planned(result.demand, sites, [0, 1, 2], network=result.network, credit="Census 2020")
    save_picture(MapContent.of(named), tmp_path / "map.svg", title="Plan <A> & B\x02")
    texts = svg_texts(tmp_path / "map.svg")
    assert {"Plan <A> & B", "Open site (3)", "Backup 1", "<b>&amp;</b>", "500 m"} <= set(texts)
    assert "Census 2020 · https://www.openstreetmap.org/copyright" in " ".join(texts)
    assert "東京" in "".join(texts)


def test_a_pdf_is_one_page_of_vectors_with_its_fonts(tmp_path, result):
    save_picture(MapContent.of(result), tmp_path / "map.pdf", size=(900, 600))
    pdf = (tmp_path / "map.pdf").read_bytes()
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 1
    assert re.search(rb"/MediaBox \[0 0 900\.0* 600\.0*\]", pdf)
    assert b"/FontFile" in pdf and b"/Subtype /Image" not in pdf


def test_bounds_choose_what_is_shown(result):
    image = QImage.fromData(render_png(MapContent.of(result), size=(600, 400), bounds=(-40, 20, -30, 30)))
    assert image.pixelColor(400, 200).name() == LIGHT.sea


@pytest.mark.parametrize(
    ("bounds", "names"),
    [((-5, 42, 15, 55), {"Paris", "London"}), ((170, -45, -165, -10), {"Auckland", "Apia"})],
)
def test_an_empty_map_names_its_towns(tmp_path, bounds, names):
    save_picture(MapContent(), tmp_path / "map.svg", bounds=bounds)
    assert names <= set(svg_texts(tmp_path / "map.svg"))


def test_towns_are_named_among_the_points_but_not_at_a_site(tmp_path):
    around_paris = Demand("ab", [(1, 48), (4, 50)])
    save_picture(MapContent(demand=around_paris), tmp_path / "map.svg", bounds=(-5, 42, 15, 55))
    assert {"Paris", "London"} & set(svg_texts(tmp_path / "map.svg")) == {"Paris", "London"}
    depot = Sites(["Depot"], [(2.35, 48.86)], status="required")
    save_picture(MapContent(demand=around_paris, sites=depot), tmp_path / "map.svg", bounds=(-5, 42, 15, 55))
    assert {"Paris", "London", "Depot"} & set(svg_texts(tmp_path / "map.svg")) == {"London", "Depot"}


def test_a_worker_thread_draws_the_same_picture(result):
    content = MapContent.of(result)
    with ThreadPoolExecutor(1) as pool:
        apart = pool.submit(render_png, content, size=(600, 400)).result()
    there, here = (pixels_of(QImage.fromData(png)) for png in (apart, render_png(content, size=(600, 400))))
    # Each thread has its own cache of glyphs, whose edges can differ by a shade.
    assert np.abs(there - here).max() < 16


def test_an_outdated_plan_says_so_on_paper(tmp_path):
    save_picture(replace(MapContent.of(town()), outdated=True), tmp_path / "map.svg")
    assert any(text.startswith("Outdated") for text in svg_texts(tmp_path / "map.svg"))


@pytest.mark.parametrize(
    ("name", "how", "message"),
    [
        ("map.jpg", {}, r"Use \.png, \.svg or \.pdf"),
        ("map.png", {"size": (0, 600)}, "Keep each side from"),
        ("map.png", {"bounds": (0, 0, np.nan, 1)}, "west, south, east and north"),
        ("absent/map.png", {}, "there is no folder"),
    ],
)
def test_a_refusal_names_the_remedy_and_leaves_the_old_file(tmp_path, name, how, message):
    (tmp_path / "map.png").write_text("earlier")
    with pytest.raises(InputError, match=message):
        save_picture(MapContent(), tmp_path / name, **how)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("map.png", "earlier")]


@pytest.mark.skipif(sys.platform != "linux", reason="fontconfig is how fonts are taken away")
def test_it_needs_no_display_application_or_system_font(tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    script = """if True:
        import sys
        from planner.render.content import MapContent
        from planner.render.picture import save_picture
        from tests.render.cases import town
        save_picture(MapContent.of(town()), sys.argv[1])
        from PySide6.QtWidgets import QLabel
        QLabel("widgets still work").show()
    """
    bare = {key: value for key, value in os.environ.items() if not key.endswith(("DISPLAY", "QPA_PLATFORM"))}
    bare |= {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf"), "PYTHONPATH": os.pathsep.join(sys.path)}
    subprocess.run([sys.executable, "-c", script, tmp_path / "map.pdf"], env=bare, check=True, timeout=120)
    assert b"DejaVuSans" in (tmp_path / "map.pdf").read_bytes()
