"""The parts of a QGIS layer style (.qml), as XML."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, SubElement

Options = Mapping[str, "str | Options"]


@dataclass(frozen=True)
class Look:
    """One layer of a symbol."""

    options: Mapping[str, str]
    expressions: Mapping[str, str] = field(default_factory=dict)
    """The properties that QGIS works out for each feature."""


@dataclass(frozen=True)
class Category:
    """A row of the legend. One with an empty value draws every feature that no other does."""

    value: str
    label: str
    looks: Sequence[Look]
    opacity: float = 1.0
    is_ticked: bool = True


def quoted(text: str) -> str:
    """The text as a literal of an expression."""
    return "'" + text.replace("\\", "\\\\").replace("'", "''") + "'"


def add_renderer(root: Element, kind: str, by: str, categories: Sequence[Category], order: str = "") -> None:
    """``kind`` is marker, line or fill. Features with the greatest ``order`` are drawn on top."""
    renderer = SubElement(root, "renderer-v2", type="categorizedSymbol", attr=by)
    listed, symbols = SubElement(renderer, "categories"), SubElement(renderer, "symbols")
    for number, one in enumerate(categories):
        is_ticked = str(one.is_ticked).lower()
        SubElement(listed, "category", value=one.value, label=one.label, symbol=str(number), render=is_ticked)
        symbol = SubElement(symbols, "symbol", type=kind, name=str(number), alpha=f"{one.opacity:g}")
        for look in one.looks:
            layer = SubElement(symbol, "layer", {"class": f"Simple{kind.title()}", "enabled": "1"})
            _add_options(layer, look.options)
            if look.expressions:
                properties = {
                    name: {"active": "true", "type": "3", "expression": expression}
                    for name, expression in look.expressions.items()
                }
                defined = SubElement(layer, "data_defined_properties")
                _add_options(defined, {"type": "collection", "properties": properties})
    if order:
        renderer.set("enableorderby", "1")
        SubElement(SubElement(renderer, "orderby"), "orderByClause", asc="1", nullsFirst="1").text = order


def add_labels(root: Element, expression: str, colour: str, *, is_bold: bool = True) -> None:
    root.attrib |= {"labelsEnabled": "1", "styleCategories": f"{root.attrib['styleCategories']}|Labeling"}
    settings = SubElement(SubElement(root, "labeling", type="simple"), "settings")
    font = {"fontSize": "9", "fontWeight": "75" if is_bold else "50", "textColor": colour}
    style = SubElement(settings, "text-style", font, fieldName=expression, isExpression="1")
    SubElement(style, "text-buffer", bufferDraw="1", bufferSize="0.8", bufferColor="255,255,255,255")
    SubElement(settings, "text-format", autoWrapLength="28", useMaxLineLengthForAutoWrap="1")
    SubElement(settings, "placement", placement="0", dist="3", distUnits="MM", priority="10")
    SubElement(settings, "rendering", drawLabels="1", obstacle="0")


def _add_options(parent: Element, options: Options, **attributes: str) -> None:
    group = SubElement(parent, "Option", attributes, type="Map")
    for name, value in options.items():
        if isinstance(value, str):
            SubElement(group, "Option", type="QString", name=name, value=value)
        else:
            _add_options(group, value, name=name)
