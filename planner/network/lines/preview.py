"""What the reader makes of a layer of lines, for a user to check and correct."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from planner.errors import InputError
from planner.network.lines import speeds
from planner.network.lines.columns import MOST_CODES
from planner.network.lines.files import LayerChoiceError
from planner.network.lines.options import checked
from planner.network.lines.read import LineReader
from planner.network.lines.roles import MEANINGS_OF, given_codes
from planner.progress import Monitor


class LinePreview(NamedTuple):
    """As much as could be read."""

    layers: Sequence[str]
    layer: str | None
    header: Sequence[str]
    columns: Mapping[str, str]
    """The heading for each role that has a column."""
    codes: Mapping[str, Mapping[str, str | None]]
    """For each role with codes, what they mean; None where that is not known."""
    speed_unit: str | None
    notes: Sequence[str]
    error: str


def preview_lines(path: Path, options: Mapping[str, Any], monitor: Monitor) -> LinePreview:
    reader, problem = LineReader(path, checked(options)), ""
    try:
        reader.roads(monitor)
    except LayerChoiceError as error:
        return LinePreview(error.names, None, (), {}, {}, None, (), str(error))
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
