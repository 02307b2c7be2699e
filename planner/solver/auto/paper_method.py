"""The step that runs the paper's greedy method too, so that ``auto`` is no worse than its factor."""

from dataclasses import replace

from planner.solver import parameters
from planner.solver.approximation.methods import APPROXIMATION, run_method
from planner.solver.model import Model
from planner.solver.state import SearchState


def try_paper_method(state: SearchState, model: Model) -> None:
    """``model`` is the one from before any site was fixed."""
    small = model.distances.size <= parameters.PAPER_PAIRS
    if state.settled or not (small and model.weights.any() and APPROXIMATION.covers(model)):
        return
    with state.phase("The paper's greedy method"):
        state.begin("Trying another plan")
        quiet = replace(state.options, monitor=replace(state.options.monitor, progress=None))
        greedy = run_method(model, quiet, "greedy", parameters.PAPER_WORK)
        state.offer(greedy.sites)
        state.prove(model.sharpened(greedy.bound))
        state.checkpoint()
