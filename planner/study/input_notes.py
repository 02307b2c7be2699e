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
    on_speeds = str if travel.needs_times else Remark
    read = [on_speeds(note) if isinstance(note, SpeedNote) else note for note in notes]
    return read + _travel_notes(inputs.network, travel) + _straight_line_notes(inputs, travel)


def _straight_line_notes(inputs: Inputs, travel: Travel) -> list[str]:
    if inputs.network is not None or inputs.matrix is not None:
        unused = ["detour"] * (travel.detour != 1) + ["average speed"] * (travel.average_speed is not None)
        return [f"The {name} is not applied: it is only for straight lines." for name in unused]
    if travel.metric == "time" and travel.detour == 1:
        return ["The times are along straight lines, and roads are longer. Give a detour (--detour)."]
    if travel.metric != "time" and travel.average_speed is not None:
        return [
            f"The average speed is not applied, so distances and cutoffs are in {travel.unit}. "
            "To measure times, choose time for --metric."
        ]
    return []


def _travel_notes(network: Network | None, travel: Travel) -> list[str]:
    """Settings that do less than they seem to."""
    notes = []
    if network is not None and network.predates_restrictions:
        notes.append(
            "These roads were saved without turn restrictions, bollards, gates, signals or truck limits. "
            "To obey those, reload the roads with --roads or --place, and turn off --ignore-restrictions."
        )
    if travel.profile != "truck" and (travel.truck_height or travel.truck_weight):
        notes.append(
            "The truck's height and weight are not applied. To apply them, choose truck for --profile."
        )
    if travel.speed_factor != 1 and travel.metric != "time":
        notes.append(
            Remark("The speed factor changes no distance. To see its effect, choose time for --metric.")
        )
    return notes
