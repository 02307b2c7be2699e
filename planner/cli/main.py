"""The ``planner`` command: runs one command, and turns errors into messages and exit statuses."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from planner.cli.parser import parse
from planner.errors import CancelledError, InfeasibleError, PlannerError, SolverError

BAD_INPUT = 2
INTERRUPTED = 130
STATUSES = {InfeasibleError: 3, SolverError: 4, CancelledError: INTERRUPTED}


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        # A console in a legacy code page must not stop the run over one letter.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    options = parse(sys.argv[1:] if arguments is None else arguments)
    try:
        if options.command is None:
            from planner.gui.startup import open_window

            return open_window(options.study, options.sample)
        from planner.cli.console import console

        with console(quiet=options.quiet, verbose=options.verbose) as monitor:
            status = import_module(f"planner.cli.{options.command}_command").run(options, monitor)
        sys.stdout.flush()
    except PlannerError as error:
        print(f"Error: {error}", file=sys.stderr)
        return next((status for kind, status in STATUSES.items() if isinstance(error, kind)), BAD_INPUT)
    except MemoryError:
        print(
            "Error: The memory ran out. Use fewer demand points or sites, or a smaller area.", file=sys.stderr
        )
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as head, has what it wants. Keep Python's last flush from failing too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return int(status or 0)
