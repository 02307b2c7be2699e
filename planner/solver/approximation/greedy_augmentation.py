"""The greedy augmentation of §4.4."""

import heapq
import math

import numpy as np

from planner.arrays import Floats, Ints
from planner.solver.blocks import blocks
from planner.solver.state import SearchState


def augmented_greedily(state: SearchState, sites: Ints) -> Ints:
    """Add the site with the best ratio of gain to opening cost, for as long as one gains anything."""
    model = state.model
    assignments = model.assign(sites)
    paid = np.where(model.wanted, model.travelled(assignments) + model.surcharges[assignments], 0.0)
    savings = np.zeros(len(model.opening))
    for rows in blocks(*model.distances.shape):
        state.checkpoint()
        savings += _savings(model.distances.block(rows) + model.surcharges, paid[rows], model.drops[rows])
    state.work += model.distances.size * paid.shape[1]

    def priority(site: int, saving: float) -> tuple[float, float, int]:
        cost = float(model.opening[site])
        return -(saving - cost) / cost if cost else -math.inf, -saving, site

    gaining = np.setdiff1d(np.flatnonzero(model.allowed & (savings > model.opening)), sites)
    queue = sorted(priority(site, float(savings[site])) for site in gaining.tolist())
    added = []
    # Gains only shrink as sites open, so a site that still leads once refreshed is the best.
    while queue:
        state.checkpoint()
        site = heapq.heappop(queue)[2]
        costs = model.distances.to_site(site)[:, None] + model.surcharges[site]
        saving = float(_savings(costs, paid, model.drops)[0])
        if saving <= model.opening[site]:
            continue
        if queue and priority(site, saving) > queue[0]:
            heapq.heappush(queue, priority(site, saving))
            continue
        added.append(site)
        # The new site takes its rank, and each dearer one moves down by one.
        paid = np.minimum(paid, np.maximum(costs, np.pad(paid[:, :-1], ((0, 0), (1, 0)))))
    return np.concatenate([sites, np.array(added, dtype=np.int64)])


def _savings(costs: Floats, paid: Floats, drops: Floats) -> Floats:
    """Per site: among a point's k cheapest it would replace the k-th."""
    savings = np.zeros(costs.shape[1])
    for rank in range(paid.shape[1]):
        savings += np.einsum("j,ji->i", drops[:, rank], np.maximum(paid[:, [rank]] - costs, 0))
    return savings
