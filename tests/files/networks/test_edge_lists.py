"""Tables of links, and of lines, as a network."""

import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from planner import Demand, InputError, Scenario, Sites, Study, Travel, open_network, open_study, save_study
from planner.cli.main import main
from planner.files.networks.kinds import looks_like_network
from planner.notes import caveats
from tests.network.cases import SQUARE, at, near
from tests.network.lines.layers import frame, out_and_back

INF = math.inf


@pytest.fixture
def listed(tmp_path):
    def save_and_open(text, encoding="utf-8", **options):
        (tmp_path / "links.csv").write_bytes(text.replace("|", "\n").encode(encoding))
        return open_network(tmp_path / "links.csv", **options)

    return save_and_open


def from_each(network, names="AB", **travel):
    """Origins × destinations."""
    scenarios = [Scenario(travel=Travel(**travel))]
    return Study(network=network, demand=Demand(names), sites=Sites(names), scenarios=scenarios).distances().T


def both_ways(network):
    table = from_each(network)
    return pytest.approx([table[0, 1], table[1, 0]])


@pytest.mark.parametrize("seed", range(2))
def test_distances_are_those_of_networkx(tmp_path, seed):
    rng = np.random.default_rng(seed)
    names = [f"n {number}" for number in range(15)]
    rows = [
        (*rng.choice(names, 2), rng.integers(1, 900) / 8, rng.choice(["yes", "no", "-1"])) for _ in range(70)
    ]
    graph = nx.MultiDiGraph()
    for start, end, cost, oneway in rows:
        graph.add_weighted_edges_from(
            [(start, end, cost)] * (oneway != "-1") + [(end, start, cost)] * (oneway != "yes")
        )
    table = pd.DataFrame(rows, columns=["From Node", "To Node", "Cost", "One-way"])
    table.to_csv(tmp_path / "links.txt", sep=";", decimal=",", index=False)
    table.to_excel(tmp_path / "links.xlsx", startrow=2, index=False)
    table.to_parquet(tmp_path / "links.parquet")
    expected = nx.floyd_warshall_numpy(graph, names)
    for source in (table, *tmp_path.iterdir()):
        assert from_each(open_network(source), names) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "expected", "unit"),
    [
        ("source,target,length|A,B,1.5", 1.5, "length"),
        ("u,v,length_m|A,B,1500", 1.5, "km"),
        ("Origin;Destination;Distance (miles)|A;B;2,5", 4.02336, "km"),
        ("from,to,distance|A,C,500 m|c,B,1 km", 1.5, "km"),
        ("node1,node2,travelTimeSeconds|A,B,90", 1.5, "min"),
        ("from,to,time|A,C,0:01:30|C,B,1 h 5 min", 66.5, "min"),
        ("from,to,time_m|A,B,12", 12, "time_m"),
        ("src,dst,latency_ms|A,B,12", 12, "latency_ms"),
        ("Road links||from,to,km|A,C,1|C,B,2|Total,,3", 3, "km"),
    ],
)
def test_a_stated_unit_is_converted(listed, text, expected, unit):
    study = Study(network=listed(text), demand=Demand("A"), sites=Sites("B", cost=1))
    result = study.with_settings(requirement=1).solve()
    assert (result.distances.item(), result.unit) == (pytest.approx(expected), unit)


def test_a_second_cost_is_named_and_can_be_chosen(listed):
    text = "from,to,oneway,km,time_s|A,B,no,2,90"
    assert "not their 'time_s'" in caveats(listed(text).notes)[0]
    assert from_each(listed(text), unit="mi")[0, 1] == pytest.approx(2 / 1.609344)
    chosen = listed(text, cost_attribute="TIME_S")
    assert both_ways(chosen) == [90, 90] and not caveats(chosen.notes)
    assert both_ways(listed(text, cost_attribute="hops")) == [1, 1]


