import numpy as np

from planner.network.routing.router import Router
from planner.network.travel import Travel
from planner.study.road_distances import RoadDistances
from tests.network.cases import at, elements, near, opened, osm_xml, way


def test_along_a_one_way_street(tmp_path):
    router = Router(
        opened(tmp_path / "a.osm", osm_xml(elements([way((0, 0), (900, 0), oneway="yes")]))), Travel()
    )
    distances = RoadDistances(
        router, router.snap(at((300, 0), (500, 0))), router.snap(at((100, 0), (800, 0)))
    )
    assert distances.pairs(np.array([1, 0]), np.array(0)) * 1000 == near([400, 200])
    assert distances.reaching_sites().tolist() == [True, False]
