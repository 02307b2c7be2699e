"""One table of four demand points and three sites, and the ways in which it is checked."""

import numpy as np
import pandas as pd

from planner import read_matrix
from planner.notes import caveats

POINTS, SITES = ("A", "B", "C", "D"), ("P", "Q", "R")
KM = np.array([[2.5, 9, 14], [4, 6, 12.5], [11, 3, 7], [15, 8, 1.5]])
KNOWN = {"demand_ids": POINTS, "site_ids": SITES}
CUT_OFF = np.where([[0, 0, 1], [0, 0, 0], [0, 0, 0], [1, 0, 0]], np.inf, KM)


def grid(values=KM):
    return pd.DataFrame(values, POINTS, SITES)


def pairs(values=KM, names=("demand", "site", "distance")):
    rows = [(point, site, values[j][i]) for j, point in enumerate(POINTS) for i, site in enumerate(SITES)]
    return pd.DataFrame(rows, columns=names)


def assert_reads(path, values=KM, **options):
    matrix = read_matrix(path, **KNOWN | options)
    np.testing.assert_allclose(matrix.between(POINTS, SITES), values, rtol=1e-12)
    return matrix


def assert_warned(matrix, *words):
    assert any(all(word in note for word in words) for note in caveats(matrix.notes)), matrix.notes


def assert_unwarned(matrix):
    assert caveats(matrix.notes) == [], matrix.notes
