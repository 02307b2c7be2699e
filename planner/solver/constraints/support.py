"""Each algorithm lists the constraints that it supports, and is given no others."""

from dataclasses import dataclass

from planner.errors import SolverError
from planner.solver.constraints.base import Constraint
from planner.solver.model import Model
from planner.wording import listing


@dataclass
class Support:
    """An algorithm's list. Required and forbidden sites, handling costs and unreachable pairs are implied."""

    algorithm: str
    constraints: tuple[type[Constraint], ...]

    def covers(self, model: Model) -> bool:
        return not self._lacking(model)

    def require(self, model: Model) -> None:
        """Called where the algorithm starts, so that a caller's slip cannot end in a false proof."""
        if lacking := self._lacking(model):
            raise SolverError(
                f"The {self.algorithm} was given a rule that it does not support ({listing(lacking)}). "
                "Please report this, and try another method."
            )

    def _lacking(self, model: Model) -> list[str]:
        return [type(rule).__name__ for rule in model.binding if type(rule) not in self.constraints]
