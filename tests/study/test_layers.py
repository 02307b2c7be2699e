import numpy as np
import pytest

from planner import Demand, DistanceMatrix, InputError, Scenario, Sites


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (
            lambda: Demand(["a", "b"], demand=[1, -2], name="shops.csv"),
            ["shops.csv", "b (-2.0)", "0 or more"],
        ),
        (lambda: Demand(["a", "b"], demand=[np.nan, 1]), ["a (nan)"]),
        (lambda: Demand(["a", "b"], demand=[1, 2, 3]), ["one for each"]),
        (lambda: Demand(["a"], demand=["many"]), ["must be numbers"]),
        (lambda: Demand(["a", "a"]), ["id a"]),
        (lambda: Demand(["a", " "]), ["number 2", "empty id"]),
        (lambda: Demand(["a"], requirement=1.5), ["a (1.5)", "whole number"]),
        (lambda: Demand(["a"], requirement=0), ["a (0.0)"]),
        (lambda: Demand(["a", "b"], weights=[None, (1, 2)]), ["point b", "must not increase"]),
        (lambda: Demand(["a"], [[500_000, 4_000_000]]), ["point a", "-180 to 180"]),
        (lambda: Sites(["a"], status="closed"), ["a (closed)", "forbidden"]),
        (lambda: Sites(["a"], cost=np.inf), ["a (inf)"]),
        (lambda: Sites(["a"], failure_probability=1.2), ["a (1.2)", "0 to 1"]),
        (lambda: Sites(["a"]).positions(["z"]), ["'z'", "Choose from a"]),
        (lambda: DistanceMatrix("ab", "xy", [[1, 2], [np.nan, 1]]), ["b to x"]),
        (lambda: DistanceMatrix("ab", "xy", np.ones((2, 2))).between("ac", "xy"), ["demand point c"]),
        (lambda: Scenario(weights=(0.3, 1)), ["must not increase"]),
        (lambda: Scenario(weights=(1, 0.3), requirement=3), ["requirement of 3", "Add a weight"]),
        (lambda: Scenario(opening_cost=float("nan")), ["opening cost", "nan"]),
        (lambda: Scenario(site_count=2.5), ["site count", "whole number"]),
        (lambda: Scenario(cutoffs=(5, -1)), ["cutoffs"]),
        (lambda: Scenario(failure_probability=-0.1), ["0 to 1"]),
        (lambda: Scenario(method="fast"), ["'fast'", "auto"]),
    ],
)
def test_bad_values_are_named(build, words):
    with pytest.raises(InputError) as caught:
        build()
    assert [word for word in words if word not in str(caught.value)] == []


def test_edits_leave_the_layer_alone_and_keep_rows_together():
    sites = Sites(["a", "b", "S3"], [[1, 1], [2, 2], [3, 3]], cost=[10, 20, 30], columns={"owner": "xyz"})
    edited = sites.without([0]).updated([0], status="required", lonlat=(5, 6)).added([[7, 8]], cost=40)
    assert edited.ids == ("b", "S3", "S4")
    assert edited.lonlat.tolist() == [[5, 6], [3, 3], [7, 8]]
    assert edited.cost.tolist() == [20, 30, 40]
    assert edited.status == ("required", "candidate", "candidate")
    assert edited.columns == {"owner": ("y", "z", None)}
    assert (sites.ids, sites.status[1], sites.lonlat[1].tolist()) == (("a", "b", "S3"), "candidate", [2, 2])


def test_a_layer_can_be_emptied_and_filled_again():
    demand = Demand(["a"], [[1, 1]]).without([0]).added([[2, 2]]).updated([0], weights=(1, 0.5))
    assert (demand.ids, demand.weights) == (("P1",), ((1, 0.5),))


def test_the_callers_arrays_stay_writable():
    amounts, table = np.ones(2), np.ones((2, 1))
    demand = Demand("ab", demand=amounts)
    DistanceMatrix("ab", "x", table)
    amounts[0] = table[0, 0] = 5
    assert demand.demand.tolist() == [1, 1]


@pytest.mark.parametrize("ids", ["abcde", "abde", "abcdex", "xbcde", "edcba", "adcxe", "a", "e", ""])
def test_rows_are_found_in_another_layer_by_id(ids):
    assert Sites(ids).rows_in(Sites("abcde")).tolist() == ["abcde".find(one) for one in ids]
    assert Sites("abcde").rows_in(Sites(ids)).tolist() == [ids.find(one) for one in "abcde"]
