"""``planner batch``."""

from argparse import Namespace
from collections import Counter
from contextlib import AbstractContextManager, nullcontext
from importlib.util import find_spec

from planner.batch.journal import Journal
from planner.batch.results import check_results_target, write_results
from planner.batch.running import FAILED, Outcome, failure, solve_all
from planner.batch.scenarios import Variant, grid_variants, read_variants
from planner.batch.workers import LocalWorkers, Workers
from planner.cli.console import say, tell, warn
from planner.cli.loading import load_study, overlaid
from planner.cli.targets import refuse_overwriting_inputs
from planner.errors import CancelledError, InputError
from planner.files.read_options import ReadOptions
from planner.progress import Monitor
from planner.study.scenario import Scenario
from planner.study.study import Study
from planner.wording import counted, listing

SOME_FAILED = 1


def run(options: Namespace, monitor: Monitor) -> int:
    check_results_target(options.out)
    refuse_overwriting_inputs([options.out], options)
    variants = _variants(options)
    study = load_study(options, monitor)
    variants, scenarios, outcomes = _scenarios(study, variants, options)
    journal = Journal(options.out, study)
    if earlier := {key: found for key, scenario in scenarios.items() if (found := journal.find(scenario))}:
        tell(f"Resuming: {counted(len(earlier), 'scenario')} already solved.")
    outcomes |= earlier
    with _workers(options, monitor) as workers:
        try:
            left = {key: scenario for key, scenario in scenarios.items() if key not in outcomes}
            for key, outcome in solve_all(study, left, workers, monitor):
                outcomes[key] = outcome
                if outcome["status"] != FAILED:
                    journal.keep(scenarios[key], outcome)
                monitor.report("Solving the scenarios", len(outcomes) / len(variants))
        except CancelledError:
            raise CancelledError(
                f"Stopped. {options.out} holds what finished; run this again to resume."
            ) from None
        finally:
            write_results(options.out, variants, outcomes)
    return _conclude(variants, outcomes, journal, options)


def _variants(options: Namespace) -> list[Variant]:
    if options.grid:
        return grid_variants(options.grid)
    if options.scenarios:
        reading = ReadOptions(encoding=options.encoding, delimiter=options.delimiter, decimal=options.decimal)
        variants, notes = read_variants(options.scenarios, reading)
        warn(notes)
        return variants
    if not options.study:
        raise InputError("Give the scenarios: --scenarios FILE, --grid SETTING=VALUES, or a saved study.")
    return []


def _scenarios(
    study: Study, variants: list[Variant], options: Namespace
) -> tuple[list[Variant], dict[int, Scenario], dict[int, Outcome]]:
    """The variants, their scenarios by position, and a failed outcome for each with invalid settings.

    With no variants, the study's own scenarios are used.
    """
    if not variants:
        own = [overlaid(scenario, vars(options)) for scenario in study.scenarios]
        return [Variant(scenario.name, {}) for scenario in own], dict(enumerate(own)), {}
    scenarios, outcomes = {}, {}
    for key, variant in enumerate(variants):
        try:
            scenarios[key] = overlaid(study.scenario, variant.settings)
        except InputError as error:
            outcomes[key] = failure(error)
    return variants, scenarios, outcomes


def _workers(options: Namespace, monitor: Monitor) -> AbstractContextManager[Workers]:
    if options.scheduler is None:
        if options.workers is not None and options.workers < 1:
            raise InputError(f"--workers cannot be {options.workers}. Use 1 or more.")
        return nullcontext(LocalWorkers(options.workers))
    if find_spec("distributed") is None:
        raise InputError("--scheduler needs Dask. Install Facility Planner with its 'cluster' extra.")
    from planner.batch.cluster import connected

    return connected(options.scheduler, monitor)


def _conclude(
    variants: list[Variant], outcomes: dict[int, Outcome], journal: Journal, options: Namespace
) -> int:
    failed = [key for key in sorted(outcomes) if outcomes[key]["status"] == FAILED]
    warn(f"{variants[key].name} failed: {outcomes[key]['message']}" for key in failed)
    if not failed:
        journal.path.unlink(missing_ok=True)
    tally = Counter(outcome["status"] for outcome in outcomes.values())
    say(f"Wrote {options.out}: {listing(f'{count:,} {status}' for status, count in tally.most_common())}.")
    return SOME_FAILED if failed else 0
