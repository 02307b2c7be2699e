"""QGIS layer styles (.qml) in the window's colours: each site has one, and so has all that it serves."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from planner.analysis.site_hues import site_hues
from planner.analysis.today import site_changes
from planner.colours import ALARM, INK, SITE_COLOURS, SOFT_INK, blend
from planner.files.escaping import full_credit, xml_safe
from planner.files.export.about import WRITTEN_BY
from planner.files.export.qml import Category, Look, add_labels, add_renderer, quoted
from planner.files.export.tables import PlanTable
from planner.study.result import Result, rank_name
from planner.study.shown_names import shown_name

WHITE = "#ffffff"
MOST_BACKUP_LINKS = 250
"""More of them would hide the map, so they wait to be ticked."""
_BAND_RAMPS = {1: ("#0b6b70", "#8fd3d0"), 2: ("#54278f", "#bcb0dc")}


def site_colours(result: Result) -> dict[str, str]:
    """By the id of each open site."""
    hues = site_hues(result)[result.plan.open_sites]
    return {site: SITE_COLOURS[hue] for site, hue in zip(result.open_ids, hues, strict=True)}


def band_colours(table: PlanTable) -> dict[tuple[int, float], str]:
    """By rank and limit, for a table of service areas: the nearer, the darker."""
    return {band: blend(*_BAND_RAMPS[band[0]], share) for band, share in _bands(table).items()}


def qgis_style(result: Result, table: PlanTable) -> str:
    root = Element("qgis", version="3.22.0", styleCategories="Symbology|Rendering|Metadata")
    if table.name == "sites":
        _style_sites(root, result)
    elif table.name == "demand":
        _style_demand(root, result)
    elif table.name == "links":
        _style_links(root, result)
    elif table.name == "suppliers":
        add_renderer(root, "marker", "id", [Category("", "Supplier", [_marker("diamond", INK, 5.1)])])
        add_labels(root, '"map_label"', SOFT_INK, is_bold=False)
    elif table.name == "inbound":
        leg = Look({"line_color": INK, "line_width": "0.6", "line_style": "dash"})
        add_renderer(root, "line", "supplier", [Category("", "From the supplier", [leg], 0.7)])
    else:
        _style_areas(root, result, table)
    if result.credit:
        SubElement(SubElement(root, "resourceMetadata"), "rights").text = full_credit(result.credit)
    indent(root)
    return f"<!-- {WRITTEN_BY} -->\n{xml_safe(tostring(root, encoding='unicode'))}\n"


def _style_sites(root: Element, result: Result) -> None:
    sites, colours, changes = result.sites, site_colours(result), site_changes(result)
    categories = []
    for site, change in enumerate(changes):
        if result.is_open[site]:
            glyph = _glyph("cross", WHITE) if change == "new" else _marker("circle", WHITE, 1.1)
            looks = [
                _marker("square", INK, 4.9, INK),
                _marker("square", colours[sites.ids[site]], 4.4),
                glyph,
            ]
        elif change:
            looks = [_marker("square", WHITE, 4.4, ALARM, 0.5), _glyph("line", ALARM, angle=90)]
        else:
            continue
        label = shown_name(sites, site) + (f" ({change})" if change else "")
        categories.append(Category(sites.ids[site], label, looks))
    categories.append(Category("", "Candidate site", [_marker("square", WHITE, 1.8, SOFT_INK)]))
    is_named, name = '"open" = 1', '"map_label"'
    if any(changes):
        is_named = f"""{is_named} OR "change" = 'closed'"""
        name += """ || if("change" = 'kept', '', ' (' || "change" || ')')"""
    add_renderer(root, "marker", "id", categories, order=f"if({is_named}, 1, 0)")
    add_labels(root, f"if({is_named}, {name}, NULL)", INK)


def _style_demand(root: Element, result: Result) -> None:
    demand, colours = result.demand.demand, site_colours(result)
    size = float(np.clip(60 / np.sqrt(len(demand)), 0.7, 2.2))
    # Area follows demand, within limits.
    by_demand = {"size": f'{size:.2f} * sqrt(clamp(0.35, "demand" / {float(demand.mean()) or 1!r}, 4))'}
    categories = [
        Category(
            site,
            shown_name(result.sites, position),
            [Look(_marker("circle", colours[site], size, rim_width=size / 15).options, by_demand)],
        )
        for site, position in zip(colours, result.plan.open_sites, strict=True)
    ]
    categories.append(Category("", "Not served", [_marker("triangle", ALARM, 2.8)]))
    add_renderer(root, "marker", "primary", categories, order='-"demand"')


def _style_links(root: Element, result: Result) -> None:
    by_site, categories = {"outlineColor": _colour_of_site(result)}, []
    for rank, count in enumerate((result.plan.assignments >= 0).sum(axis=0), start=1):
        style = {1: "solid", 2: "dash"}.get(rank, "dot")
        line = {"line_color": SOFT_INK, "line_width": "0.26" if rank == 1 else "0.16", "line_style": style}
        is_few = bool(count <= MOST_BACKUP_LINKS)
        opacity = (0.8 if rank == 1 else 0.45) * (1 if is_few else 0.5)
        categories.append(
            Category(str(rank), rank_name(rank), [Look(line, by_site)], opacity, rank == 1 or is_few)
        )
    add_renderer(root, "line", "rank", categories)


def _style_areas(root: Element, result: Result, table: PlanTable) -> None:
    is_fill, colour, categories = table.name == "areas", _colour_of_site(result), []
    for (rank, limit), share in _bands(table).items():
        pale = 0.3 + 0.4 * share if is_fill else 0.5 * share
        shade, grey = f"color_mix_rgb({colour}, '{WHITE}', {pale:.2f})", blend(SOFT_INK, WHITE, pale)
        look = Look({"line_color": grey, "line_width": "0.2"}, {"outlineColor": shade})
        if is_fill:
            look = Look({"color": grey, "outline_color": WHITE, "outline_width": "0.1"}, {"fillColor": shade})
        label = f"Within {result.in_unit(limit)} of {'a site' if rank == 1 else 'two sites'}"
        # Rank 2 would hide rank 1, so it waits to be ticked.
        categories.append(Category(f"{rank} {round(limit * 1e6)}", label, [look], is_ticked=rank == 1))
    # Whole numbers, since QGIS may write a decimal otherwise than Python does.
    band = """"rank" || ' ' || to_int(round("limit" * 1000000))"""
    add_renderer(root, "fill" if is_fill else "line", band, categories, order='-"limit"')
    if is_fill:
        SubElement(root, "layerOpacity").text = "0.55"


def _bands(table: PlanTable) -> Mapping[tuple[int, float], float]:
    """For each rank and limit, how far out it lies, from 0 to 1."""
    bands = sorted({(int(str(row[1])), float(str(row[2]))) for row in table.rows()})
    limits = sorted({limit for _, limit in bands})
    return {(rank, limit): limits.index(limit) / max(1, len(limits) - 1) for rank, limit in bands}


def _colour_of_site(result: Result) -> str:
    pairs = ", ".join(f"{quoted(site)}, '{colour}'" for site, colour in site_colours(result).items())
    return f'map_get(map({pairs}), "site_id")'


def _marker(shape: str, colour: str, millimetres: float, rim: str = WHITE, rim_width: float = 0.25) -> Look:
    sizes = {"size": f"{millimetres:.2f}", "outline_width": f"{rim_width:.2f}"}
    return Look({"name": shape, "color": colour, "outline_color": rim, **sizes})


def _glyph(shape: str, colour: str, angle: int = 0) -> Look:
    return Look({**_marker(shape, colour, 2.2, colour, 0.6).options, "angle": str(angle)})
