"""From a file's coordinates to longitude and latitude, catching the usual mistakes on the way."""

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from planner.arrays import Bools, Floats
from planner.errors import InputError
from planner.files.layers.land import share_on_land
from planner.files.read_options import ReadOptions
from planner.files.tabular.table import Table, quoted

WGS84 = CRS.from_epsg(4326)
_USE_CRS = "Name their coordinate system with --crs, as in --crs EPSG:27700."
_IF_WEST = "If longitude is counted positive to the west, use --west-positive."
_IF_SWAPPED = "If latitude and longitude are swapped, use --swap-axes."
_AREA_MARGIN = 5.0  # degrees; grids are often used a little outside their zone
_MIRRORED_USA = (66.9, 24.4), (124.8, 49.4)


def parse_crs(text: str) -> CRS:
    try:
        crs = CRS.from_user_input(text.strip() if isinstance(text, str) else text)
    except (ProjError, UnicodeError):
        raise InputError(f"The CRS {text!r} is not known. Use a code such as EPSG:27700.") from None
    if not (crs.is_geographic or crs.is_projected):
        raise InputError(f"The CRS {text!r} is not one for maps. Use a code such as EPSG:27700.")
    return crs


def crs_name(crs: CRS) -> str:
    code = crs.to_authority()
    return f"{crs.name} ({':'.join(code)})" if code else crs.name


def to_lonlat(
    xy: Floats, table: Table, options: ReadOptions, *, promises_degrees: bool
) -> tuple[Floats, str]:
    """The places in WGS 84, and the name of the CRS that they were in."""
    xy = xy[:, ::-1].copy() if options.swap_axes else xy.copy()
    crs = _choose_crs(xy, table, options, promises_degrees)
    if crs.is_geographic:
        if options.west_positive:
            xy[:, 0] *= -1
        _check_degrees(xy, table, options, promises_degrees)
    lonlat = xy if crs.equals(WGS84, ignore_axis_order=True) else _transform(xy, crs, table)
    _note_odd_places(lonlat, table, in_degrees=crs.is_geographic)
    return lonlat, crs_name(crs)


def _choose_crs(xy: Floats, table: Table, options: ReadOptions, promises_degrees: bool) -> CRS:
    try:
        own = parse_crs(table.crs) if table.crs else None
    except InputError:
        own = None
        table.source.note(f"the CRS that it states, {quoted(table.crs)}, is not known.")
    if own and own.name.lower().startswith("undefined"):
        own = None
    given = parse_crs(options.crs) if options.crs else None
    fit_degrees = not _outside(xy).any()
    if given and given.is_projected and fit_degrees and (own.is_geographic if own else promises_degrees):
        table.source.remark("its coordinates are in degrees already, so --crs was not used for it.")
        return own or WGS84
    if given and own and not given.equals(own, ignore_axis_order=True):
        table.source.note(f"it states {crs_name(own)}, but was read as {crs_name(given)}, as --crs says.")
    chosen = given or own
    if chosen is None and fit_degrees and not promises_degrees:
        table.source.note(
            "it states no CRS, so its coordinates were taken as degrees. If they are not, use --crs."
        )
    if chosen and chosen.is_projected and fit_degrees:
        table.source.note(
            f"its coordinates look like degrees, but were read as {crs_name(chosen)}. "
            "If they are degrees, use --crs EPSG:4326."
        )
    return chosen or WGS84


def _outside(xy: Floats) -> Bools:
    return np.asarray((np.abs(xy) > (180, 90)).any(axis=1))


