"""The edge-based graph: a state for each open edge side, and the turns that lead from one to the next.

A side is twice an edge's number, plus one against its polyline. Where what may follow depends on more than
the last side, as along the ways of a restriction or among destination-only ways, a side has further states.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from planner.arrays import Bools, Ints
from planner.network.flags import PROFILE_BIT
from planner.network.geometry.polylines import offsets_of, spans
from planner.network.network import Network
from planner.network.travel import Travel

Run = tuple[int, ...]


class Turns(NamedTuple):
    """Turn t leads from state ``tails[t]`` to ``heads[t]``. Trips start in the first state of a side."""

    sides: Ints  # per state: first each open side in rising order, then the further states
    tails: Ints
    heads: Ints

    def where(self, chosen: Bools) -> "Turns":
        return Turns(self.sides, self.tails[chosen], self.heads[chosen])

    def components(self) -> Ints:
        return strong_components(self.tails, self.heads, len(self.sides))


class Restrictions:
    """What restricts one ``Travel`` on its ``allowed`` edge sides (edges × 2). False if nothing does."""

    def __init__(self, network: Network, travel: Travel, allowed: Bools) -> None:
        self._network, self._allowed = network, allowed
        bit = 0 if travel.ignore_restrictions else PROFILE_BIT[travel.profile]
        self._barriers: Bools = network.node_flags & bit > 0
        self._destination: Bools = (network.edge_flags & bit > 0) & allowed.any(axis=1)
        is_open = np.logical_and.reduceat(allowed.ravel()[network.ban_sides], network.ban_offsets[:-1])
        offsets, sides = network.ban_offsets.tolist(), network.ban_sides.tolist()
        binding = np.flatnonzero(is_open & (network.ban_profiles & bit > 0)).tolist()
        self._bans = {tuple(sides[offsets[ban] : offsets[ban + 1]]) for ban in binding}

    def __bool__(self) -> bool:
        stopped = self._barriers[self._network.edge_nodes[self._allowed.any(axis=1)]]
        return bool(self._bans or stopped.any() or self._destination.any())

    def turns(self) -> Turns:
        """Those that bans and barriers leave. Destination-only ways cut nothing off, and stay open."""
        return _with_long_bans(self._simple_turns(), {ban for ban in self._bans if len(ban) > 2})

    def through_turns(self) -> Turns:
        """As ``turns``, but a trip can use destination-only ways only before and after all others.

        A street that can only be reached through such a way counts as one.
        """
        turns = self.turns()
        if not self._destination.any():
            return turns
        edges = turns.sides // 2
        public = ~self._destination[edges]
        whole, parts = turns.components(), turns.where(public[turns.tails] & public[turns.heads]).components()
        metres = np.bincount(parts, self._network.edge_length[edges] * public)[parts]
        by_length, longest_part = np.lexsort((parts, metres)), np.zeros(whole.max() + 1, dtype=np.int64)
        last = by_length[::-1][np.unique(whole[by_length[::-1]], return_index=True)[1]]
        longest_part[whole[last]] = parts[last]
        through = np.zeros(len(self._destination), dtype=bool)
        through[edges[public & (parts == longest_part[whole])]] = True
        return _with_last_stretch(turns, ~through[edges])

    def _simple_turns(self) -> Turns:
        sides, nodes = np.flatnonzero(self._allowed), self._network.edge_nodes.ravel()
        starts, ends = nodes[sides], nodes[sides ^ 1]
        leaving = np.bincount(starts, minlength=len(self._barriers))
        tails = np.repeat(np.arange(len(sides)), leaving[ends])
        heads = np.argsort(starts, kind="stable")[spans(offsets_of(leaving)[ends], leaving[ends])]
        arrivals, departures = sides[tails], sides[heads]
        banned = [ban[0] * len(nodes) + ban[1] for ban in self._bans if len(ban) == 2]
        legal = ~np.isin(arrivals * len(nodes) + departures, banned)
        u_turn = departures == arrivals ^ 1
        onward = legal & ~u_turn & ~self._barriers[ends[tails]]
        # A U-turn is for a dead end alone: elsewhere it would undo the ban at the junction before.
        # A road ends too where it goes on only for access, or only one way and never back.
        parts = strong_components(starts, ends, len(self._barriers))
        goes_on = onward & (self._destination[arrivals // 2] | ~self._destination[departures // 2])
        goes_on &= (parts[starts] == parts[ends])[heads]
        dead_end = np.bincount(tails[goes_on], minlength=len(sides)) == 0
        return Turns(sides, tails, heads).where(onward | (legal & u_turn & dead_end[tails]))


def strong_components(tails: Ints, heads: Ints, size: int) -> Ints:
    """Each node's strongly connected component."""
    graph = coo_array((np.ones(len(tails)), (tails, heads)), shape=(size, size)).tocsr()
    labels: Ints = connected_components(graph, connection="strong")[1]
    return labels


def _with_long_bans(turns: Turns, bans: set[Run]) -> Turns:
    """A state for each beginning of a ban, as in Aho and Corasick's automaton, so that bans may overlap."""
    if not bans:
        return turns
    begun = sorted({ban[:end] for ban in bans for end in range(2, len(ban))})
    state_of = {run: len(turns.sides) + number for number, run in enumerate(begun)}
    firsts: list[Run] = sorted({run[:1] for run in begun})
    state_of |= {run: int(np.searchsorted(turns.sides, run[0])) for run in firsts}
    added = []
    for run, state in state_of.items():
        plain = np.searchsorted(turns.sides, run[-1])
        for head in turns.heads[slice(*np.searchsorted(turns.tails, [plain, plain + 1]))].tolist():
            endings = [(*run[start:], int(turns.sides[head])) for start in range(len(run))]
            if bans.isdisjoint(endings):
                added.append((state, next((state_of[one] for one in endings if one in state_of), head)))
    kept = turns.where(~np.isin(turns.tails, [state_of[run] for run in firsts]))
    tails, heads = np.array(added, dtype=np.int64).reshape(-1, 2).T
    sides = np.append(turns.sides, [run[-1] for run in begun])
    return Turns(sides, np.append(kept.tails, tails), np.append(kept.heads, heads))


def _with_last_stretch(turns: Turns, local: Bools) -> Turns:
    """A second state for each ``local`` one: that of a trip which came in from outside, and must stay."""
    second = len(turns.sides) + np.cumsum(local) - 1
    entering, within = ~local[turns.tails] & local[turns.heads], local[turns.tails] & local[turns.heads]
    return Turns(
        np.append(turns.sides, turns.sides[local]),
        np.append(turns.tails, second[turns.tails[within]]),
        np.append(np.where(entering, second[turns.heads], turns.heads), second[turns.heads[within]]),
    )
