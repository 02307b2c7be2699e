"""The published records in the shared data, and each one's problem as arguments of ``Problem``."""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist

from tests.benchmarks.harness import DATA

FAMILIES = ("p-median", "capacitated", "p-center", "covering")
EARTH_METRES = 6_378_100


@dataclass(frozen=True)
class Record:
    family: str
    file: str
    sites: int | None
    radius: float | None
    value: float
    optimal: bool
    seconds: str
    """The record holders' time, on their own machine."""

    @property
    def name(self):
        path = Path(self.file)
        return f"{path.stem}, p = {self.sites}" if self.sites else f"{path.parent.name}/{path.name}"

    @property
    def error(self):
        """Records that are not whole numbers are printed to two decimals."""
        return 0.01 if self.family == "p-center" or self.value % 1 else 1e-8 * self.value

    def excess(self, value):
        """The share by which a value is worse than the record, which is negative if it beats it."""
        worse = self.value - value if self.family == "covering" else value - self.value
        return 0.0 if abs(worse) <= self.error else worse / self.value


def records():
    with (DATA / "records.csv").open(encoding="utf-8") as file:
        return [
            Record(
                row["model"],
                row["file"],
                int(row["p"]) if row["p"] else None,
                float(row["radius_m"]) if row["radius_m"] else None,
                float(row["value"]),
                row["status"] == "optimal",
                row["published_seconds"],
            )
            for row in csv.DictReader(file)
        ]


def section(path, name):
    """The rows of numbers under a TSPLIB heading."""
    rows = []
    for line in path.read_text().partition(name)[2].strip().splitlines():
        if line.strip()[:1].isalpha():
            break
        rows.append(line.split())
    return np.array(rows, float)


def pair_count(record):
    path = DATA / record.file
    if record.family == "capacitated":
        return capacitated(path)["distances"].size
    return len(section(path, "NODE_COORD_SECTION")) ** 2


def capacitated(path):
    """The layout is that of the folder's set. Each distance is the cost of a unit of demand."""
    numbers = np.array(path.read_text().split(), float)
    (sites, points), rest = numbers[:2].astype(int), numbers[2:]
    if path.parent.name == "avella-boccia":
        demands, capacities, opening, costs = np.split(rest, np.cumsum([points, sites, sites]))
        table = costs.reshape(sites, points).T
    elif path.parent.name == "diaz-fernandez":
        points, sites = sites, points
        costs, demands, opening, capacities = np.split(rest, np.cumsum([points * sites, points, sites]))
        table = costs.reshape(points, sites) / demands[:, None]
    else:
        pairs, demands, costs = np.split(rest, np.cumsum([2 * sites, points]))
        capacities, opening = pairs.reshape(sites, 2).T
        table = costs.reshape(sites, points).T / demands[:, None]
    return {"distances": table, "opening_costs": opening, "demands": demands, "capacities": capacities}


def great_circle_metres(degrees):
    latitude, longitude = np.radians(degrees).T
    across = np.cos(latitude)
    sphere = np.column_stack([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)])
    table = cdist(sphere / 2, sphere / 2)
    return np.multiply(np.arcsin(table, out=table), 2 * EARTH_METRES, out=table)


def arguments(record):
    """With the distances as a plain table."""
    path = DATA / record.file
    if record.family == "capacitated":
        return capacitated(path) | {"weights": [1]}
    places = section(path, "NODE_COORD_SECTION")[:, -2:]
    common = {"opening_costs": 0, "weights": [1], "site_count": record.sites}
    if record.family == "covering":
        return common | {
            "distances": great_circle_metres(places),
            "demands": section(path, "DEMAND_SECTION")[:, 0],
            "cutoffs": record.radius,
            "objective": "coverage",
        }
    table = cdist(places, places)
    if record.family == "p-center":
        return common | {"distances": table, "objective": "worst"}
    return common | {"distances": np.floor(table, out=table)}
