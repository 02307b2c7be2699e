"""QGIS layer styles (.qml) for the sites, demand, links, and service areas."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from planner.colours import blend
from planner.files.escaping import full_credit, xml_safe
from planner.files.export.about import WRITTEN_BY
from planner.files.export.tables import AREA_TABLES, PlanTable
from planner.study.result import Result, rank_name
from planner.study.sites import PLACE_COLUMN

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442")
OPEN_COLOUR, CLOSED_COLOUR, PRIMARY_COLOUR, BACKUP_COLOUR = "#d55e00", "#999999", "#0072b2", "#e69f00"
_BAND_RAMPS = {1: ("#0b6b70", "#8fd3d0"), 2: ("#54278f", "#bcb0dc")}

_Categories = list[tuple[str, str, Mapping[str, str]]]


def site_colours(result: Result) -> dict[str, str]:
    """From west to east, so that neighbours mostly differ."""
    in_order = sorted(result.plan.open_sites.tolist(), key=lambda site: result.sites.lonlat[site, 0])
    return {result.sites.ids[site]: _PALETTE[at % len(_PALETTE)] for at, site in enumerate(in_order)}


def qgis_style(result: Result, table: PlanTable) -> str:
    is_area = table.name in AREA_TABLES
    field, categories = _area_categories(result, table) if is_area else _categories(result, table.name)
    kind = {"links": "line", "streets": "line", "areas": "fill"}.get(table.name, "marker")
    root = Element("qgis", version="3.28.0", styleCategories="Symbology|Rendering|Metadata")
    renderer = SubElement(root, "renderer-v2", type="categorizedSymbol", attr=field)
    listed, symbols = SubElement(renderer, "categories"), SubElement(renderer, "symbols")
    for number, (value, label, look) in enumerate(categories):
        # Rank 2 would hide rank 1, so it waits to be ticked.
        shown = "false" if is_area and value.startswith("2") else "true"
        SubElement(listed, "category", value=value, label=label, symbol=str(number), render=shown)
        symbol = SubElement(symbols, "symbol", type=kind, name=str(number), alpha="1")
        layer = SubElement(symbol, "layer", {"class": f"Simple{kind.title()}", "enabled": "1"})
        options = SubElement(layer, "Option", type="Map")
        for name, setting in look.items():
            SubElement(options, "Option", type="QString", name=name, value=setting)
    if table.name == "sites" and any(result.sites.places):
        _label_open_sites(root)
    if table.name == "areas":
        SubElement(root, "layerOpacity").text = "0.55"
    if result.credit:
        SubElement(SubElement(root, "resourceMetadata"), "rights").text = full_credit(result.credit)
    indent(root)
    return f"<!-- {WRITTEN_BY} -->\n{xml_safe(tostring(root, encoding='unicode'))}\n"


def _label_open_sites(root: Element) -> None:
    root.attrib |= {"labelsEnabled": "1", "styleCategories": f"{root.attrib['styleCategories']}|Labeling"}
    settings = SubElement(SubElement(root, "labeling", type="simple"), "settings")
    text = f'''if("open" = 1, coalesce(nullif("{PLACE_COLUMN}", ''), "id"), NULL)'''
    style = SubElement(settings, "text-style", fieldName=text, isExpression="1", fontSize="9")
    SubElement(style, "text-buffer", bufferDraw="1", bufferSize="0.8", bufferColor="255,255,255,255")
    SubElement(settings, "placement", placement="0", dist="2.5", distUnits="MM")


def _categories(result: Result, table: str) -> tuple[str, _Categories]:
    if table == "sites":
        return "open", [
            ("1", "Open site", _marker("square", OPEN_COLOUR, "4")),
            ("0", "Other site", _marker("square", CLOSED_COLOUR, "1.8")),
        ]
    if table == "demand":
        colours = site_colours(result)
        served: _Categories = [
            (site, label, _marker("circle", colours[site], "1.8"))
            for site, label in zip(colours, result.sites.labels_of(colours), strict=True)
        ]
        return "primary", [*served, ("", "Not served", _marker("triangle", "#000000", "2.4"))]
    primary = {"line_color": PRIMARY_COLOUR, "line_width": "0.26", "line_style": "solid"}
    backup = {"line_color": BACKUP_COLOUR, "line_width": "0.16", "line_style": "dash"}
    ranks = range(1, result.distances.shape[1] + 1)
    return "rank", [(str(rank), rank_name(rank), primary if rank == 1 else backup) for rank in ranks]


def band_colours(table: PlanTable) -> dict[tuple[int, float], str]:
    """By rank and limit, for a table of service areas: the nearer, the darker."""
    bands = sorted({(int(str(row[1])), float(str(row[2]))) for row in table.rows()})
    limits = sorted({limit for _, limit in bands})
    shares = {limit: at / max(1, len(limits) - 1) for at, limit in enumerate(limits)}
    return {(rank, limit): blend(*_BAND_RAMPS[rank], shares[limit]) for rank, limit in bands}


def _area_categories(result: Result, table: PlanTable) -> tuple[str, _Categories]:
    categories: _Categories = []
    for (rank, limit), colour in band_colours(table).items():
        look = {"line_color": colour, "line_width": "0.3"}
        if table.name == "areas":
            look = {"color": colour, "outline_color": "#ffffff", "outline_width": "0.1"}
        label = f"Within {result.in_unit(limit)} of {'a site' if rank == 1 else 'two sites'}"
        categories.append((f"{rank} {round(limit * 1e6)}", label, look))
    # Whole numbers, since QGIS may write a decimal otherwise than Python does.
    return """"rank" || ' ' || to_int(round("limit" * 1000000))""", categories


def _marker(shape: str, colour: str, millimetres: str) -> dict[str, str]:
    return {"name": shape, "color": colour, "outline_color": "#ffffff", "size": millimetres}
