"""Every failure that a user is meant to see. A message names its cause and the remedy."""

from collections.abc import Iterable


class PlannerError(Exception):
    """Base of all errors that Facility Planner raises on purpose. The message is meant for the user."""


class InputError(PlannerError, ValueError):
    """A file, value or setting cannot be used as it is."""


class InfeasibleError(PlannerError):
    """It is proven that no plan keeps the rules.

    Args:
        message: Which rules conflict, and the remedy.
        points: Positions of the demand points to blame, kept as a tuple under the same name. Empty if the
            conflict lies with no particular point.
    """

    def __init__(self, message: str, points: Iterable[int] = ()) -> None:
        super().__init__(message)
        self.points = tuple(int(point) for point in points)


class SolverError(PlannerError):
    """The search ended with no plan, though one may exist."""


class DownloadError(PlannerError):
    """A server could not be reached, or gave no complete answer."""


class CancelledError(PlannerError):
    """The work was cancelled before it had anything to return."""
