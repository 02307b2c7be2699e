"""How long work reports its progress and learns that it should stop."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from planner.errors import CancelledError

if TYPE_CHECKING:
    from planner.arrays import Ints


@dataclass(frozen=True)
class Progress:
    """One report from long work.

    Attributes:
        stage: What is being done, in words for the user.
        fraction: How much of the stage is done, from 0 to 1; None if unknown.
        cost: In a solve, the cost of the best plan so far; None where it is not reported.
        lower_bound: In a solve, the best proven bound on that cost; None where it is not reported.
        open_sites: In a solve, the site positions of the best plan so far; None where it is not reported.
        assignments: That plan's sites, points × ranks, as in ``Plan``. Do not write to either.
    """

    stage: str
    fraction: float | None = None
    cost: float | None = None
    lower_bound: float | None = None
    open_sites: "Ints | None" = field(default=None, compare=False, repr=False)
    assignments: "Ints | None" = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Monitor:
    """Callbacks by which long work reports progress and is cancelled. Either may be called from any thread.

    Attributes:
        progress: Called with each ``Progress``; None for no reports.
        cancelled: Polled during the work, which stops soon after it returns True; None never to cancel.
    """

    progress: Callable[[Progress], object] | None = None
    cancelled: Callable[[], bool] | None = None

    def report(
        self,
        stage: str,
        fraction: float | None = None,
        *,
        cost: float | None = None,
        lower_bound: float | None = None,
    ) -> None:
        """Pass one ``Progress`` to the ``progress`` callback, if there is one.

        Args:
            stage: What is being done.
            fraction: How much of the stage is done, from 0 to 1.
            cost: The cost of the best plan so far.
            lower_bound: The best proven bound on that cost.
        """
        if self.progress is not None:
            self.progress(Progress(stage, fraction, cost, lower_bound))

    def is_cancelled(self) -> bool:
        """Whether the ``cancelled`` callback asks the work to stop."""
        return self.cancelled is not None and self.cancelled()

    def raise_if_cancelled(self) -> None:
        """Raise ``CancelledError`` if the ``cancelled`` callback asks the work to stop."""
        if self.is_cancelled():
            raise CancelledError("Cancelled.")


def showing_plan(monitor: Monitor, open_sites: "Ints", assignments: "Ints") -> Monitor:
    """A monitor whose reports carry this plan. ``report`` keeps its arguments, as users override it."""
    if (progress := monitor.progress) is None:
        return monitor
    return Monitor(lambda one: progress(replace(one, open_sites=open_sites, assignments=assignments)))


SILENT = Monitor()
