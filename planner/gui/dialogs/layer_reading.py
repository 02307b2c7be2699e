"""The import dialog's background work: read a file, and check it against the study."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from planner.errors import InputError
from planner.files.layers.locator import Locator
from planner.files.matrix.later_layers import with_layer
from planner.files.read_options import ReadOptions
from planner.notes import Remark, caveats
from planner.study.inbound import require_rows
from planner.study.placement import check_on_network
from planner.study.routing import at_named_nodes, snaps_for
from planner.study.study import Study
from planner.study.suppliers import Suppliers

if TYPE_CHECKING:
    from planner.files.layers.preview import Preview

Role = Literal["demand", "sites", "suppliers"]


def _column_of_known_ids(study: Study, role: Role, found: "Preview") -> str | None:
    """The column that names rows as the distance table or backbone does, where the guessed one does not."""
    if study.matrix is not None:
        known = set(study.matrix.site_ids if role == "sites" else study.matrix.demand_ids)
    elif study.network is not None and found.layer is not None and not found.layer.located.any():
        known = set(study.network.node_names)
    else:
        return None
    if found.layer is not None and known.issuperset(found.layer.ids):
        return None
    columns = zip(found.header, zip(*found.rows, strict=True), strict=False)
    return next((name for name, cells in columns if len(known.intersection(cells)) == len(cells)), None)


def read_layer(
    study: Study, path: Path, role: Role, options: ReadOptions, adds: bool, locator: Locator
) -> "Preview":
    from planner.files.layers.preview import preview

    network = study.network
    goes_by_id = study.matrix is not None or (network is not None and network.kind == "backbone")
    read = partial(preview, path, role, locator=locator, any_quantity=True)
    found = read(options, need_places=not goes_by_id)
    if options.id_column is None and (matching := _column_of_known_ids(study, role, found)):
        found = read(replace(options, id_column=matching), need_places=False)
        source = "the backbone's nodes" if network else "the distance table"
        note = Remark(f"column {matching!r} was taken as the id, since it matches {source}.")
        found = replace(found, notes=(note, *found.notes))
    if (layer := found.layer) is None:
        return found
    layer = at_named_nodes(layer, network, study.scenario.travel)
    found = replace(found, layer=layer)
    try:
        if network is not None and layer.located.all():
            snaps = snaps_for(network, study.scenario.travel, layer)
            check_on_network(layer, snaps.attached, snaps.metres, network)
        if study.matrix is not None and (matrix := with_layer(study, role, layer).matrix) is not None:
            matches = (note for note in caveats(matrix.notes) if note not in study.matrix.notes)
            found = replace(found, notes=(*matches, *found.notes))
            if isinstance(layer, Suppliers):
                require_rows(layer, matrix)
            matrix.between(*(((), layer.ids) if role == "sites" else (layer.ids, ())))
    except InputError as error:
        # Only a warning: the user may be about to change the network or the table too.
        found = replace(found, notes=(str(error), *found.notes))
    try:
        return replace(found, layer=getattr(study, role).joined(layer)) if adds else found
    except InputError as error:
        return replace(found, layer=None, error=str(error))
