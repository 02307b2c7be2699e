"""What a constraint declares: its name, input check, rows in the integer program, and how to loosen it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Protocol, Self

from planner.arrays import Floats, Ints
from planner.solver.model import Knapsack, Model, Pairs, Row
from planner.solver.validation import Dimensions


@dataclass(frozen=True)
class Change:
    """A remedy. It was tried, and a plan was found with it."""

    advice: str
    arguments: dict[str, object]
    """For ``Problem.changed``."""
    least: bool
    """Whether it is proven that less would not do."""
    doubt: str = "less may do"

    @property
    def words(self) -> str:
        return self.advice if self.least else f"{self.advice} ({self.doubt})"


class Trial(NamedTuple):
    """The end of a short search."""

    found: bool
    settled: bool
    """Whether the value is proven the least, or it is proven that there is no plan."""
    interrupted: bool
    value: float


class Trials(Protocol):
    """Short searches on a problem that has no plan. ``changes`` are for ``Problem.changed``."""

    model: Model
    dimensions: Dimensions
    has_shortfall: bool

    @property
    def stopped(self) -> bool: ...

    def any_plan(self, **changes: object) -> Trial: ...

    def least_total(self, per_site: Floats | float, **changes: object) -> Trial:
        """Minimise the sum of ``per_site`` over the open sites."""

    def least_radius(self, **changes: object) -> Trial:
        """Minimise the greatest distance that passes the unchanged problem's cutoffs."""


def least_that_works(
    trials: Trials, changes: Callable[[int], dict[str, object]], greatest: int, first: int = 1, rough: int = 1
) -> tuple[int, bool] | None:
    """The least amount, 1 to ``greatest``, whose changes give a plan, and whether less is proven not to.

    Trials that settle nothing are the slow ones. Above one of those, an amount within ``rough`` will do.
    """
    if not trials.any_plan(**changes(greatest)).found:
        return None
    # No amount up to ``low`` gave a plan, and ``high`` did.
    low, high, least = 0, greatest, True
    while high - low > (1 if least else max(1, rough)) and not trials.stopped:
        amount = min((low + high) // 2, max(first, 2 * low))
        if (trial := trials.any_plan(**changes(amount))).found:
            high = amount
        else:
            low, least = amount, trial.settled
    return high, least and high - low == 1


class Constraint(ABC):
    """One rule of a problem. Every problem has one of each class, which may be unset.

    Goals derive other models from the problem's, so the methods that take a model go by that model.
    """

    arguments: ClassVar[tuple[str, ...]]
    """Its arguments of ``Problem``, which are None when unset. Each is an attribute here and there."""
    on_sites: ClassVar[bool] = False
    """Whether it is about the open sites alone, whatever the assignments."""

    @classmethod
    @abstractmethod
    def checked(cls, given: Mapping[str, Any], dimensions: Dimensions) -> Self:
        """From the arguments of ``Problem``. Raises InputError."""

    @property
    @abstractmethod
    def stated(self) -> list[str]:
        """What is set, as in "cannot honour *a budget*"."""

    @property
    def name(self) -> str:
        """As in "no plan can keep *the budget (500)*"."""
        return " and ".join(self.stated)

    @property
    def lifted(self) -> dict[str, None]:
        """The changes that take it out of the way of a plan. Empty if it is not in the way."""
        return {name: None for name in self.arguments if getattr(self, name) is not None}

    def imposed(self, model: Model) -> Model:
        """The model, with whatever fields the compiled loops read this rule from."""
        return model

    @abstractmethod
    def binds(self, model: Model) -> bool:
        """Whether an algorithm must support it to be given this model."""

    @abstractmethod
    def holds(self, model: Model, sites: Ints, assignments: Ints) -> bool:
        """Whether this plan keeps it."""

    @abstractmethod
    def rows(self, model: Model, pairs: Pairs) -> Iterable[Row | Knapsack]:
        """Its rows in an integer program whose first variables are the sites. The rest make these pairs."""

    def precheck(self, model: Model, dimensions: Dimensions) -> None:  # noqa: B027
        """Raise InfeasibleError for a conflict that shows without a search."""

    @abstractmethod
    def loosened(self, trials: Trials) -> list[Change]:
        """The least changes to it that give a plan; none if it is not to blame."""
