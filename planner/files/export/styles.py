"""QGIS layer styles (.qml) for the sites, demand and links."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from planner.files.escaping import full_credit, xml_safe
from planner.files.export.about import WRITTEN_BY
from planner.study.result import Result, rank_name

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442")
OPEN_COLOUR, CLOSED_COLOUR, PRIMARY_COLOUR, BACKUP_COLOUR = "#d55e00", "#999999", "#0072b2", "#e69f00"

_Categories = list[tuple[str, str, Mapping[str, str]]]


def site_colours(result: Result) -> dict[str, str]:
    """From west to east, so that neighbours mostly differ."""
    in_order = sorted(result.plan.open_sites.tolist(), key=lambda site: result.sites.lonlat[site, 0])
    return {result.sites.ids[site]: _PALETTE[at % len(_PALETTE)] for at, site in enumerate(in_order)}


def qgis_style(result: Result, table: str) -> str:
    field, categories = _categories(result, table)
    kind = "line" if table == "links" else "marker"
    root = Element("qgis", version="3.28.0", styleCategories="Symbology|Metadata")
    renderer = SubElement(root, "renderer-v2", type="categorizedSymbol", attr=field)
    listed, symbols = SubElement(renderer, "categories"), SubElement(renderer, "symbols")
    for number, (value, label, look) in enumerate(categories):
        SubElement(listed, "category", value=value, label=label, symbol=str(number), render="true")
        symbol = SubElement(symbols, "symbol", type=kind, name=str(number), alpha="1")
        layer = SubElement(symbol, "layer", {"class": f"Simple{kind.title()}", "enabled": "1"})
        options = SubElement(layer, "Option", type="Map")
        for name, setting in look.items():
            SubElement(options, "Option", type="QString", name=name, value=setting)
    if result.credit:
        SubElement(SubElement(root, "resourceMetadata"), "rights").text = full_credit(result.credit)
    indent(root)
    return f"<!-- {WRITTEN_BY} -->\n{xml_safe(tostring(root, encoding='unicode'))}\n"


def _categories(result: Result, table: str) -> tuple[str, _Categories]:
    if table == "sites":
        return "open", [
            ("1", "Open site", _marker("square", OPEN_COLOUR, "4")),
            ("0", "Other site", _marker("square", CLOSED_COLOUR, "1.8")),
        ]
    if table == "demand":
        served: _Categories = [
            (site, site, _marker("circle", colour, "1.8")) for site, colour in site_colours(result).items()
        ]
        return "primary", [*served, ("", "Not served", _marker("triangle", "#000000", "2.4"))]
    primary = {"line_color": PRIMARY_COLOUR, "line_width": "0.26", "line_style": "solid"}
    backup = {"line_color": BACKUP_COLOUR, "line_width": "0.16", "line_style": "dash"}
    ranks = range(1, result.distances.shape[1] + 1)
    return "rank", [(str(rank), rank_name(rank), primary if rank == 1 else backup) for rank in ranks]


def _marker(shape: str, colour: str, millimetres: str) -> dict[str, str]:
    return {"name": shape, "color": colour, "outline_color": "#ffffff", "size": millimetres}
