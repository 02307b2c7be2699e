"""``planner compare``."""

import json
from argparse import Namespace

from planner.analysis.comparison import compare
from planner.cli.console import say, warn
from planner.cli.json_result import comparison_json, figures_json
from planner.cli.text import table_text
from planner.files.study_file.archive import open_study
from planner.progress import Monitor
from planner.report.tables import scenario_table
from planner.study.result import Result
from planner.study.study import Study


def run(options: Namespace, monitor: Monitor) -> None:
    study = open_study(options.study)
    chosen = [study.using(name) for name in options.scenarios or [one.name for one in study.scenarios]]
    results = [_current_result(one, monitor) for one in chosen]
    warn(dict.fromkeys(warning for result in results for warning in result.warnings))
    comparisons = [compare(results[0], result) for result in results]
    if options.json:
        rows = [
            {"scenario": one.after.scenario.name, **figures_json(one.after), **comparison_json(one)}
            for one in comparisons
        ]
        say(json.dumps(rows))
    else:
        say("\n\n".join([table_text(scenario_table(results)), *(one.sentence for one in comparisons[1:])]))


def _current_result(study: Study, monitor: Monitor) -> Result:
    saved = study.result
    return saved if saved is not None and not study.is_outdated(saved) else study.solve(monitor=monitor)
