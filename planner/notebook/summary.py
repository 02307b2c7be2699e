"""A result as a notebook shows it: the headline, its caveats, the map and the main figures."""

import base64
import subprocess
import sys
from functools import cache

import jinja2

from planner.analysis.criticality import weakest_points
from planner.errors import InputError
from planner.files.escaping import full_credit
from planner.notes import remarks
from planner.paths import resource
from planner.render.qt import require_qt
from planner.render.save import can_be_mapped
from planner.report import tables
from planner.report.caveats import headline_caveats, pointer_to
from planner.study.result import Result

MOST_SITES = 12
MAP_SIZE = (1000, 680)
_START_QT = "from PySide6.QtWidgets import QApplication; QApplication(['', '-platform', 'offscreen'])"


def result_html(result: Result) -> str:
    caveats, weakest = headline_caveats(result), weakest_points(result)
    sites = tables.site_table(result, weakest)
    try:
        png, no_map = _map(result), ""
    except InputError as error:
        png, no_map = b"", str(error)
    template = jinja2.Template(
        resource("report", "notebook.html").read_text(encoding="utf-8"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page: str = template.render(
        headline=tables.headline(result) + pointer_to(len(caveats)),
        caveats=caveats,
        map=base64.b64encode(png).decode(),
        no_map=no_map,
        costs=tables.Table((), tuple(tables.cost_rows(result))),
        ranks=tables.rank_table(result),
        sites=tables.Table(sites.header, sites.rows[:MOST_SITES]),
        sites_left_out=len(sites.rows[MOST_SITES:]),
        worst=tables.outage_table(result, weakest.singles[:1]),
        remarks=remarks(result.warnings),
        credit=full_credit(result.credit),
    )
    return page


def _map(result: Result) -> bytes:
    if not can_be_mapped(result):
        raise InputError("The points and sites have no coordinates.")
    require_qt()
    from PySide6.QtGui import QGuiApplication

    from planner.render.application import ensure_application
    from planner.render.content import MapContent
    from planner.render.picture import render_png

    running = QGuiApplication.instance()
    if not (_can_start_qt() if running is None else isinstance(running, QGuiApplication)):
        raise InputError("Qt cannot start to draw here. Reinstall PySide6, or plot to_geodataframe().")
    ensure_application()
    return render_png(MapContent.of(result), size=MAP_SIZE)


@cache
def _can_start_qt() -> bool:
    """Tried in another process, since a Qt that cannot start ends its own, and the user's work with it."""
    try:
        return (
            subprocess.run([sys.executable, "-c", _START_QT], capture_output=True, timeout=60).returncode == 0
        )
    except (OSError, subprocess.TimeoutExpired):
        return False
