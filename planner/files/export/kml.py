"""One KML file with a folder for each table."""

from collections.abc import Iterator, Mapping
from html import escape
from itertools import product
from pathlib import Path
from typing import Any

import shapely

from planner.colours import ALARM, INK, SOFT_INK
from planner.files.escaping import xml_safe
from planner.files.export.about import about_text
from planner.files.export.cells import ROWS_AT_A_TIME
from planner.files.export.job import Job
from planner.files.export.styles import band_colours, site_colours
from planner.files.export.tables import AREA_TABLES, PlanTable
from planner.study.layers import Cell

_TYPES = {str: "string", int: "int", float: "double", bool: "bool"}
# A viewer takes a description for HTML. This balloon shows only that, which is escaped, and no raw field.
_BALLOON = "<BalloonStyle><text>$[description]</text></BalloonStyle>"


def write_kml(job: Job, path: Path) -> None:
    colours, sites = site_colours(job.result), job.result.sites
    labels: dict[Cell, str] = dict(zip(sites.ids, sites.labels, strict=True))
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write('<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">\n')
        file.write(f"<Document><name>{_xml(path.stem)}</name>{_description(about_text(job.result))}\n")
        file.writelines(_styles(colours))
        file.writelines(_area_styles(job))
        file.writelines(map(_schema, job.tables))
        for table in job.each_table():
            _warn_of_control_characters(job, table)
            file.write(f"<Folder><name>{table.name}</name>\n")
            for at, (cells, shape) in enumerate(zip(table.rows(), job.shapes[table.name], strict=True)):
                if at % ROWS_AT_A_TIME == 0:
                    job.report(table.name, at)
                row = dict(zip(table.fields, cells, strict=True))
                file.write(_placemark(table.name, row, shape, colours, labels))
            file.write("</Folder>\n")
        file.write("</Document>\n</kml>\n")


def _xml(cell: Cell) -> str:
    return escape(xml_safe(str(int(cell) if isinstance(cell, bool) else cell))).replace("\r", "&#13;")


def _description(text: str) -> str:
    html = escape(text.strip()).replace("\n", "<br>")
    return f"<description>{_xml(html)}</description>"


def _styles(colours: Mapping[str, str]) -> Iterator[str]:
    used = dict.fromkeys(colours.values())
    icons = {"candidate": (SOFT_INK, 0.6, 0), "closed": (ALARM, 1, 1), "unserved": (ALARM, 0.8, 0)}
    icons["supplier"] = (INK, 1.1, 1)
    icons |= {f"open-{colour[1:]}": (colour, 1.3, 1) for colour in used}
    icons |= {f"served-{colour[1:]}": (colour, 0.5, 0) for colour in used}
    for name, (colour, size, label_size) in icons.items():
        yield (
            f'<Style id="{name}"><IconStyle>{_abgr(colour)}<scale>{size}</scale></IconStyle>'
            f"<LabelStyle><scale>{label_size}</scale></LabelStyle>{_BALLOON}</Style>\n"
        )
    for colour, (name, opacity, width) in product(used, (("primary", "ff", 2), ("backup", "66", 1))):
        line = f"<LineStyle>{_abgr(colour, opacity)}<width>{width}</width></LineStyle>"
        yield f'<Style id="{name}-{colour[1:]}">{line}{_BALLOON}</Style>\n'
    yield f'<Style id="inbound"><LineStyle>{_abgr(INK)}<width>3</width></LineStyle>{_BALLOON}</Style>\n'


def _area_styles(job: Job) -> Iterator[str]:
    for table in job.tables:
        for (rank, limit), colour in (band_colours(table) if table.name in AREA_TABLES else {}).items():
            look = f"<LineStyle>{_abgr(colour)}</LineStyle><PolyStyle>{_abgr(colour, '66')}</PolyStyle>"
            yield f'<Style id="{table.name}-{rank}-{limit:f}">{look}{_BALLOON}</Style>\n'


