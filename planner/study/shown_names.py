"""The name that a map writes beside a point or site."""

from planner.study.layers import Layer

NAME_COLUMNS = ("name", "label", "title")


def shown_name(layer: Layer, position: int) -> str:
    """From the user's column of names if there is one, else the row's label."""
    return own_name(layer, position) or layer.labels[position]


def own_name(layer: Layer, position: int) -> str:
    names = (cells[position] for key, cells in layer.columns.items() if key.casefold() in NAME_COLUMNS)
    return next((name for name in names if isinstance(name, str) and name.strip()), "")