@pytest.mark.parametrize(
    ("text", "options", "expected", "caveat"),
    [
        ("from,to,km|A,B,2", {}, [2, 2], "runs both ways"),
        ("from,to,km|A,B,2", {"oneway_column": "none"}, [2, 2], ""),
        ("from,to,km|A,B,2", {"oneway_column": "all"}, [2, INF], ""),
        ("from,to,km|A,B,2|B,A,3", {}, [2, 3], ""),
        ("u,v,km,oneway|A,B,2,False|B,A,3,False", {}, [2, 3], ""),
        ("from,to,km|A,B,2|B,C,1|C,B,1", {}, [2, INF], "(row 2) can be travelled only that way"),
        ("Source,Target,Type,Weight|A,B,Directed,2|A,B,Undirected,5", {}, [2, 5], ""),
        ("from_node_id,to_node_id,directed,length|A,B,true,2|A,B,false,5", {}, [2, 5], ""),
        ("id,source,target,cost,reverse_cost|1,A,B,2,-1|2,A,B,-1,7", {}, [2, 7], ""),
        ("from,to,km,dir|A,B,2,X", {"oneway_codes": {"X": "against"}}, [INF, 2], ""),
        ("from,to,km,oneway,status|A,B,2,no,closed|A,B,5,no,open", {}, [5, 5], "closed, row 2, was left out"),
        ("p,q,km,oneway|A,B,2,1", {"start_node_column": "q", "end_node_column": "p"}, [INF, 2], ""),
    ],
)
def test_directions(listed, text, options, expected, caveat):
    network = listed(text, **options)
    assert both_ways(network) == expected
    assert [caveat in note for note in caveats(network.notes)] == [True] * bool(caveat)


def test_a_row_for_each_direction_is_one_link_that_fails_as_one(listed):
    assert len(listed("u,v,length,oneway|A,B,2,False|B,A,2,False").edge_nodes) == 1


def test_nodes_that_are_spelt_almost_alike_are_named(listed):
    network = listed("from,to,km,oneway|Bonn,Köln,1,no|Koln.,Bonn,2,no")
    assert "'Köln' / 'Koln.' are read as different nodes" in caveats(network.notes)[0]


def test_speeds_as_a_spreadsheet_may_write_them():
    assert open_network(frame(speed_kmh=["7.00E+01", "３２.５"])).edge_speed[:, 0].tolist() == [70, 32.5]


def test_points_join_the_nearest_node_where_nodes_have_coordinates(listed, tmp_path):
    network = listed("from,to,km,from_lat,from_lon,to_lat,to_lon|Köln,Bonn,34,50.94,6.96,50.73,7.1", "cp1252")
    study = Study(network=network, demand=Demand(["shop"], [(7.11, 50.7)]), sites=Sites(["köln"]))
    save_study(study, tmp_path / "a.plan")
    assert open_study(tmp_path / "a.plan").distances().item() == pytest.approx(34)


def test_a_sheet_or_frame_of_nodes_places_them(tmp_path):
    nodes = pd.DataFrame({"no": [1, 2], "town": ["B", "A"], "lon": [11, 10], "lat": [0, 0]})
    edges = pd.DataFrame({"source": ["A"], "target": ["B"]})
    with pd.ExcelWriter(tmp_path / "net.xlsx") as book:
        nodes.to_excel(book, sheet_name="Nodes", index=False)
        edges.to_excel(book, sheet_name="Links", index=False)
    for source in (tmp_path / "net.xlsx", (nodes, edges), (edges, nodes.set_index("town"))):
        assert from_each(open_network(source))[0, 1] == pytest.approx(111.195, abs=1e-3)


def test_projected_coordinates_need_their_system(listed):
    text = "a,b,km,x1,y1,x2,y2,oneway|A,B,2,500000,0,500000,1000,no"
    assert "--roads-crs" in caveats(listed(text).notes)[0]
    assert listed(text, crs="EPSG:32632").node_lonlat[0] == pytest.approx([9, 0])


def test_rows_of_coordinates_alone_are_roads(listed):
    rows = (",".join(map(str, [*at(*SQUARE[side : side + 2]).ravel(), "yes"])) for side in range(4))
    assert out_and_back(listed("|".join(["lon1,lat1,lon2,lat2,oneway", *rows]))) == near([1000, 3000])


def test_lines_as_text_or_in_a_frame(tmp_path):
    lines = frame(oneway=["yes", None])
    lines.to_csv(tmp_path / "wkt.csv", sep=";")
    lines.to_wkt().to_excel(tmp_path / "wkt.xlsx", startrow=1, index=False)
    lines.to_wkb(hex=True).to_csv(tmp_path / "wkb.csv")
    lines.to_crs(32632).to_parquet(tmp_path / "roads.parquet")
    lines.to_crs(32632).to_file(tmp_path / "roads.gdb", driver="OpenFileGDB")
    frames = (lines, lines.to_crs(3857).rename_geometry("shape"), lines.to_wkb(), pd.DataFrame(lines))
    for source in (*tmp_path.iterdir(), next((tmp_path / "roads.gdb").glob("*.gdbtable")), *frames):
        assert out_and_back(open_network(source)) == near([1000, 3000])
    assert all(looks_like_network(path) for path in tmp_path.iterdir() if path.name != "wkb.csv")
    assert out_and_back(open_network(lines.geometry)) == near([1000, 1000])
    projected = lines.to_crs(32632).to_wkt()
    with pytest.raises(InputError, match="--roads-crs"):
        open_network(projected)
    assert out_and_back(open_network(projected, crs="EPSG:32632")) == near([1000, 3000])


