"""What a reader makes of the columns of a layer of lines or an edge list."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from planner.errors import InputError
from planner.network.lines import speeds
from planner.network.lines.columns import MOST_CODES, Column
from planner.network.lines.files import Layer
from planner.network.lines.roles import MEANINGS_OF, given_codes
from planner.progress import Monitor


class LinePreview(NamedTuple):
    """As much as could be read."""

    layers: Sequence[str] = ()
    layer: str | None = None
    header: Sequence[str] = ()
    columns: Mapping[str, str] = {}
    """The heading for each role that has a column."""
    codes: Mapping[str, Mapping[str, str | None]] = {}
    """For each role with codes, what they mean; None where that is not known."""
    speed_unit: str | None = None
    notes: Sequence[str] = ()
    error: str = ""
    link_costs: Sequence[str] = ()
    """For a table, the choices for ``cost_attribute``."""
    is_edge_list: bool = False


class Reader(Protocol):
    layer: Layer
    options: Mapping[str, Any]
    notes: list[str]
    chosen: dict[str, Column]

    def roads(self, monitor: Monitor) -> object: ...


def preview_of(reader: Reader, monitor: Monitor) -> LinePreview:
    problem = ""
    try:
        reader.roads(monitor)
    except InputError as error:
        problem = str(error)
    chosen, layer = reader.chosen, reader.layer
    codes = {
        role: dict(sorted(meanings(chosen[role], given_codes(role, reader.options)).items()))
        for role, meanings in MEANINGS_OF.items()
        if role in chosen and len(chosen[role].found) <= MOST_CODES
    }
    return LinePreview(
        layer.names,
        layer.name,
        [column.heading for column in layer.columns],
        {role: column.heading for role, column in chosen.items()},
        codes,
        speeds.unit_of(chosen["speed"]) if "speed" in chosen else None,
        reader.notes,
        problem,
    )
