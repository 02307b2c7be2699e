"""``planner compare``."""

import json
from argparse import Namespace

from planner.analysis.comparison import compare
from planner.cli.console import also_warn, say
from planner.cli.json_result import comparison_json, figures_json
from planner.cli.text import caveats_text, remarks_text, table_text
from planner.cli.today_output import today_json, today_lines
from planner.files.study_file.archive import open_study
from planner.progress import Monitor
from planner.report.caveats import by_scenario, headline_caveats
from planner.report.headlines import rate_remarks
from planner.report.tables import scenario_table
from planner.study.result import Result
from planner.study.study import Study


def run(options: Namespace, monitor: Monitor) -> None:
    study = open_study(options.study)
    chosen = [study.using(name) for name in options.scenarios or [one.name for one in study.scenarios]]
    results = [_current_result(one, monitor) for one in chosen]
    also_warn(warnings := by_scenario([(one.scenario.name, one.warnings) for one in results]))
    comparisons = [compare(results[0], result) for result in results]
    if options.json:
        rows = [
            {"scenario": one.after.scenario.name, **figures_json(one.after), **comparison_json(one)}
            | {"warnings": one.after.warnings, "caveats": one.after.caveats}
            | today_json(one.after)
            for one in comparisons
        ]
        say(json.dumps(rows))
    else:
        caveats = by_scenario([(one.scenario.name, headline_caveats(one)) for one in results])
        unpriced = by_scenario([(one.scenario.name, rate_remarks(one)) for one in results])
        parts = [table_text(scenario_table(results)), caveats_text(caveats), remarks_text(unpriced)]
        parts += [*(one.sentence for one in comparisons[1:]), *today_lines(results), remarks_text(warnings)]
        say("\n\n".join(filter(None, parts)))


def _current_result(study: Study, monitor: Monitor) -> Result:
    saved = study.result
    return saved if saved is not None and not study.is_outdated(saved) else study.solve(monitor=monitor)
