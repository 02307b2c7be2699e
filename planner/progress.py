"""How long work reports its progress and learns that it should stop."""

from collections.abc import Callable
from dataclasses import dataclass

from planner.errors import CancelledError


@dataclass(frozen=True)
class Progress:
    """One report. A solve fills in the best ``cost`` and ``lower_bound`` so far."""

    stage: str
    fraction: float | None = None
    cost: float | None = None
    lower_bound: float | None = None


@dataclass(frozen=True)
class Monitor:
    """Two plain callables. Either may be called from any thread."""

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
        if self.progress is not None:
            self.progress(Progress(stage, fraction, cost, lower_bound))

    def is_cancelled(self) -> bool:
        return self.cancelled is not None and self.cancelled()

    def raise_if_cancelled(self) -> None:
        if self.is_cancelled():
            raise CancelledError("Cancelled.")


SILENT = Monitor()
