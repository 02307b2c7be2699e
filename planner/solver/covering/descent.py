"""The fewest sites and the least radius: ask for a cover a little better than the last, with rising work."""

import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.covering.base import WARM_EFFORT
from planner.solver.covering.critical_points import CoverSearch
from planner.solver.model import FAR

# The work of a try at each stage: so much for each entry of the cover sets, up to a limit.
STAGES = ((50, 2e7), (2000, 1e8), (50_000, 6e8))
# A stage ends after so many times the last limit, however it gains. The first makes most of the gain.
FIRST_STAGE_TRIES, STAGE_TRIES = 15, 3
# A proof gets this share of the last limit.
PROOF_SHARE = 0.3
# The radius is first lowered by this share. The step doubles on a success, and below the least it is none.
FIRST_STEP, LEAST_STEP = 0.2, 0.0005
# The bound on the radius is bisected down to this share of its gap.
BOUND_PRECISION = 0.05


def lower_count(search: CoverSearch, start: Ints) -> None:
    """Minimise the number of open sites."""
    state, model = search.state, search.state.model
    state.prove(model.least)
    for stage in _stages(search, lambda: search.nearly_covers(start, model.limits)):
        step, last_work = 0 if stage.number else len(search.sites) // 10, state.work + stage.total
        while not state.settled and state.work < last_work:
            count = max(_next_count(search) - step, int(state.bound))
            if not search.find(model.limits, count, stage.work):
                if not step:
                    break
                step //= 2
        if not state.settled:
            target = _next_count(search) + 1
            least = search.least_count(model.limits, target)
            state.prove(math.inf if least > model.most else math.ceil(least))
        while not state.settled and stage.proof_work:
            count = _next_count(search)
            tried = search.settle(model.limits, count, stage.proof_work)
            if tried.refuted:
                state.prove(state.value)
            elif not tried.found:
                break
        if state.settled:
            return


def _next_count(search: CoverSearch) -> int:
    return int(min(search.state.value - 1, search.state.model.most))


class RadiusSearch:
    """Minimises the greatest distance. ``floor`` is proven, and ``ceiling`` is that of the best plan."""

    def __init__(self, search: CoverSearch, floor: float) -> None:
        self._search, self.floor = search, floor
        self.ceiling = search.radius() if search.state.found else math.inf

    def lower(self, start: Ints) -> None:
        search, state = self._search, self._search.state
        for stage in _stages(search, lambda: search.nearly_covers(start, self._limits(self.ceiling))):
            self._descend(stage)
            while self.floor < self.ceiling and stage.proof_work:
                tried = search.settle(self._limits(self.ceiling), state.model.most, stage.proof_work)
                if tried.refuted:
                    self.floor = self.ceiling
                elif tried.found:
                    self.ceiling = search.radius()
                    self._descend(stage)
                else:
                    break
            if self.floor >= self.ceiling:
                state.prove(state.value)
                return
            if stage.number == 1 and state.found:
                self._raise_floor()

    def _limits(self, radius: float) -> Floats:
        """For a plan whose radius is less than this."""
        return np.minimum(self._search.state.model.limits, min(np.nextafter(radius, 0), FAR))

    def _descend(self, stage: "_Stage") -> None:
        search, state = self._search, self._search.state
        step, last_work = 0.0 if stage.number else FIRST_STEP, state.work + stage.total
        while self.floor < self.ceiling and state.work < last_work:
            step *= state.found
            radius = min(max(self.ceiling * (1 - step), np.nextafter(self.floor, np.inf)), self.ceiling)
            # A long step is a gamble, and gets less work. Half of it will do for the other points.
            work, halfway = stage.work / (4 if step else 1), self._limits((radius + self.ceiling) / 2)
            if search.find(self._limits(radius), state.model.most, work, halfway):
                self.ceiling = search.radius()
                step = min(max(2 * step, LEAST_STEP), FIRST_STEP) if stage.number or not step else step
            elif step:
                step = step / 4 if step > 4 * LEAST_STEP else 0.0
            else:
                return

    def _raise_floor(self) -> None:
        """Bisect for the greatest radius at which the relaxation needs more sites than may open."""
        search, count = self._search, self._search.state.model.most
        radii = search.distances_up_to(self.ceiling)
        radii = radii[radii > self.floor]
        while len(radii) and radii[-1] - self.floor > BOUND_PRECISION * (self.ceiling - self.floor):
            # The relaxation is seldom far out, so the first try is near the top.
            middle = min(
                int(np.searchsorted(radii, max(0.85 * radii[-1], (self.floor + radii[-1]) / 2))),
                len(radii) - 1,
            )
            if search.least_count(self._limits(radii[middle]), count + 1) > count:
                self.floor, radii = float(radii[middle]), radii[middle + 1 :]
            else:
                radii = radii[:middle]


class _Stage:
    def __init__(self, search: CoverSearch, number: int, effort: float) -> None:
        self._search, self.number = search, number
        options, last = search.state.options, len(STAGES) - 1
        scale = effort * options.effort * 2.0 ** max(0, number - last)
        self._per_entry, self._most = (scale * each for each in STAGES[min(number, last)])
        self.total = (STAGE_TRIES if number else FIRST_STAGE_TRIES) * scale * STAGES[-1][1]
        # After the first stage the plan is still too rough to be worth a try at a proof.
        self.proof_work = PROOF_SHARE * scale * STAGES[-1][1] if number else 0.0
        if options.exact and number >= last:
            self.proof_work = math.inf

    @property
    def work(self) -> float:
        return min(self._per_entry * (self._search.entries + 1000), self._most)


def _stages(search: CoverSearch, is_warm: Callable[[], bool]) -> Iterator[_Stage]:
    """With a time limit they go on, each with twice the work."""
    options = search.state.options
    yield _Stage(search, 0, 1.0)
    effort = WARM_EFFORT if is_warm() else 1.0
    for number in itertools.count(1) if options.patient and not options.exact else range(1, len(STAGES)):
        search.state.checkpoint()
        yield _Stage(search, number, effort if number > 1 else 1.0)
