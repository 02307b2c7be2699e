import io
import logging
import re
import sys

import pytest

from planner.cli.console import console

LOGGER = logging.getLogger("planner.solver")


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_record_gets_a_line_clear_of_the_progress_line(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with console(quiet=False, verbose=True):
        LOGGER.info("a phase")
        LOGGER.debug("a detail")
    LOGGER.info("after the command")
    first, rest = terminal.getvalue().split("\n", 1)
    assert "00:00" in first
    assert first.split("\r")[-1] == "a phase"
    assert "a detail" not in rest
    assert "after the command" not in rest


@pytest.mark.parametrize("command", ["solve saved.plan", "compare saved.plan"])
def test_verbose_logs_each_phase_on_standard_error_alone(planner, small, command):
    planner("solve", small, "--weights 1,0.5 --out saved.plan")
    # Reading the layers again outdates the first plan, so that compare has one to solve.
    planner("solve saved.plan --copy-as Again", small, "--out saved.plan")
    plain = planner(command, "--json --quiet")
    verbose = planner(command, "--json --quiet --verbose")
    assert (plain.err, verbose.json) == ("", plain.json)
    phases = re.findall(r"^.+: [\d.]+ s, cost (\S+), bound (\S+)$", verbose.err, re.M)
    assert len(phases) > 1
    assert [float(figure) for figure in phases[-1]] == pytest.approx([87, 87])
