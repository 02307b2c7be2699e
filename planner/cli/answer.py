"""The plan, and each analysis that the options ask for."""

from argparse import Namespace
from contextlib import suppress
from dataclasses import dataclass, field, replace

from planner.analysis.comparison import Comparison, compare
from planner.analysis.criticality import WeakestPoints, weakest_points
from planner.analysis.expected import ExpectedService, expected_service, has_failure_probabilities
from planner.analysis.link_criticality import WeakLink, network_to_cut, weakest_links
from planner.analysis.outage import Outage, outage
from planner.analysis.price_of_resilience import Price, price_of_resilience
from planner.analysis.price_of_safety import SafetyPrice, price_of_safety
from planner.analysis.reach.areas import ServiceAreas, service_areas
from planner.analysis.sweeps import Curve, added_sites_curve, resilience_curve, site_count_curve
from planner.cli.combinations import idle_options
from planner.cli.loading import areas_in, edges_near
from planner.errors import CancelledError, InfeasibleError, SolverError
from planner.notes import Remark
from planner.progress import Monitor
from planner.render.site_colours import coloured_like
from planner.study.result import Result
from planner.study.site_rules import require_existing
from planner.study.study import Study


@dataclass
class Answer:
    study: Study
    result: Result
    beside_best: Comparison | None = None
    outage: Outage | None = None
    weakest: WeakestPoints | None = None
    weakest_links: tuple[WeakLink, ...] | None = None
    areas: ServiceAreas | None = None
    outage_areas: ServiceAreas | None = None
    expected: ExpectedService | None = None
    price: Price | None = None
    safety: SafetyPrice | None = None
    backups_curve: Curve | None = None
    sites_curve: Curve | None = None
    added_curve: Curve | None = None
    warnings: list[str] = field(default_factory=list)


def work_out(study: Study, options: Namespace, monitor: Monitor) -> Answer:
    # A slip in these should not wait for the solve.
    named_later = study.is_greenfield and not options.evaluate
    study.sites.positions([] if named_later else [*(options.fail or ()), *(options.evaluate or ())])
    edges = edges_near(study.network, options.close_road or ())
    if options.weakest_links:
        network_to_cut(study.network)
    if "added" in (options.sweep or ()):
        require_existing(study.sites, "--sweep added")
    areas = areas_in(options.close_area, options)
    if options.evaluate:
        result = study.evaluate(options.evaluate, monitor=monitor)
        best = study.with_settings(hand_picked=None).solve(start=result, monitor=monitor)
        beside_best = compare(best, result)
    else:
        result, beside_best = study.solve(monitor=monitor), None
    result = replace(result, warnings=(*result.warnings, *idle_options(study, options)))
    result = coloured_like(study, result)
    answer = Answer(study.with_result(result), result, beside_best, warnings=list(result.warnings))
    if options.fail or options.fail_zone or edges or areas:
        answer.outage = outage(
            result, options.fail or (), zones=options.fail_zone or (), closed_edges=edges, closed_areas=areas
        )
    if options.weakest:
        answer.weakest = weakest_points(result)
    if has_failure_probabilities(result):
        answer.expected = expected_service(result)
    if options.weakest_links:
        _add_weakest_links(answer, monitor)
    if limits := study.scenario.service_areas:
        _add_service_areas(answer, limits, monitor)
    _add_sweeps(answer, options, monitor)
    return answer


def _add_weakest_links(answer: Answer, monitor: Monitor) -> None:
    try:
        answer.weakest_links = weakest_links(answer.result, monitor=monitor)
    except CancelledError:
        answer.warnings.append(Remark("The ranking of the links was cancelled."))


def _add_service_areas(answer: Answer, limits: tuple[float, ...], monitor: Monitor) -> None:
    try:
        answer.areas = service_areas(answer.result, limits, monitor=monitor)
        if answer.areas.note:
            answer.warnings.append(Remark(answer.areas.note))
        if answer.outage:
            answer.outage_areas = service_areas(answer.result, limits, outage=answer.outage, monitor=monitor)
    except CancelledError:
        answer.warnings.append(Remark("The service areas were cancelled."))


def _add_sweeps(answer: Answer, options: Namespace, monitor: Monitor) -> None:
    sweeps, study = options.sweep or (), answer.study
    if options.price or "backups" in sweeps:
        with suppress(CancelledError):
            answer.price = price_of_resilience(study, answer.result, monitor=monitor)
    if options.price:
        with suppress(CancelledError, InfeasibleError, SolverError):
            answer.safety = price_of_safety(study, answer.result, monitor=monitor)
    if "backups" in sweeps:
        answer.backups_curve = resilience_curve(study, monitor=monitor)
    if "added" in sweeps:
        counts = None if "sites" in sweeps else options.sweep_counts
        answer.added_curve = added_sites_curve(study, counts, monitor=monitor)
    if "sites" in sweeps or (options.sweep_counts and "added" not in sweeps):
        answer.sites_curve = site_count_curve(study, options.sweep_counts, monitor=monitor)
    for curve in filter(None, (answer.backups_curve, answer.sites_curve, answer.added_curve)):
        answer.warnings += map(Remark, curve.skipped)
        if not curve.complete:
            answer.warnings.append(Remark("A sweep was cancelled; the points that it finished are kept."))
