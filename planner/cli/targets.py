"""The files that ``--out`` names: checked before the solve, written after it."""

from argparse import Namespace
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

from planner.cli.answer import Answer
from planner.cli.console import tell
from planner.errors import InputError
from planner.files.atomic import check_target
from planner.files.formats import EXPORT_FORMATS
from planner.files.study_file.archive import SUFFIX, save_study
from planner.progress import Monitor
from planner.render.qt import require_qt
from planner.render.save import can_be_mapped, save_map
from planner.report.write import REPORT_SUFFIXES, write_report
from planner.study.study import Study
from planner.wording import listing

PICTURE_SUFFIXES = (".png", ".svg")
SUFFIXES = (*EXPORT_FORMATS, *PICTURE_SUFFIXES, *REPORT_SUFFIXES, SUFFIX)


def refuse_overwriting_inputs(targets: Iterable[Path], options: Namespace) -> None:
    for target in targets:
        check_target(target)
        if target.exists() and any(target.samefile(one) for one in _inputs(options) if one.exists()):
            raise InputError(f"{target} is one of the inputs, and would be overwritten. Choose another name.")


def check_targets(study: Study, options: Namespace) -> None:
    for target in options.out:
        suffix = target.suffix.lower()
        if suffix not in SUFFIXES:
            raise InputError(f"Cannot write {target}: end its name in one of {listing(SUFFIXES, 20)}.")
        if suffix in EXPORT_FORMATS:
            from planner.files.export.plan import check_export

            check_export(
                target, crs=options.out_crs, inputs=_inputs(options), layers=(study.demand, study.sites)
            )
            continue
        refuse_overwriting_inputs([target], options)
        if suffix in PICTURE_SUFFIXES and not can_be_mapped(study):
            raise InputError(f"Cannot draw {target}: the points and sites have no lon and lat.")
        if suffix != SUFFIX:
            require_qt()


def write_targets(answer: Answer, options: Namespace, monitor: Monitor) -> list[str]:
    """Write each ``--out`` file, and return the warnings."""
    warnings: list[str] = []
    # The plan that a first Ctrl+C kept must still be written.
    monitor = Monitor(monitor.progress) if monitor.is_cancelled() else monitor
    for target in options.out:
        suffix, written = target.suffix.lower(), [target]
        if suffix == SUFFIX:
            save_study(answer.study, target)
        elif suffix in PICTURE_SUFFIXES:
            save_map(
                answer.result,
                target,
                outage=answer.outage,
                weakest_links=answer.weakest_links or (),
                areas=answer.outage_areas if answer.outage else answer.areas,
                title=answer.study.name,
            )
        elif suffix in REPORT_SUFFIXES:
            curves = filter(None, (answer.backups_curve, answer.sites_curve, answer.added_curve))
            write_report(
                answer.study,
                answer.result,
                target,
                curves=curves,
                price=answer.price,
                weakest_links=answer.weakest_links,
                safety=answer.safety,
                areas=answer.areas,
                monitor=monitor,
            )
        else:
            from planner.files.export.plan import export_plan

            exported = export_plan(
                answer.result,
                target,
                crs=options.out_crs,
                along_roads=options.along_roads,
                areas=answer.areas,
                inputs=_inputs(options),
                monitor=monitor,
            )
            written = list(exported.paths)
            warnings += [one for one in exported.warnings if one not in answer.warnings]
        tell(f"Wrote {listing(written)}")
    return warnings


def _inputs(options: Namespace) -> list[Path]:
    names = ("roads", "matrix", "benchmark", "demand", "sites", "suppliers", "scenarios")
    several = (getattr(options, name, None) or () for name in ("hazard", "close_area", "barrier_area"))
    given = [*(getattr(options, name, None) for name in names), *chain(*several)]
    return [path for path in given if isinstance(path, Path)]
