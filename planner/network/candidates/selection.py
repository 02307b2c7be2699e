"""Chooses the candidates that represent the whole demand, from more places than can be kept.

Clustering shortlists the demand and the places. Greedy addition then takes those that most lower the cost
of serving that demand, with backups, and farthest-first traversal adds some for its outliers.
"""

import heapq
from collections.abc import Callable

import numpy as np
from scipy.spatial import KDTree

from planner.arrays import Floats, Ints
from planner.network.candidates.clustering import cluster, in_space
from planner.network.candidates.places import Places
from planner.network.geometry.great_circle import great_circle_table
from planner.network.routing.router import Router
from planner.progress import SILENT, Monitor

SHORTLIST = 1500  # the rows and columns of the table that is searched
RANK_WEIGHTS = np.array([1, 0.25, 0.0625])
# A point of little or no demand must be served too, so these shares of the weight are spread evenly.
EVEN_IN_CLUSTERS, EVEN_IN_COSTS = 0.05, 1e-4
OUTLIER_SHARE = 0.15  # of the candidates go to the farthest demand, for cutoffs and worst distances

Measure = Callable[[Places, Places], Floats]


def straight_lines(points: Places, sites: Places) -> Floats:
    return great_circle_table(points.lonlat, sites.lonlat)


def along(router: Router, monitor: Monitor = SILENT) -> Measure:
    def measure(points: Places, sites: Places) -> Floats:
        served, serving = (router.snap(one.lonlat, one.names or None) for one in (points, sites))
        return router.table(served, serving, monitor)

    return measure


def select(
    demand: Places,
    options: Places,
    count: int,
    *,
    components: tuple[Ints, Ints] | None = None,
    measure: Measure = straight_lines,
) -> Ints:
    """The rows of ``count`` of the ``options``, in rising order, whatever the order of either's rows.

    ``measure`` gives a table of demand × options, by default of straight lines. Places on the ground come
    with the ``components`` of the demand and of the options; the others need no coordinates.
    """
    if count >= len(options.weights):
        return np.arange(len(options.weights))
    rows, columns = demand.order(), options.order()
    if components is not None:
        # A second candidate at the same spot is no new choice, and no real backup.
        distinct = columns[np.diff(options.lonlat[columns], axis=0, append=np.nan).any(axis=1)]
        columns = distinct if len(distinct) >= count else columns
    demand, options = demand.take(rows), options.take(columns)
    islands = components or (np.zeros(len(rows), dtype=int), np.zeros(len(columns), dtype=int))
    points, places = in_space(demand.lonlat, islands[0][rows]), in_space(options.lonlat, islands[1][columns])
    shares = _shares(demand.weights, EVEN_IN_COSTS)
    kept: Ints
    listed: Ints

    # So many candidates are close to every point anyway, and the shortlist itself will do.
    size = count if count > SHORTLIST // 2 else SHORTLIST
    if size > count and max(len(rows), len(columns)) <= size:
        kept, listed = np.arange(len(rows)), np.arange(len(columns))
    elif np.isfinite(points).all() and np.isfinite(places).all():
        kept, labels = cluster(points, _shares(shares, EVEN_IN_CLUSTERS), size)
        shares = np.bincount(labels, shares).astype(float)
        listed = _near(points[kept], shares, places, size, with_backups=size > count)
    else:
        kept, shares = _sample(shares, size)
        listed = _named_like(demand.take(kept), options, size)
    if len(listed) > count:
        listed = listed[_choose(measure(demand.take(kept), options.take(listed)), shares, count)]
    return np.sort(columns[listed])


def _shares(weights: Floats, even: float) -> Floats:
    scaled = weights / weights.max() if weights.any() else np.ones(len(weights))
    shares: Floats = (1 - even) * scaled / scaled.sum() + even / len(weights)
    return shares


def _near(points: Floats, shares: Floats, places: Floats, size: int, with_backups: bool) -> Ints:
    """The place nearest to each point, made up to ``size`` with others from all over."""
    tree = KDTree(places)
    listed = np.unique(tree.query(points)[1])
    if with_backups:
        heaviest = points[np.argsort(-shares, kind="stable")[: size // 20]]
        listed = np.union1d(listed, tree.query(heaviest, min(len(RANK_WEIGHTS), len(places)))[1])
    others = np.delete(np.arange(len(places)), listed)
    if 0 < (room := size - len(listed)) < len(others):
        spread = cluster(places[others], np.ones(len(others)), room)[0]
        others = np.concatenate([others[spread], np.delete(others, spread)])
    return np.union1d(listed, others[: max(room, 0)])


def _sample(shares: Floats, size: int) -> tuple[Ints, Floats]:
    """Without coordinates there is nothing to cluster by: a sample in proportion to the demand stands in."""
    if len(shares) <= 4 * size:
        return np.arange(len(shares)), shares
    rows, times = np.unique(np.random.default_rng(0).choice(len(shares), size, p=shares), return_counts=True)
    return rows, times / size


def _named_like(demand: Places, options: Places, size: int) -> Ints:
    """``size`` options: those at the heaviest demand, then a sample of the others."""
    weights = dict(zip(demand.names, demand.weights, strict=True))
    shuffled = np.random.default_rng(0).permutation(len(options.names))
    heaviest = np.argsort([-weights.get(options.names[row], -1) for row in shuffled], kind="stable")
    return np.sort(shuffled[np.concatenate([heaviest[: size // 4], np.sort(heaviest[size // 4 :])])[:size]])


def _choose(table: Floats, shares: Floats, count: int) -> Ints:
    reachable = np.isfinite(table)
    # Reaching one more point, at any rank, is worth more than any saving in distance.
    beyond = (table[reachable].max(initial=0) or 1) / (shares.min() * RANK_WEIGHTS[-1])
    columns = np.ascontiguousarray(np.where(reachable, table, beyond).T)
    greedy = _add_greedily(columns, shares, beyond, count)
    chosen, least = greedy[: count - int(count * OUTLIER_SHARE)], columns.min(axis=0)
    excess = columns[chosen].min(axis=0) - least
    while len(chosen) < count and excess.max() > 0:
        chosen.append(int(columns[:, excess.argmax()].argmin()))
        excess = np.minimum(excess, columns[chosen[-1]] - least)
    return np.array(list(dict.fromkeys(chosen + greedy))[:count])


def _add_greedily(columns: Floats, shares: Floats, beyond: float, count: int) -> list[int]:
    """Lazy greedy addition: a place's saving only falls as others are added, so few need a second look."""
    ranked = np.full((len(RANK_WEIGHTS), len(shares)), beyond)

    def with_column(column: int) -> Floats:
        before = np.vstack([np.zeros(len(shares)), ranked[:-1]])
        after: Floats = np.minimum(ranked, np.maximum(before, columns[column]))
        return after

    chosen: list[int] = []
    queue = [(-np.inf, column, -1) for column in range(len(columns))]
    while len(chosen) < count:
        _, column, as_of = heapq.heappop(queue)
        if as_of == len(chosen):
            ranked = with_column(column)
            chosen.append(column)
        else:
            change = RANK_WEIGHTS @ (with_column(column) - ranked) @ shares
            heapq.heappush(queue, (change, column, len(chosen)))
    return chosen
