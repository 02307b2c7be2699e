"""Which options were given, and whether they make sense together."""

import math
from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from planner.cli.study_options import COLUMN_OPTIONS, flag
from planner.errors import InputError
from planner.notes import Remark
from planner.study.build_problem import NONE_TO_ADD
from planner.study.placed_sites import NOTES
from planner.study.scenario import Scenario
from planner.study.settings import SETTINGS
from planner.study.study import Study
from planner.wording import listing

SOURCES = ("roads", "place", "box", "straight_line", "matrix", "benchmark")
LAYER_SOURCES = ("demand", "sites", "generate_demand", "generate_sites")
GIVES_SITES = ("sites", "study", "sample", "benchmark", "matrix")
STRAIGHT_LINES = (
    "The distances are straight lines, which cross water and borders. Give --roads, or --straight-line to "
    "say that they will do."
)
STILL_PICKED = "The scenario keeps the sites that were picked by hand. To have them chosen, use --optimise."
IN_UNITS = ("cost_rate", "inbound_rate", "cutoffs", "within", "service_areas")
# An option, and those of which it needs one.
NEEDS = {
    "edge_attribute": ("roads",),
    "margin": ("place", "box"),
    "points": ("generate_demand", "demand"),
    "scenario": ("study", "sample"),
    **{column: (role,) for role, columns in COLUMN_OPTIONS.items() for column in columns},
}


def given(options: Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(options, name, None)) is not None}


def check_combination(options: Namespace) -> None:
    def has(*names: str) -> bool:
        return any(getattr(options, name) for name in names)

    if options.study and options.sample:
        raise InputError("Give a saved study or --sample, not both.")
    for name in given(options, NEEDS):
        if not has(*NEEDS[name]):
            needed = " or ".join("a saved study" if one == "study" else flag(one) for one in NEEDS[name])
            raise InputError(f"{flag(name)} has no effect without {needed}. Add that, or leave it out.")
    if options.benchmark and has("study", "sample", *LAYER_SOURCES):
        raise InputError("A benchmark file holds its own points and sites. Leave the others out.")
    if options.candidates is not None and has(*GIVES_SITES) and not options.generate_sites:
        raise InputError("--candidates has no effect without --generate-sites. Add that, or leave it out.")
    if options.sites and options.generate_sites not in (None, *NOTES):
        raise InputError(
            f"Give --sites or --generate-sites {options.generate_sites}, not both. "
            "To add new sites to your own, use --generate-sites anywhere or towns."
        )
    if has("study", "sample", "benchmark", "matrix"):
        return
    if not (has(*SOURCES) or (options.demand and not options.sites)):
        raise InputError(
            "Say where the distances come from: --roads FILE, --place NAME, --box W,S,E,N, --straight-line, "
            "--matrix FILE or --benchmark FILE. Or give a saved study, or try --sample warehouses."
        )
    if not has("demand", "generate_demand"):
        raise InputError("Give --demand FILE, or let them be made with --generate-demand.")


def numbers_in_another_unit(saved: Study, scenario: Scenario, options: Namespace) -> list[str]:
    """Nothing is converted, so a saved rate or limit means something else under a new unit or metric."""
    before, after = saved.scenario.travel.measured_in, scenario.travel.measured_in
    has_own_unit = saved.matrix is not None or (saved.network is not None and saved.network.cost_attribute)
    kept = [
        SETTINGS[name].flag or flag(name)
        for name in IN_UNITS
        # A command without the option does not use the setting.
        if getattr(options, name, "") is None
        and getattr(scenario, name)
        and (name != "cost_rate" or scenario.has_cost_rate)
    ]
    if before == after or has_own_unit or not kept:
        return []
    return [
        f"The study was in {before} and is now in {after}, but its numbers are not converted. "
        f"Give {listing(kept)} again, for {after}."
    ]


def idle_options(study: Study, options: Namespace) -> list[str]:
    """A caveat for each option that the study gives nothing to act on, as the plan would seem to keep it."""
    scenario, is_limited = study.scenario, any(map(math.isfinite, study.scenario_sites.capacity))
    needs = {
        "penalty": (scenario.objective == "expected", "--objective expected"),
        "opening_cost": (
            study.is_greenfield or any(map(math.isnan, study.sites.cost)),
            "a site that states no cost (see --opening-cost-factor)",
        ),
        "region_column": (scenario.per_region is not None, "--per-region"),
        "capacity_rule": (is_limited or scenario.capacity_rule == "weighted", "capacities (--capacity)"),
    }
    is_unsaid = not any(getattr(options, name) for name in (*SOURCES, "study", "sample"))
    is_picked = scenario.hand_picked is not None and not options.evaluate
    has_none = "added" in (options.sweep or ()) and study.sites.existing.all() and not study.is_greenfield
    notes = [STRAIGHT_LINES] * is_unsaid + [Remark(STILL_PICKED)] * is_picked + [NONE_TO_ADD] * bool(has_none)
    return notes + [
        f"{flag(name)} has no effect without {needs[name][1]}."
        for name in given(options, needs)
        if not needs[name][0]
    ]
