"""Checks drawn routes against an extract's own relations and barriers. It imports nothing of the planner."""

from collections import Counter, defaultdict
from itertools import pairwise

import osmium

CAR_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")
SOLID = {"bollard", "block", "chain", "debris", "wall", "fence", "guard_rail", "cycle_barrier", "stile"}


def _place(lon, lat):
    return round(lon * 1e7), round(lat * 1e7)


class RouteCheck:
    """For cars. Nodes go by their place, since a route is only a line."""

    def __init__(self, path):
        places, self.closed, self.ways, self.rules = {}, set(), {}, defaultdict(list)
        for one in osmium.FileProcessor(path, osmium.osm.NODE):
            places[one.id] = _place(one.lon, one.lat)
            if "barrier" in one.tags:
                access = next((one.tags[key] for key in CAR_KEYS if key in one.tags), None)
                if access in ("no", "private") or (access is None and one.tags["barrier"] in SOLID):
                    self.closed.add(places[one.id])
        for one in osmium.FileProcessor(path, osmium.osm.WAY).with_filter(osmium.filter.KeyFilter("highway")):
            steps = list(pairwise(places.get(node.ref) for node in one.nodes))
            self.ways[one.id] = {*steps, *(step[::-1] for step in steps)}
        for one in osmium.FileProcessor(path, osmium.osm.RELATION):
            if "restriction" in one.tags and "motorcar" not in one.tags.get("except", ""):
                self._add_rule(one.tags["restriction"], list(one.members), places)

    def _add_rule(self, value, members, places):
        source, via, target = (
            {
                step
                for one in members
                if (one.role, one.type) == (role, "w")
                for step in self.ways.get(one.ref, ())
            }
            for role in ("from", "via", "to")
        )
        nodes = [places.get(one.ref) for one in members if (one.role, one.type) == ("via", "n")]
        starts = {tail for tail, _ in via} or set(nodes)
        if starts & {tail for tail, _ in target}:
            for step in source:
                if step[1] in starts:
                    self.rules[step].append((value, via, target, source == target))

    def faults(self, line):
        """Counts of the ``banned turn``s and ``closed barrier``s on a line of longitudes and latitudes."""
        places = [_place(*one) for one in line.tolist()]
        steps, found = list(pairwise(places)), Counter()
        for position, (step, onward) in enumerate(pairwise(steps)):
            found["closed barrier"] += step[1] in self.closed and onward != step[::-1]
            for value, via, target, same_way in self.rules.get(step, ()):
                end = position + 1
                while end < len(steps) and steps[end] in via:
                    end += 1
                if end < len(steps):
                    follows = steps[end] in target and (not via or end > position + 1)
                    follows &= not same_way or onward == step[::-1]
                    found["banned turn"] += follows == value.startswith("no_")
        return +found
