"""Write the plan, the map and the report in the background."""

import glob
from collections.abc import Callable, Sequence
from pathlib import Path

from planner.analysis.reach.areas import service_areas
from planner.files.formats import EXPORT_FORMATS
from planner.gui.commands.files import SAVE_LANE
from planner.gui.context import AppContext
from planner.gui.dialogs.export import ExportDialog
from planner.gui.dialogs.paths import choose_target
from planner.gui.messages import ask, without_flags
from planner.gui.widgets.chart import MATPLOTLIB_LOCK
from planner.progress import Monitor
from planner.render.picture import save_picture
from planner.report.write import write_report
from planner.study.result import Result
from planner.wording import listing

PICTURE_FORMATS = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF page"}
REPORT_FORMATS = {".html": "Web page", ".pdf": "PDF document"}
Written = tuple[Sequence[Path], Sequence[str]]
"""The files, and any warnings."""


def export_data(context: AppContext) -> None:
    def choose(result: Result) -> None:
        dialog = ExportDialog(
            context.window, result, with_areas=bool(context.document.study.scenario.service_areas)
        )
        dialog.accepted.connect(lambda: _export(context, result, *dialog.choices()))
        dialog.open()

    _with_plan(context, choose)


def _export(context: AppContext, result: Result, suffix: str, crs: str | None, along_roads: bool) -> None:
    inputs, known = tuple(context.document.imported), context.areas.usual_for(result)
    limits = context.document.study.scenario.service_areas

    def write(path: Path, monitor: Monitor) -> Written:
        from planner.files.export.plan import export_plan

        areas = known or (service_areas(result, limits, monitor=monitor) if limits else None)
        exported = export_plan(
            result, path, crs=crs, along_roads=along_roads, areas=areas, inputs=inputs, monitor=monitor
        )
        return exported.paths, exported.warnings

    def files_of(path: Path) -> list[Path]:
        return [path, *path.parent.glob(f"{glob.escape(path.stem)}_sites{suffix}")]

    start = _writer(context, "Exporting", write)
    choose_target(
        context.window, "Export the plan", {suffix: EXPORT_FORMATS[suffix]}, "plan", start, written=files_of
    )


def export_map(context: AppContext) -> None:
    """Save a picture of the map's current view."""
    view, title = context.map, context.document.study.name
    content, options, bounds = view.content, view.options, view.bounds
    size = (max(view.width(), 1200) * 2, round(max(view.width(), 1200) * 2 * view.height() / view.width()))

    def write(path: Path, monitor: Monitor) -> Written:
        save_picture(content, path, options=options, size=size, bounds=bounds, title=title)
        return [path], ()

    choose_target(
        context.window, "Export the map", PICTURE_FORMATS, "map", _writer(context, "Drawing the map", write)
    )


def export_report(context: AppContext) -> None:
    def choose(result: Result) -> None:
        study, known = context.document.study, context.resilience
        curves, price = known.curves_for(result), known.price_for(result)
        links, safety = context.link_ranking.links_for(result), context.safety.price_for(result)
        areas = context.areas.usual_for(result)

        def write(path: Path, monitor: Monitor) -> Written:
            with MATPLOTLIB_LOCK:
                write_report(
                    study,
                    result,
                    path,
                    curves=curves,
                    price=price,
                    safety=safety,
                    weakest_links=links,
                    areas=areas,
                    monitor=monitor,
                )
            return [path], ()

        choose_target(
            context.window,
            "Write a report",
            REPORT_FORMATS,
            "report",
            _writer(context, "Writing the report", write),
        )

    _with_plan(context, choose)


def _with_plan(context: AppContext, then: Callable[[Result], object]) -> None:
    if (result := context.document.study.result) is None:
        return
    if context.document.has_current_plan:
        then(result)
    else:
        answers = {"Solve Again": context.commands["solve"].trigger, "Use It As It Is": lambda: then(result)}
        ask(
            context.window,
            "This plan is outdated",
            "It was made before your last edits, and will not show them.",
            answers,
        )


def _writer(
    context: AppContext, title: str, write: Callable[[Path, Monitor], Written]
) -> Callable[[Path], None]:
    def start(path: Path) -> None:
        def tell(written: Written) -> None:
            paths, warnings = written
            news = f"Wrote {listing(one.name for one in paths)}"
            context.status.say(f"{news} in {path.parent}", path if len(paths) == 1 else path.parent)
            if warnings:
                ask(context.window, news, without_flags("\n\n".join(warnings)), {}, refusal="Close")

        context.tasks.start(title, lambda monitor: write(path, monitor), tell, lane=SAVE_LANE)

    return start
