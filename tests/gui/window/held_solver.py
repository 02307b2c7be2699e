"""The real solver, which a test can watch and hold up in mid-solve."""

import threading
from types import SimpleNamespace

from planner import Monitor
from planner.progress import showing_plan
from tests.gui.window.driver import wait_until


class HeldSolver:
    def __init__(self, solve):
        self._solve, self.calls, self._gate = solve, [], threading.Event()
        self.let_go()
        self.error = None

    def hold(self):
        """From now on a solve reports its plan, and then waits to be let go or cancelled."""
        self._gate.clear()

    def let_go(self):
        self._gate.set()

    def wait_for(self, count):
        wait_until(lambda: len(self.calls) == count)
        return self.calls[-1]

    def solve(self, study, *, start=None, monitor):
        self.calls.append(SimpleNamespace(study=study, start=start, is_cancelled=monitor.is_cancelled))
        result = self._solve(study, start=start, monitor=Monitor())
        plan = result.plan
        showing_plan(monitor, plan.open_sites, plan.assignments).report("Searching", cost=plan.cost)
        monitor.report("A stage that reports no plan")
        while not self._gate.wait(0.005) and not monitor.is_cancelled():
            pass
        if self.error is not None:
            raise self.error
        return result
