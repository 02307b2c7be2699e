"""What the readers make of a layer of lines or a table, for a user to check and correct."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from planner.errors import InputError
from planner.files.networks.kinds import is_table_file
from planner.files.networks.link_tables import open_links
from planner.files.networks.table_reader import TableReader
from planner.network.kinds import whole_dataset
from planner.network.lines.files import LayerChoiceError, read_layer
from planner.network.lines.options import checked
from planner.network.lines.preview import LinePreview, preview_of
from planner.network.lines.read import LineReader
from planner.progress import Monitor


def preview_network(
    path: Path, cost_attribute: str | None, options: Mapping[str, Any], monitor: Monitor
) -> LinePreview:
    path, given = whole_dataset(path), checked(options)
    try:
        if is_table_file(path):
            return TableReader(open_links(path, given), cost_attribute, given).preview(monitor)
        notes: list[str] = []
        return preview_of(
            LineReader(read_layer(path, given.get("layer"), notes), path.name, given, notes), monitor
        )
    except LayerChoiceError as error:
        return LinePreview(error.names, given.get("layer"), error=str(error))
    except InputError as error:
        return LinePreview(error=str(error))
