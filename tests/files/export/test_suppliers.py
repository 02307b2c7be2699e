import networkx as nx
import pyogrio
import pytest
import shapely

from planner import Suppliers, Travel, export_plan, read_sites
from tests.study.cases import grid_study, km


@pytest.fixture(scope="module")
def supplied():
    study, graph, nodes = grid_study(inbound_rate=2, travel=Travel(direction="to-site"))
    suppliers = Suppliers(["mill"], [graph.nodes[5, 0]["place"]], columns={"name": ["Old mill"]})
    return study.changed(suppliers=suppliers), graph, nodes


@pytest.mark.parametrize("suffix", [".gpkg", ".kml", ".shp", ".geojson"])
def test_the_legs_run_along_the_roads_from_the_supplier(supplied, tmp_path, suffix):
    study, graph, nodes = supplied
    export_plan(result := study.solve(), tmp_path / f"plan{suffix}", along_roads=True)

    def read(layer):
        if suffix in (".gpkg", ".kml"):
            return pyogrio.read_dataframe(tmp_path / f"plan{suffix}", layer=layer)
        return pyogrio.read_dataframe(tmp_path / f"plan_{layer}{suffix}")

    assert shapely.get_coordinates(read("suppliers").geometry) == pytest.approx(study.suppliers.lonlat)
    assert read("suppliers")["map_label"].tolist() == ["Old mill"]
    for site, line in zip(result.open_ids, read("inbound").geometry, strict=True):
        route = shapely.get_coordinates(line)
        assert route[0] == pytest.approx(study.suppliers.lonlat[0])
        length = nx.shortest_path_length(graph, (5, 0), nodes[site], "km")
        assert sum(map(km, route, route[1:])) == pytest.approx(length, rel=1e-4)


def test_the_tables_add_up_and_go_when_the_suppliers_do(supplied, tmp_path):
    study = supplied[0]
    export_plan(result := study.solve(), tmp_path / "plan.csv")
    legs = result.to_geodataframe("inbound")
    assert legs["cost"].tolist() == pytest.approx((2 * legs["distance"] * legs["demand"]).tolist())
    assert (tmp_path / "plan_suppliers.csv").read_text().splitlines()[1].startswith("mill,3,136")
    assert not read_sites(tmp_path / "plan_sites.csv").handling_cost.any()
    export_plan(study.changed(suppliers=None).solve(), tmp_path / "plan.csv")
    assert not [*tmp_path.glob("*suppliers*"), *tmp_path.glob("*inbound*")]