def test_esri_json(tmp_path):
    features = [
        {"attributes": {"ONEWAY": code}, "geometry": {"paths": [at(*line).tolist()]}}
        for code, line in (("TF", SQUARE[:2]), ("B", SQUARE[1:]))
    ]
    head = {"geometryType": "esriGeometryPolyline", "spatialReference": {"wkid": 4326}}
    fields = [{"name": "ONEWAY", "type": "esriFieldTypeString"}]
    pd.Series(head | {"fields": fields, "features": features}).to_json(path := tmp_path / "query.json")
    assert looks_like_network(path) and out_and_back(open_network(path)) == near([3000, 1000])
    path.write_text(path.read_text().replace("{", '{"exceededTransferLimit": true,', 1))
    assert "roads are missing" in caveats(open_network(path).notes)[0]


def test_a_length_that_the_lines_do_not_bear_out_is_named():
    lines = frame(source=["A", "B"], target=["B", "A"], oneway=["no", "no"], km=[1, 3])
    assert not caveats(open_network(lines).notes)
    assert "which km does not agree" in caveats(open_network(lines.assign(km=[5, 4])).notes)[0]
    assert both_ways(open_network(lines.assign(km=[5, 4]), cost_attribute="km")) == [5, 4]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("id,lon,lat|A,1,2", {}, "--start-node-column"),
        ("from,to,km", {}, "no row"),
        ("1,2,3|2,3,4", {}, "such as source,target,length"),
        ("from,to,km|A,B,1|B,,2", {}, "'to' is empty in row 3"),
        ("from,to,km|A,B,1|B,C,", {}, "'km' is empty in row 3"),
        ("from,to,km|A,B,-1", {}, "no cost in row 2"),
        ("from,to,km|A,B,far", {}, "other than a number in row 2"),
        ("from;to;km|A;B;1,234", {}, "--roads-decimal comma"),
        ("from,to,length|A,B,1 km|B,C,300", {}, "row 3"),
        ("from,to,length|A,B,1 km|B,C,3 min", {}, "same kind"),
        ("from,to,toll|A,B,1", {}, "from 'toll' and 'hops'"),
        ("from,to,km|A,B,1", {"cost_attribute": "time"}, "no column 'time'"),
        ("from,to,km|A,B,1", {"speed_column": "km"}, "--speed-column is for roads"),
        ("Title||from,to,km,oneway|A,B,1,maybe", {}, "row 4 has oneway 'maybe'"),
        ('wkt|"LINESTRING (0 0, 1 1)"|"LINESTRING (0 0, 1"', {}, "row 3.*LINESTRING .lon lat"),
    ],
)
def test_a_doubtful_table_is_refused(listed, text, options, message):
    with pytest.raises(InputError, match=message) as error:
        listed(text, **options)
    assert "links.csv" in str(error.value)


@pytest.mark.parametrize(
    ("text", "is_network"),
    [
        ("source,target,length|A,B,1|B,C,1", True),
        ("from,to,km|A,B,1|B,C,1|C,D,1", True),
        ("from,to,km|A,B,1|A,C,1|B,A,1|B,C,1|C,A,1|C,B,1", False),
        ("source,target,length|A,X,1|B,Y,1|C,Z,1", False),
        ("id,lon,lat|A,1,2", False),
        ("origin,destination,weight|A,B,1|B,C,1|C,D,1", False),
        ("", False),
    ],
)
def test_a_dropped_edge_list_is_told_from_distances_and_orders(tmp_path, text, is_network):
    (tmp_path / "a.csv").write_text(text.replace("|", "\n"))
    assert looks_like_network(tmp_path / "a.csv") == is_network


def test_the_command_passes_on_its_options(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in {"links": "from;to;km\nS;D;1,250", "demand": "id\nD", "sites": "id\nS"}.items():
        (tmp_path / f"{name}.csv").write_text(text)
    files = "--roads links.csv --demand demand.csv --sites sites.csv"
    main(f"distances {files} --roads-decimal comma --oneway-column all --quiet".split())
    assert float(capsys.readouterr().out.split(",")[-1]) == pytest.approx(1.25)
