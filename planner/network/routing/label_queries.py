"""Exact costs of given pairs: the least sum over the hubs that two labels share."""

import numpy as np

from planner.arrays import Ints
from planner.compiled import kernel
from planner.network.routing.buckets import Candidates
from planner.network.routing.hub_labels import Labels


@kernel
def make_exact(
    found: Candidates, labels: Labels, sites: Ints, site_labels: Labels, hub_count: int, trusts_finite: bool
) -> None:
    """Lower the candidates' costs to the least, or only those that are inf.

    A site's label is sorted, so its scan can stop early. One scan serves both lanes of a leg.
    """
    starts, ends, hubs, hub_costs = labels
    site_starts, site_ends, site_hubs, site_costs = site_labels
    firsts, counts, columns, cost_starts, costs = found
    groups, lanes = cost_starts.shape
    through, spread = np.full((hub_count, 2), np.inf), np.zeros((2, 2), np.int64)
    for leg in range(lanes // 2):
        for group in range(groups):
            for side in range(2):
                row = group * lanes + 2 * leg + side
                if starts[row] != spread[side, 0] or ends[row] != spread[side, 1]:
                    for place in range(spread[side, 0], spread[side, 1]):
                        through[hubs[place], side] = np.inf
                    spread[side, 0], spread[side, 1] = starts[row], ends[row]
                    for place in range(starts[row], ends[row]):
                        through[hubs[place], side] = hub_costs[place]
            has_start, has_end = spread[0, 0] < spread[0, 1], spread[1, 0] < spread[1, 1]
            at_start, at_end = cost_starts[group, 2 * leg], cost_starts[group, 2 * leg + 1]
            for one in range(counts[group]):
                # A lane with no label must not keep the scan going.
                start = costs[at_start + one] if has_start else 0.0
                end = costs[at_end + one] if has_end else 0.0
                if trusts_finite and start + end < np.inf:
                    continue
                label = sites[columns[firsts[group] + one]] * (lanes // 2) + leg
                entry, last = np.uint64(site_starts[label]), np.uint64(site_ends[label])
                while entry < last and site_costs[entry] < max(start, end):
                    hub, cost = np.uint32(site_hubs[entry]), site_costs[entry]
                    start, end = min(start, cost + through[hub, 0]), min(end, cost + through[hub, 1])
                    entry += np.uint64(1)
                costs[at_start + one] = start if has_start else np.inf
                costs[at_end + one] = end if has_end else np.inf
