"""What was noted as the inputs were read or generated."""

from collections.abc import Iterable
from typing import Protocol

from planner.network.network import Network
from planner.network.travel import Travel
from planner.notes import Remark, SpeedNote
from planner.study.layers import Layer
from planner.study.matrix import DistanceMatrix


class Inputs(Protocol):
    """A study, or a distance table with what it was measured from."""

    @property
    def network(self) -> Network | None: ...
    @property
    def matrix(self) -> DistanceMatrix | None: ...
    @property
    def demand(self) -> Layer: ...
    @property
    def sites(self) -> Layer: ...


def input_notes(inputs: Inputs, travel: Travel, more: Iterable[str] = ()) -> list[str]:
    """The notes of each input and then ``more``, each once. Nothing is measured."""
    parts = (inputs.network, inputs.matrix, inputs.demand, inputs.sites)
    notes = dict.fromkeys([*(note for part in parts if part is not None for note in part.notes), *more])
    on_speeds = str if travel.metric == "time" else Remark
    return [on_speeds(note) if isinstance(note, SpeedNote) else note for note in notes]
