"""The resilience analyses computed so far, which the Resilience panel shows and the report reuses."""

from dataclasses import dataclass, field, replace

from planner.analysis.price_of_resilience import Price
from planner.analysis.sweeps import Curve
from planner.study.result import Result
from planner.study.study import Study


@dataclass
class Sweep:
    """The latest curve of one kind, and the study that it was computed from."""

    study: Study | None = None
    curve: Curve | None = None

    def has_inputs_of(self, other: Study | Result) -> bool:
        return self.study is not None and self.study.inputs == other.inputs

    def has_settings_of(self, study: Study) -> bool:
        """Whether the scenario that it came from is as it was. A sweep sets the number of sites itself."""
        if self.study is None:
            return False
        then = self.study.scenario
        now = next((one for one in study.scenarios if one.name == then.name), then)
        counts = {name: getattr(then, name) for name in ("site_count", "min_sites", "max_sites")}
        return then.asks_the_same(replace(now, **counts))

    def is_about(self, result: Result) -> bool:
        return self.has_inputs_of(result) and bool(
            self.study and self.study.scenario.asks_the_same(result.scenario)
        )


@dataclass
class ResilienceResults:
    """The latest price of resilience, and the sweeps over backups, the number of sites and added sites."""

    price: Price | None = None
    backups: Sweep = field(default_factory=Sweep)
    counts: Sweep = field(default_factory=Sweep)
    additions: Sweep = field(default_factory=Sweep)

    def price_for(self, result: Result) -> Price | None:
        """The price of this plan, if it has been computed."""
        return self.price if self.price is not None and self.price.plan.result is result else None

    def curves_for(self, result: Result) -> list[Curve]:
        """The curves that were computed from this plan's data and settings."""
        sweeps = (self.additions, self.backups, self.counts)
        return [one.curve for one in sweeps if one.curve and one.is_about(result)]
