import numpy as np
import pytest
from pyproj import Geod

from planner.network.geometry.great_circle import on_unit_sphere
from planner.study.greenfield.profits import Offers, best_places, profits_at

UNIT_SPHERE = Geod(a=1, f=0)


def profits_by_definition(points, thresholds, drops, reach, places):
    ends = np.broadcast_arrays(*points.T[:, None, :], *places.T[:, :, None])
    angles = UNIT_SPHERE.inv(*ends)[2][:, :, None]
    return (drops * np.maximum(thresholds - angles, 0) * (angles <= reach)).sum(axis=(1, 2))


@pytest.mark.parametrize("has_cutoffs", [False, True])
@pytest.mark.parametrize(
    ("centre", "degrees"), [((10, 50), 0.05), ((-95, 38), 15), ((180, -17), 4), ((0, 84), 5), ((0, 0), 85)]
)
def test_no_place_earns_more_than_the_bound_and_the_best_comes_close(centre, degrees, has_cutoffs):
    random = np.random.default_rng(5)
    points = centre + random.uniform(-degrees, degrees, (25, 2))
    thresholds = np.sort(random.uniform(0.3, 1.5, (25, 2))) * np.radians(degrees)
    drops = random.uniform(0, 5, (25, 2))
    reach = thresholds * (random.uniform(0.6, 1.2, (25, 2)) if has_cutoffs else 9)
    offers = Offers(on_unit_sphere(points), thresholds, drops, reach, thresholds.max(axis=1))
    tolerance = 1e-3 * np.radians(degrees)

    found, bound, _ = best_places(offers, 0.0, tolerance, 0.0, 1e9)

    tried = np.vstack(
        [points, centre + random.uniform(-degrees, degrees, (3000, 2)), np.degrees(found[:, :2])]
    )
    profits = profits_by_definition(points, thresholds, drops, reach, tried)
    assert profits_at(offers, np.radians(tried)) == pytest.approx(profits, abs=1e-9)
    assert profits.max() - 1e-9 <= bound <= profits.max() + 1.01 * tolerance
    assert best_places(offers, 0.0, tolerance, 0.2, 500.0)[1] >= profits.max()
