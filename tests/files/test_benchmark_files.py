"""The four formats of published problems."""

import pytest

from planner import InputError
from planner.files.benchmark_files import read_benchmark

OR_LIBRARY = " 2 3\n capacity 10.\n 58 20.5\n 7\n 1 2\n 8\n 3\n 4\n 9 5 6\n"
SIMPLE = "FILE: small\n2 3 0\n1 10 1 3 5\n2 20.5 2 4 6\n"
P_MEDIAN = "3 3 2\n1 2 9\n2 3 0\n2 1 4\n"
TSPLIB = "NAME : a\nDIMENSION: 3\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n"
TSPLIB += "1 -1 0\n3 0 1\n 2 2.0e+00\t4\nEOF\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "case.txt").write_bytes(text.encode(encoding))
        return read_benchmark(tmp_path / "case.txt")

    return read


@pytest.mark.parametrize("text", [OR_LIBRARY, SIMPLE])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_warehouse_files(read, text, encoding, line_end):
    file = read(f"\n{text}".replace("\n", line_end), encoding)
    assert file.distances.tolist() == [[1, 2], [3, 4], [5, 6]]
    assert (file.opening_costs.tolist(), file.site_count) == ([10, 20.5], None)


def test_a_graph_gives_shortest_paths_and_the_last_of_a_repeated_edge_counts(read):
    file = read(P_MEDIAN)
    assert file.distances.tolist() == [[0, 4, 4], [4, 0, 0], [4, 0, 0]]
    assert (file.opening_costs.tolist(), file.site_count) == ([0, 0, 0], 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("id,lon,lat\n1,2,3\n", "does not begin like"),
        ("FILE: x\n", "does not state its size"),
        ("2 0\n1 1\n1 1\n", "does not state its size"),
        (OR_LIBRARY[:-4], "cut off.*promises 13 numbers, and 11 follow"),
        (SIMPLE + "7", "too long"),
        ("999999999 999999999\n1", "cut off"),
        (SIMPLE.replace("20.5", "20,5"), "line 4.*'20,5' where a number belongs"),
        (SIMPLE.replace("20.5", "-1"), "line 4.*-1"),
        (SIMPLE.replace("20.5", "nan"), "line 4.*nan"),
        (SIMPLE.replace("1 3 5\n2 20.5 2 4 6", "1 3\n2 20.5 3 4 6 7"), "site 2 is numbered 20.5"),
        (P_MEDIAN.replace("2 3 0", "2 4 0"), "edge 2 joins 2 and 4"),
        (P_MEDIAN.replace("3 3 2", "3 3 4"), "4 sites among 3 nodes"),
        (TSPLIB.replace("EUC_2D", "GEO"), "has the EDGE_WEIGHT_TYPE GEO. Use.*EUC_2D"),
        (TSPLIB.replace("EDGE_WEIGHT_TYPE", "COMMENT"), "states no EDGE_WEIGHT_TYPE"),
        (TSPLIB.replace("DIMENSION: 3", ""), "does not state its number of nodes"),
        (TSPLIB.replace("NODE_COORD", "DISPLAY_DATA"), "has no NODE_COORD_SECTION"),
        (TSPLIB.replace("3 0 1\n", ""), "cut off.*node 3 is not among the 2"),
        (TSPLIB.replace("3 0 1", "1 0 1"), "line 6, repeats node 1"),
        (TSPLIB.replace("3 0 1", "4 0 1"), "line 6, has node 4"),
        (TSPLIB.replace("3 0 1", "3 0,5 1"), "line 6, has '3 0,5 1' where a node belongs"),
        (TSPLIB.replace("3 0 1", "3 nan 1"), "line 6.*where a node belongs"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(read, text, message):
    with pytest.raises(InputError, match=message) as caught:
        read(text)
    assert "case.txt" in str(caught.value)


def test_a_short_graph_with_too_many_pairs_is_refused_before_they_are_measured(read):
    with pytest.raises(InputError, match="the limit is"):
        read("30000 29999 2\n" + "".join(f"{node} {node + 1} 1\n" for node in range(1, 30000)))


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match=r"gone\.txt cannot be read"):
        read_benchmark(tmp_path / "gone.txt")


@pytest.mark.parametrize("kind", ["EUC_2D", "CEIL_2D"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_tsplib_distances_are_rounded_down_but_for_the_worst(read, tmp_path, kind, line_end):
    file = read(TSPLIB.replace("EUC_2D", kind).replace("\n", line_end))
    assert file.distances.block().tolist() == [[0, 5, 1], [5, 0, 3], [1, 3, 0]]
    assert (file.opening_costs.tolist(), file.site_count) == ([0, 0, 0], None)
    assert read_benchmark(tmp_path / "case.txt", "worst").distances.block()[0].tolist() == [0, 5, 2**0.5]
