"""Refuses a part of a study that is not of its class, such as a frame or a graph that was never read."""

from typing import Any

from planner.errors import InputError
from planner.network.network import Network
from planner.study.demand import Demand
from planner.study.matrix import DistanceMatrix
from planner.study.scenario import Scenario
from planner.study.sites import Sites
from planner.study.suppliers import Suppliers
from planner.study.zones import Zones

_PARTS: dict[str, tuple[Any, str]] = {
    "demand": (Demand, "Give it read_demand(…), which takes a file, a DataFrame or a GeoDataFrame"),
    "sites": (
        Sites,
        "Give it read_sites(…), which takes a file, a DataFrame or a GeoDataFrame, or leave it out",
    ),
    "network": (
        Network | None,
        "Give it open_network(…), which takes a file, a graph or a frame of lines or links",
    ),
    "matrix": (
        DistanceMatrix | None,
        "Give it read_matrix(…) of a file or a DataFrame, or DistanceMatrix(demand_ids, site_ids, values)",
    ),
    "suppliers": (Suppliers | None, "Give it read_suppliers(…), which takes a file or a frame"),
    "zones": (Zones, "Give it Zones(column=…) or Zones(hazards=[read_hazard(…)])"),
}


def check_parts(study: object) -> None:
    for name, (kind, remedy) in _PARTS.items():
        if not isinstance(part := getattr(study, name), kind):
            raise InputError(f"A study's {name} cannot be of type {type(part).__name__}. {remedy}.")


def checked_scenarios(given: Any) -> tuple[Scenario, ...]:
    scenarios = tuple(given) if hasattr(given, "__iter__") else (None,)
    if not all(isinstance(one, Scenario) for one in scenarios):
        raise InputError("A study's scenarios must be a list, such as [Scenario(site_count=3)].")
    return scenarios
