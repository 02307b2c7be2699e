"""Demand points, sites and suppliers from a file."""

from typing import Unpack

from planner.files.given import Data
from planner.files.layers.layer_reader import LayerReader
from planner.files.layers.locator import Locator
from planner.files.read_formats import LAYER_SUFFIXES
from planner.files.read_options import ReadArguments, ReadOptions
from planner.network.network import Network
from planner.network.travel import Travel
from planner.progress import SILENT, Monitor
from planner.study.demand import Demand
from planner.study.sites import Sites
from planner.study.suppliers import Suppliers

__all__ = ["LAYER_SUFFIXES", "read_demand", "read_sites", "read_suppliers"]


def read_demand(
    path: Data,
    *,
    need_places: bool = True,
    network: Network | None = None,
    travel: Travel | None = None,
    monitor: Monitor = SILENT,
    **options: Unpack[ReadArguments],
) -> Demand:
    """Read demand points from a text table, a workbook, a GIS layer or a GeoTIFF of counts, zipped or not.

    Columns, encoding and number format are detected; docs/data.md lists the formats and the usual names.

    Args:
        path: The file, or a DataFrame, GeoDataFrame or GeoSeries. A named index gives the ids.
        need_places: Whether every row must have a place. Pass False if distances come from a table.
        network: Roads from OpenStreetMap, on which street addresses are looked up. A raster's points are
            put where they can reach these roads.
        travel: For a raster, the profile and snap limit by which they must reach them; None for the defaults.
        monitor: Follows the reading of a raster and the look-up of rows, and can cancel them.
        **options: Overrides of what is detected. ``id_column``, ``lon_column``, ``lat_column``,
            ``geometry_column``, ``demand_column``, ``requirement_column`` and ``weights_column`` name a
            column, or "none" for none. ``crs`` is the file's coordinate system, such as "EPSG:27700".
            ``encoding``, ``delimiter`` and ``decimal`` describe text. ``sheet`` picks a sheet, layer or
            zipped file, and ``skip_hidden_rows`` reads only what a sheet shows. ``swap_axes`` and
            ``west_positive`` mend swapped or mirrored coordinates, and
            ``o_means`` says whether the letter O is "west" or "east". Rows without coordinates are located
            by ``address_column``, ``city_column``, ``state_column``, ``postcode_column`` and
            ``country_column``, with ``country`` for rows that state none, ``gazetteer`` as a file of your own
            places and ``geocoder`` as the URL of your own Nominatim server. ``skip_unlocated`` leaves out
            those that cannot be placed. ``sum_rows`` adds up the rows that share an id, or else a place.
            ``points`` is the most points that a raster is merged to, 2,000 unless given.

    Returns:
        The points, placed by longitude and latitude in WGS 84 degrees. What was guessed is in the layer's
        ``notes``.

    Raises:
        InputError: The file cannot be read, is too large or is ambiguous, or a column or value is missing or
            not valid.
    """
    return LayerReader(
        path, ReadOptions(**options), need_places, Locator(network, monitor, travel=travel)
    ).demand()


def read_sites(
    path: Data,
    *,
    need_places: bool = True,
    network: Network | None = None,
    monitor: Monitor = SILENT,
    **options: Unpack[ReadArguments],
) -> Sites:
    """Read candidate sites from a text table, a workbook or a GIS layer, zipped or not.

    Columns, encoding and number format are detected; docs/data.md lists the formats and the usual names.

    Args:
        path: The file, or a DataFrame, GeoDataFrame or GeoSeries. A named index gives the ids.
        need_places: Whether every row must have a place. Pass False if distances come from a table.
        network: Roads from OpenStreetMap, on which street addresses are looked up.
        monitor: Follows the look-up of rows without coordinates, and can cancel it.
        **options: Overrides of what is detected. ``id_column``, ``lon_column``, ``lat_column``,
            ``geometry_column``, ``cost_column``, ``handling_column``, ``status_column``,
            ``capacity_column``, ``failure_column``, ``existing_column`` (the sites that are open today) and
            ``closing_cost_column`` name a column, or "none" for none. ``status_words``
            translates the status column, as in "Active=required,Sold=forbidden". The other options are
            those of ``read_demand``.

    Returns:
        The sites, placed by longitude and latitude in WGS 84 degrees. What was guessed is in the layer's
        ``notes``.

    Raises:
        InputError: The file cannot be read, is too large or is ambiguous, or a column or value is missing or
            not valid.
    """
    return LayerReader(path, ReadOptions(**options), need_places, Locator(network, monitor)).sites()


def read_suppliers(
    path: Data,
    *,
    need_places: bool = True,
    network: Network | None = None,
    monitor: Monitor = SILENT,
    **options: Unpack[ReadArguments],
) -> Suppliers:
    """Read suppliers or origin servers from a text table, a workbook or a GIS layer, zipped or not.

    Args:
        path: The file, or a DataFrame, GeoDataFrame or GeoSeries. A named index gives the ids.
        need_places: Whether every row must have a place. Pass False if distances come from a table, or the
            ids are the names of a backbone's nodes.
        network: Roads from OpenStreetMap, on which street addresses are looked up.
        monitor: Follows the look-up of rows without coordinates, and can cancel it.
        **options: Overrides of what is detected: those of ``read_demand`` on ids, places and the file.

    Returns:
        The suppliers, for ``Study(suppliers=…)``. What was guessed is in the layer's ``notes``.

    Raises:
        InputError: The file cannot be read, is too large or is ambiguous, or a row cannot be placed.
    """
    return LayerReader(path, ReadOptions(**options), need_places, Locator(network, monitor)).suppliers()
