"""The name that a map writes beside a point or site."""

import re
from weakref import WeakKeyDictionary

from planner.study.layers import Cell, Layer

NAME_COLUMNS = ("name", "label", "title")
# Under such a heading, cells that all differ are names too.
KIND_OF_SITE = re.compile(
    "(?:(?:ambulance|fire|police)[ _]?)?(?:station|cache|hub|dc|plant|base|branch|hospital|clinic|school|site"
    "|candidate|facility|warehouse|depot)(?:[ _]?name)?"
)
_columns: WeakKeyDictionary[Layer, list[tuple[Cell, ...]]] = WeakKeyDictionary()


def shown_name(layer: Layer, position: int) -> str:
    """From the user's column of names if there is one, else the row's label."""
    return own_name(layer, position) or layer.labels[position]


def own_name(layer: Layer, position: int) -> str:
    if layer not in _columns:
        _columns[layer] = _name_columns(layer)
    names = (cells[position] for cells in _columns[layer])
    return next((name for name in names if isinstance(name, str) and name.strip()), "")


def _name_columns(layer: Layer) -> list[tuple[Cell, ...]]:
    columns = [(key.casefold(), cells) for key, cells in layer.columns.items()]
    # A demand point's column "Depot" says who serves it.
    kinds = [cells for key, cells in columns if layer.NOUN == "site" and KIND_OF_SITE.fullmatch(key)]
    return [cells for key, cells in columns if key in NAME_COLUMNS] + list(filter(_all_differ, kinds))


def _all_differ(cells: tuple[Cell, ...]) -> bool:
    said = list(filter(None, cells))
    return len(set(said)) == len(said) > 1
