"""``planner solve``."""

import json
from argparse import Namespace

from planner.cli.answer import work_out
from planner.cli.console import say, warn
from planner.cli.json_result import answer_json
from planner.cli.loading import load_study
from planner.cli.targets import check_targets, write_targets
from planner.cli.text import answer_text
from planner.progress import Monitor


def run(options: Namespace, monitor: Monitor) -> None:
    study = load_study(options, monitor)
    check_targets(study, options)
    answer = work_out(study, options, monitor)
    warn(answer.warnings)
    warn(export_warnings := write_targets(answer, options, monitor))
    say(json.dumps(answer_json(answer, export_warnings)) if options.json else answer_text(answer))
