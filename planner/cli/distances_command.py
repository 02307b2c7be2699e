"""``planner distances``."""

import sys
from argparse import Namespace

import numpy as np

from planner.cli.combinations import GIVES_SITES, check_combination, given
from planner.cli.console import tell, warn
from planner.cli.loading import load_study
from planner.cli.targets import refuse_overwriting_inputs
from planner.errors import InputError
from planner.files.export.distances import check_distances_target, write_distances
from planner.progress import Monitor
from planner.study.build_problem import credit_for
from planner.wording import counted, listing


def run(options: Namespace, monitor: Monitor) -> None:
    if options.out:
        check_distances_target(options.out)
        refuse_overwriting_inputs([options.out], options)
    check_combination(options)
    if not (options.generate_sites or given(options, GIVES_SITES)):
        raise InputError("Give --sites FILE, or let them be made with --generate-sites.")
    study = load_study(options, monitor)
    table = study.distances(monitor=monitor)
    warn(study.warnings())
    if cut_off := [study.demand.ids[point] for point in np.flatnonzero(np.isinf(table).all(axis=1))]:
        warn([f"No site can reach {counted(len(cut_off), 'demand point')}: {listing(cut_off)}."])
    credit = credit_for(study.network, study.credit, study.demand.credit, study.sites.credit)
    write_distances(options.out or sys.stdout, study.demand.ids, study.sites.ids, table, credit=credit)
    if options.out:
        tell(f"Wrote {options.out}")
