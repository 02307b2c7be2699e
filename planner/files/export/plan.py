"""A plan as GIS layers or tables, in the format that the file name asks for."""

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np
from pyproj import CRS

from planner.analysis.reach.areas import ServiceAreas
from planner.errors import InputError
from planner.files.atomic import staged
from planner.files.export.about import about_text
from planner.files.export.areas import area_rows, area_shapes, area_table
from planner.files.export.geojson import write_geojson
from planner.files.export.geopackage import write_geopackage
from planner.files.export.job import Job
from planner.files.export.kml import write_kml
from planner.files.export.shapefile import write_shapefiles
from planner.files.export.shapes import plan_shapes, project
from planner.files.export.spreadsheets import write_csv, write_xlsx
from planner.files.export.tables import SUPPLY_TABLES, plan_tables, point_layers
from planner.files.export.targets import about_path, targets_of
from planner.files.formats import EXPORT_FORMATS, MAP_SUFFIXES, WGS84_ONLY_SUFFIXES
from planner.files.layers.projection import WGS84, crs_name, outside_area_of, parse_crs
from planner.progress import SILENT, Monitor
from planner.study.layers import Layer
from planner.study.result import Result
from planner.wording import counted, listing

__all__ = ["EXPORT_FORMATS", "Exported", "check_export", "export_plan"]


def _write_geoparquet(job: Job, path: Path) -> None:
    from planner.files.export.parquet import write_geoparquet  # pyarrow is slow to load

    write_geoparquet(job, path)


_WRITERS = {
    ".shp": write_shapefiles,
    ".gpkg": write_geopackage,
    ".geojson": write_geojson,
    ".kml": write_kml,
    ".parquet": _write_geoparquet,
    ".csv": write_csv,
    ".xlsx": write_xlsx,
}


@dataclass(frozen=True)
class Exported:
    """What ``export_plan`` wrote.

    Attributes:
        paths: The files to open, without those that only go with them (.dbf, .qml and so on).
        warnings: What was changed or left out, such as a column name cut to fit a shapefile.
    """

    paths: tuple[Path, ...]
    warnings: tuple[str, ...]


def check_export(
    path: str | PathLike[str],
    *,
    crs: str | None = None,
    inputs: Iterable[str | PathLike[str]] = (),
    layers: Iterable[Layer] = (),
) -> None:
    """Raise what ``export_plan`` would for this target, before a solve is spent on it."""
    targets_of(Path(path), inputs)
    layers = list(layers)
    _checked_crs(Path(path), crs, layers)
    _check_rows(Path(path), {f"{layer.NOUN}s": len(layer) for layer in layers})


def export_plan(
    result: Result,
    path: str | PathLike[str],
    *,
    crs: str | None = None,
    along_roads: bool = False,
    areas: ServiceAreas | None = None,
    inputs: Iterable[str | PathLike[str]] = (),
    monitor: Monitor = SILENT,
) -> Exported:
    """Write a plan's sites, demand and links as GIS layers or tables, whole or not at all.

    With suppliers, the layers ``suppliers`` and ``inbound`` are added.

    Args:
        result: The plan to write.
        path: Its suffix chooses the format: .shp, .gpkg, .geojson, .kml, .parquet, .csv or .xlsx. A format of
            one layer gets three files, such as plan_sites.shp, plan_demand.shp and plan_links.shp for
            plan.shp.
        crs: The coordinate system to write, such as "EPSG:32719"; None for WGS 84, the only one that GeoJSON
            and KML take.
        along_roads: Whether links follow their routes on the network, in place of straight lines.
        areas: The plan's ``service_areas``, to add as the layer ``areas``, and on roads ``streets``.
        inputs: Files that must not be replaced, such as those that the study was read from.
        monitor: Receives progress, and may cancel.

    Returns:
        The files written, and any warnings.

    Raises:
        InputError: The format or the coordinate system cannot be used, a map is asked of layers with no
            coordinates, a file cannot be written, or an input or data that is not from an earlier export
            would be replaced.
        CancelledError: The monitor cancelled the work.
    """
    path = Path(path)
    is_map = path.suffix.lower() in MAP_SUFFIXES
    rows = area_rows(areas, is_map=is_map)
    targets = targets_of(path, inputs, [*rows, *(SUPPLY_TABLES if result.suppliers else ())])
    _check_rows(path, {"links": len(result.links[0])})
    job = _job(result, path, _checked_crs(path, crs, [*point_layers(result).values()]), along_roads, monitor)
    for name, own in rows.items():
        job.tables.append(area_table(name, own))
        if is_map:
            job.shapes[name] = area_shapes(name, own, job.crs)
    if areas is not None and not rows:
        job.warnings.append(areas.note or "Nothing is within the limits, so no service areas are written.")
    with staged(*targets.main, *targets.beside, remove=targets.stale) as drafts:
        # Styles and notes are always drafted; only those among the targets are moved in.
        draft = drafts[0].with_name(path.name)
        about_path(draft).write_text(about_text(result), encoding="utf-8")
        _WRITERS[path.suffix.lower()](job, draft)
        monitor.raise_if_cancelled()
    kept = [f"{file.name} is yours, so it was left as it is." for file in targets.kept]
    return Exported(tuple(targets.main), (*job.warnings, *kept))


def _check_rows(path: Path, rows: dict[str, int]) -> None:
    if path.suffix.lower() == ".xlsx":
        from planner.files.export.workbook import check_rows

        for name, count in rows.items():
            check_rows(name, count)


def _checked_crs(path: Path, crs: str | None, layers: list[Layer]) -> CRS:
    suffix = path.suffix.lower()
    if suffix in MAP_SUFFIXES and layers and not any(layer.located.any() for layer in layers):
        raise InputError(
            f"{path.name} would be a map, but the demand points and sites have no coordinates. "
            "Export to .csv or .xlsx, or add lon and lat columns to the tables."
        )
    chosen = parse_crs(crs) if crs else WGS84
    if chosen.equals(WGS84, ignore_axis_order=True):
        return WGS84
    if suffix in WGS84_ONLY_SUFFIXES:
        raise InputError(
            f"{EXPORT_FORMATS[suffix]} is always in WGS 84, so it cannot be in {crs_name(chosen)}. "
            "Leave the CRS out, or export to .gpkg or .shp."
        )
    for layer in layers:
        project(layer.lonlat, chosen)
    return chosen


def _job(result: Result, path: Path, crs: CRS, along_roads: bool, monitor: Monitor) -> Job:
    is_map = path.suffix.lower() in MAP_SUFFIXES
    layers = point_layers(result)
    warnings = []
    if along_roads and not (is_map and result.network):
        cause = "The study has no roads, so its links are straight" if is_map else "A table holds no routes"
        warnings.append(f"{cause}.")
    for layer in layers.values():
        if is_map and (unplaced := [layer.labels[row] for row in np.flatnonzero(~layer.located)]):
            warnings.append(
                f"Written without geometry, for lack of a place: {counted(len(unplaced), layer.NOUN)} "
                f"({listing(unplaced, 5)})."
            )
    if any(outside_area_of(crs, layer.lonlat).any() for layer in layers.values()):
        warnings.append(f"{crs_name(crs)} is not meant for this region, so it may distort the plan.")
    in_columns = {} if is_map or crs == WGS84 else layers
    projected = {name: project(layer.lonlat, crs) for name, layer in in_columns.items()}
    shapes = plan_shapes(result, crs, along_roads, monitor) if is_map else {}
    return Job(result, plan_tables(result, projected, warnings), shapes, crs, monitor, warnings)
