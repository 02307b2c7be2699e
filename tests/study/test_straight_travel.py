import numpy as np
import pytest
import shapely
from pyproj import Geod

from planner import Demand, InputError, Scenario, Sites, Study, Travel, open_sample, service_areas

SPHERE = Geod(a=6_371_008.8, f=0)
POINTS, SITE = [(10, 50), (12, 48)], (9, 52)
KILOMETRES = np.array([SPHERE.inv(*SITE, *point)[2] for point in POINTS]) / 1000


def study_with(**travel):
    scenario = Scenario(travel=Travel(**travel), requirement=1, site_count=1)
    return Study(demand=Demand("ab", POINTS), sites=Sites("s", [SITE]), scenarios=(scenario,))


@pytest.mark.parametrize(
    ("travel", "per_km", "unit"),
    [
        ({"detour": 1.3}, 1.3, "km"),
        ({"detour": 1.3, "unit": "mi", "direction": "round-trip"}, 2.6 / 1.609344, "mi"),
        ({"detour": 1.2, "metric": "time", "average_speed": 80}, 0.9, "min"),
        ({"detour": 1.2, "metric": "time", "average_speed": 80, "time_unit": "h"}, 0.015, "h"),
        ({"detour": 1.2, "metric": "time", "average_speed": 80, "speed_factor": 0.5}, 1.8, "min"),
    ],
)
def test_a_detour_and_a_speed_scale_the_line(travel, per_km, unit):
    result = study_with(**travel).solve()
    assert result.distances[:, 0] == pytest.approx(KILOMETRES * per_km)
    assert (result.unit, result.caveats) == (unit, ())


def test_a_service_area_in_hours_has_the_radius_that_is_driven():
    result = study_with(detour=1.25, metric="time", average_speed=50, time_unit="h").solve()
    corners = shapely.get_coordinates(service_areas(result, 2).areas[0].polygon)
    assert SPHERE.inv(*np.broadcast_to(SITE, corners.shape).T, *corners.T)[2] == pytest.approx(80_000, 1e-3)


def test_hours_on_roads_are_the_minutes_over_sixty():
    study = open_sample("warehouses")
    study = study.changed(demand=study.demand.take(range(20)), sites=study.sites.take(range(3)))
    minutes, hours = (
        study.with_settings(travel=Travel(metric="time", time_unit=unit)).distances() for unit in ("min", "h")
    )
    assert hours * 60 == pytest.approx(minutes)


@pytest.mark.parametrize(
    ("travel", "words"),
    [
        ({"average_speed": 60}, "cutoffs are in km"),
        ({"metric": "time", "average_speed": 60}, "roads are longer"),
    ],
)
def test_half_of_a_time_is_a_caveat(travel, words):
    assert words in " ".join(study_with(**travel).solve().caveats)


def test_a_detour_on_roads_is_said_to_be_unused():
    study = open_sample("caches")
    assert "detour is not applied" in " ".join(study.with_settings(travel=Travel(detour=2)).warnings())


@pytest.mark.parametrize(
    "travel", [{"detour": 0.3}, {"detour": 30}, {"average_speed": 0}, {"time_unit": "s"}]
)
def test_values_out_of_range_are_refused(travel):
    with pytest.raises(InputError):
        Travel(**travel)
