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
from planner.cli.console import also_warn, say, tell, warn
from planner.cli.loading import load_study, overlaid
from planner.cli.targets import refuse_overwriting_inputs
from planner.cli.text import caveats_text, remarks_text
from planner.errors import CancelledError, InputError
from planner.files.read_options import ReadOptions
from planner.notes import Remark, caveats, remarks
from planner.progress import Monitor
from planner.report.caveats import by_scenario, pointer_to
from planner.study.scenario import Scenario
from planner.study.study import Study
from planner.wording import counted, listing

SOME_FAILED = 1
MOST_NOTES = 30


def run(options: Namespace, monitor: Monitor) -> int:
    check_results_target(options.out)
    refuse_overwriting_inputs([options.out], options)
    variants, notes = _variants(options)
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
    return _conclude(variants, notes, outcomes, journal, options)


def _variants(options: Namespace) -> tuple[list[Variant], list[str]]:
    """The variants, and the notes from reading them."""
    if options.grid:
        return grid_variants(options.grid), []
    if options.scenarios:
        reading = ReadOptions(encoding=options.encoding, delimiter=options.delimiter, decimal=options.decimal)
        return read_variants(options.scenarios, reading)
    if not options.study:
        raise InputError("Give the scenarios: --scenarios FILE, --grid SETTING=VALUES, or a saved study.")
    return [], []


def _scenarios(
    study: Study, variants: list[Variant], options: Namespace
) -> tuple[list[Variant], dict[int, Scenario], dict[int, Outcome]]:
    """The variants, their scenarios by position, and a failed outcome for each with invalid settings.

    With no variants, the study's own scenarios are used.
    """
    if not variants:
        freed = {"hand_picked": ()} if options.optimise else {}
        own = [overlaid(scenario, vars(options) | freed) for scenario in study.scenarios]
        return [Variant(scenario.name, {}) for scenario in own], dict(enumerate(own)), {}
    scenarios, outcomes = {}, {}
    for key, variant in enumerate(variants):
        try:
            scenarios[key] = overlaid(study.scenario, variant.settings | {"name": variant.name})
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
    variants: list[Variant],
    notes: list[str],
    outcomes: dict[int, Outcome],
    journal: Journal,
    options: Namespace,
) -> int:
    failed = [key for key in sorted(outcomes) if outcomes[key]["status"] == FAILED]
    warn(f"{variants[key].name} failed: {outcomes[key]['message']}" for key in failed)
    if not failed:
        journal.path.unlink(missing_ok=True)
    tally = Counter(outcome["status"] for outcome in outcomes.values())
    news = f"Wrote {options.out}: {listing(f'{count:,} {status}' for status, count in tally.most_common())}."
    answered = [
        (variants[key].name, [*outcome["caveats"], *map(Remark, outcome["remarks"])])
        for key, outcome in sorted(outcomes.items())
        if "caveats" in outcome
    ]
    _say_with_notes(news, [*notes, *by_scenario(answered)])
    return SOME_FAILED if failed else 0


def _say_with_notes(news: str, notes: list[str]) -> None:
    """Each scenario may have notes of its own, so only the first are shown."""
    shown = caveats(notes)[:MOST_NOTES] + remarks(notes)[:MOST_NOTES]
    also_warn(shown)
    lines = [news + pointer_to(len(caveats(notes))), caveats_text(caveats(shown)), remarks_text(shown)]
    if left := len(notes) - len(shown):
        lines.append(f"The table has {left:,} more, in its columns 'caveats' and 'message'.")
    say("\n".join(filter(None, lines)))
