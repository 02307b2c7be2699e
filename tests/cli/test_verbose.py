import io
import logging
import sys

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