def _check_degrees(xy: Floats, table: Table, options: ReadOptions, promises_degrees: bool) -> None:
    outside = _outside(xy)
    if not outside.any():
        return
    culprits = _rows(table, outside, xy)
    if not _outside(xy[:, ::-1]).any():
        remedy = "Leave out --swap-axes" if options.swap_axes else "If they all are, use --swap-axes"
        raise table.source.error(
            f"latitude and longitude look swapped: the latitude is beyond 90° in {culprits}. {remedy}."
        )
    if promises_degrees and not _outside(xy - (180, 0)).any():
        table.source.remark("longitudes run from 0 to 360, so those above 180 were taken as west.")
        xy[xy[:, 0] > 180, 0] -= 360
    elif outside.sum() >= np.isfinite(xy[:, 0]).sum() / 2:
        cause = (
            "" if promises_degrees or table.crs else "it states no CRS (a shapefile's is in its .prj), and "
        )
        raise table.source.error(
            f"{cause}the coordinates are not degrees; they look projected, in metres or feet: {culprits}. "
            f"{_USE_CRS}{' If they are degrees, put back their decimal points.' if promises_degrees else ''}"
        )
    else:
        raise table.source.error(
            f"the place is off the globe in {culprits}. Longitude runs from -180 to 180 and latitude from "
            "-90 to 90: look for a lost decimal point."
        )


def _transform(xy: Floats, crs: CRS, table: Table) -> Floats:
    remedy = "Check its zone and its unit (feet or metres) with --crs, and the order with --swap-axes."
    try:
        transformer = Transformer.from_crs(crs, WGS84, always_xy=True)
    except ProjError:
        raise table.source.error(f"{crs_name(crs)} cannot be placed on the Earth. {_USE_CRS}") from None
    placed = np.isfinite(xy).all(axis=1)
    lonlat = np.full_like(xy, np.nan)
    lonlat[placed] = np.column_stack(transformer.transform(*xy[placed].T.tolist()))
    if (lost := placed & (_outside(lonlat) | np.isnan(lonlat).any(axis=1))).any():
        raise table.source.error(f"{crs_name(crs)} has no place for {_rows(table, lost, xy)}. {remedy}")
    if (astray := outside_area_of(crs, lonlat)).any():
        table.source.note(f"{crs_name(crs)} is not meant for {_rows(table, astray, xy)}. {remedy}")
    return lonlat


def outside_area_of(crs: CRS, lonlat: Floats) -> Bools:
    if not (area := crs.area_of_use):
        return np.zeros(len(lonlat), dtype=np.bool_)
    width = (area.east - area.west) % 360 or 360
    astray = (lonlat[:, 0] - area.west + _AREA_MARGIN) % 360 > width + 2 * _AREA_MARGIN
    astray |= (lonlat[:, 1] < area.south - _AREA_MARGIN) | (lonlat[:, 1] > area.north + _AREA_MARGIN)
    return np.asarray(astray)


def _note_odd_places(lonlat: Floats, table: Table, in_degrees: bool) -> None:
    if (at_zero := np.asarray((lonlat == 0).all(axis=1))).any():
        rows = table.rows(np.flatnonzero(at_zero).tolist())
        table.source.note(f"the place is 0, 0 in {rows}, as a failed address search leaves it. Check it.")
    placed = lonlat[np.isfinite(lonlat).all(axis=1)]
    if not (in_degrees and len(placed)):
        return
    low, high = placed.min(axis=0), placed.max(axis=0)
    if (low >= _MIRRORED_USA[0]).all() and (high <= _MIRRORED_USA[1]).all() and high[0] - low[0] > 40:
        table.source.note(f"the places lie across Asia, in a mirror image of the United States. {_IF_WEST}")
    elif share_on_land(placed) < 0.2:
        slips = ((placed[:, ::-1], _IF_SWAPPED), (placed * (-1, 1), _IF_WEST))
        if remedies := [remedy for mended, remedy in slips if share_on_land(mended) > 0.8]:
            table.source.note(f"the places lie in the sea. {' '.join(remedies)}")


def _rows(table: Table, chosen: Bools, xy: Floats) -> str:
    positions = np.flatnonzero(chosen).tolist()
    x, y = xy[positions[0]]
    return f"{table.rows(positions)} ({'the first ' if len(positions) > 1 else ''}at {x:.10g}, {y:.10g})"
