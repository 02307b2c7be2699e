"""``planner solve``."""

import json
from argparse import Namespace

from planner.cli.answer import work_out
from planner.cli.console import also_warn, say, warn
from planner.cli.json_result import answer_json
from planner.cli.loading import load_study, with_capacity_on_sites
from planner.cli.targets import check_targets, write_targets
from planner.cli.text import answer_text
from planner.errors import PlannerError
from planner.notes import Remark, caveats
from planner.progress import Monitor
from planner.study.input_notes import input_notes


def run(options: Namespace, monitor: Monitor) -> None:
    study = with_capacity_on_sites(load_study(options, monitor), options.capacity)
    check_targets(study, options)
    try:
        answer = work_out(study, options, monitor)
    except PlannerError:
        # A column or link that was dropped may be the cause.
        warn(caveats(input_notes(study, study.scenario.travel)))
        raise
    also_warn(answer.warnings)
    also_warn(on_exports := write_targets(answer, options, monitor))
    # What an export had to change does not bear on the plan.
    answer.warnings += map(Remark, on_exports)
    say(json.dumps(answer_json(answer)) if options.json else answer_text(answer))
