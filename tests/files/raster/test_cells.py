"""What a raster's cells hold, and where they lie."""

import shutil

import numpy as np
import pytest
import rasterio
from pyproj import Geod, Transformer

from planner import read_demand, read_hazard, read_sites
from planner.notes import caveats
from tests.files.cases import assert_noted, assert_refused
from tests.files.raster.cases import CELL, NORTH, WEST, centres, save_raster

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
COUNTS = np.array([[100.0, 0], [30, 4]])


@pytest.fixture
def path(tmp_path):
    return tmp_path / "people.tif"


def assert_counts(demand, lonlat=None):
    assert demand.ids == ("1", "2", "3") and demand.demand.tolist() == [100, 30, 4]
    np.testing.assert_allclose(demand.lonlat, centres([0, 1, 1], [0, 0, 1]) if lonlat is None else lonlat)


@pytest.mark.parametrize(
    ("kind", "fill", "nodata", "is_caveat"),
    [
        ("float32", -99999, -99999, False),
        ("float32", -3.4e38, -3.4e38, False),
        ("float32", 0.1, 0.1, False),
        ("float32", np.nan, None, False),
        ("float64", np.nan, np.nan, False),
        ("int16", -200, None, False),
        ("uint8", 255, 255, False),
        ("uint16", 65535, None, True),
        ("float32", 9.96921e36, None, True),
    ],
)
def test_cells_with_no_data(path, kind, fill, nodata, is_caveat):
    demand = read_demand(save_raster(path, np.where(COUNTS, COUNTS, fill).astype(kind), nodata=nodata))
    assert_counts(demand)
    assert bool(caveats(demand.notes)) == is_caveat


def test_a_mask_a_scale_and_an_archive(path):
    save_raster(path, np.array([[198, 77], [58, 6]], "int16"), about={"scales": [0.5], "offsets": [1]})
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True), rasterio.open(path, "r+") as dataset:
        dataset.write_mask(COUNTS > 0)
    assert_counts(read_demand(path))
    assert_counts(read_demand(shutil.make_archive(path.parent / "packed", "zip", path.parent, path.name)))


def test_several_negative_values_are_a_caveat(path):
    assert "heights or changes" in caveats(read_demand(save_raster(path, [[-1.0, -2], [3, 4]])).notes)[0]


@pytest.mark.parametrize(("crs", "origin"), [("EPSG:27700", (4e5, 3e5)), ("ESRI:54009", (1e6, 5e6))])
def test_projections(path, crs, origin):
    xy = np.add(origin, [(50, -50), (50, -150), (150, -150)])
    lonlat = np.column_stack(Transformer.from_crs(crs, 4326, always_xy=True).transform(*xy.T))
    assert_counts(read_demand(save_raster(path, COUNTS, crs=crs, origin=origin, cell=100)), lonlat)
    assert_refused(save_raster(path, COUNTS, crs=None, origin=origin, cell=100), "no CRS", "--crs")
    assert_counts(read_demand(path, crs=crs), lonlat)


def test_degrees(path):
    assert_noted(read_demand(save_raster(path, COUNTS, crs=None)), "taken as degrees")
    across = read_demand(save_raster(path, COUNTS, origin=(179, -16), cell=1))
    assert_counts(across, [(179.5, -16.5), (179.5, -17.5), (-179.5, -17.5)])


def test_bands(path):
    save_raster(path, [COUNTS * 2, COUNTS], about={"descriptions": ["2000", "2020"]})
    assert_refused(path, "'2000' and '2020'", "--sheet")
    for sheet in ("2020", "2", "band 2"):
        assert_counts(read_demand(path, sheet=sheet))


def test_densities(path):
    ring = [WEST, WEST + CELL, WEST + CELL, WEST], [NORTH, NORTH, NORTH - CELL, NORTH - CELL]
    km2 = abs(Geod(ellps="WGS84").polygon_area_perimeter(*ring)[0]) / 1e6
    for unit, size in (("people per km²", 1), ("persons/ha", 0.01)):
        demand = read_demand(save_raster(path, COUNTS, about={"units": [unit]}))
        assert demand.demand.sum() == pytest.approx(134 * km2 / size, rel=0.01)
        assert "read as a density" in caveats(demand.notes)[0]
    assert_counts(read_demand(path, sheet="counts"))
    hinted = save_raster(path.with_name("uga_pd_2020.tif"), COUNTS)
    assert_counts(demand := read_demand(hinted))
    assert "may hold a density" in caveats(demand.notes)[0]
    assert read_demand(hinted, sheet="density").demand.sum() == pytest.approx(134 * km2, rel=0.01)
    assert_noted(read_demand(save_raster(path, COUNTS * 100)), "may hold a density")


def test_a_density_takes_the_area_on_the_ground(path):
    """At latitude 60, a kilometre of Web Mercator is half of one."""
    save_raster(path, COUNTS, crs="EPSG:3857", origin=(1.2e6, 8_400_738), cell=1000)
    assert read_demand(path, sheet="density").demand.sum() == pytest.approx(134 / 4, rel=0.01)


def test_what_is_refused(path, saved):
    assert_refused(save_raster(path, np.ones((3, 2, 2), "uint8")), "picture")
    assert_refused(save_raster(path, COUNTS * 0), "no cell holds more than 0")
    assert_refused(save_raster(path, COUNTS, crs=None, transform=None), "where on the Earth")
    for read in (read_sites, read_hazard):
        assert_refused(save_raster(path, COUNTS), "only be read as demand", read=read)
    assert_refused(saved("<VRTDataset/>", "text.tif"), "does not start as a TIFF")
    whole = save_raster(path, np.ones((100, 100))).read_bytes()
    for size in (20, len(whole) // 2):
        assert_refused(saved(whole[:size], "cut.tif"), "damaged")