def _abgr(colour: str, opacity: str = "ff") -> str:
    return f"<color>{opacity}{colour[5:7]}{colour[3:5]}{colour[1:3]}</color>"


def _schema(table: PlanTable) -> str:
    fields = []
    for name, field in table.fields.items():
        is_long = field.kind is int and any(isinstance(one, int) and abs(one) >= 2**31 for one in field.cells)
        fields.append(f'<SimpleField name="{_xml(name)}" type="{_TYPES[float if is_long else field.kind]}"/>')
    return f'<Schema name="{table.name}" id="{table.name}-fields">{"".join(fields)}</Schema>\n'


def _placemark(
    table: str, row: Mapping[str, Cell], shape: Any, colours: Mapping[str, str], labels: Mapping[Cell, str]
) -> str:
    if table == "links":
        name = f"{row['demand_id']} – {labels[row['site_id']]}"
        style = f"{'primary' if row['rank'] == 1 else 'backup'}-{colours[str(row['site_id'])][1:]}"
    elif table == "suppliers":
        name, style = str(row["id"]), "supplier"
    elif table == "inbound":
        name, style = f"{row['supplier']} – {labels[row['site_id']]}", "inbound"
    elif table in AREA_TABLES:
        name = f"{labels[row['site_id']]}: rank {row['rank']}, within {row['limit']:g}"
        style = f"{table}-{row['rank']}-{row['limit']:f}"
    elif table == "sites":
        name, style = labels[row["id"]], "closed" if row.get("change") == "closed" else "candidate"
        style = f"open-{colours[str(row['id'])][1:]}" if row["open"] else style
    else:
        primary = row["primary"]
        name, style = str(row["id"]), f"served-{colours[str(primary)][1:]}" if primary else "unserved"
    said = {field: cell for field, cell in row.items() if cell is not None}
    balloon = _description("\n".join(f"{field}: {cell}" for field, cell in said.items()))
    data = "".join(
        f'<SimpleData name="{_xml(field)}">{_xml(cell)}</SimpleData>' for field, cell in said.items()
    )
    is_hidden = table == "streets" or (table == "areas" and row["rank"] == 2)
    return (
        f"<Placemark><name>{_xml(name)}</name>{'<visibility>0</visibility>' * is_hidden}"
        f"{balloon}<styleUrl>#{style}</styleUrl><ExtendedData>"
        f'<SchemaData schemaUrl="#{table}-fields">{data}</SchemaData></ExtendedData>'
        f"{_geometry(shape)}</Placemark>\n"
    )


def _geometry(shape: Any) -> str:
    if shape is None:
        return ""
    if isinstance(shape, shapely.MultiLineString | shapely.MultiPolygon):
        return f"<MultiGeometry>{''.join(map(_geometry, shape.geoms))}</MultiGeometry>"
    if isinstance(shape, shapely.Polygon):
        outer = f"<outerBoundaryIs>{_geometry(shape.exterior)}</outerBoundaryIs>"
        holes = "".join(f"<innerBoundaryIs>{_geometry(ring)}</innerBoundaryIs>" for ring in shape.interiors)
        return f"<Polygon><tessellate>1</tessellate>{outer}{holes}</Polygon>"
    pairs = " ".join(f"{lon},{lat}" for lon, lat in shapely.get_coordinates(shape).tolist())
    if isinstance(shape, shapely.Point):
        return f"<Point><coordinates>{pairs}</coordinates></Point>"
    if isinstance(shape, shapely.LinearRing):
        return f"<LinearRing><coordinates>{pairs}</coordinates></LinearRing>"
    return f"<LineString><tessellate>1</tessellate><coordinates>{pairs}</coordinates></LineString>"


def _warn_of_control_characters(job: Job, table: PlanTable) -> None:
    for name, field in table.fields.items():
        changed = sum(isinstance(cell, str) and xml_safe(cell) != cell for cell in field.cells)
        job.warn_of_change(table.name, name, changed, "a control character that KML cannot hold was replaced")
