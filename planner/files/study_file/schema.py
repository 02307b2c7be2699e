"""The records of ``study.json`` and their keys, in the order written. docs/study-file.md describes them.

A key never changes. When an attribute is renamed, pair the old key with it: ``key="new_attribute"``.
"""

from collections.abc import Callable
from typing import Any

from planner.network.addresses import Addresses
from planner.network.network import Network
from planner.network.travel import Travel
from planner.solver.plan import Plan
from planner.study.demand import Demand
from planner.study.matrix import DistanceMatrix
from planner.study.plane_matrix import PlaneMatrix
from planner.study.result import Result
from planner.study.scenario import Scenario
from planner.study.settings import SCENARIO_SETTINGS, TRAVEL_SETTINGS
from planner.study.sites import Sites
from planner.study.study import Study
from planner.study.suppliers import Suppliers
from planner.study.zones import Hazard, Zones


class Record:
    """One kind of JSON object. ``attributes`` maps each key to an attribute and argument of ``build``."""

    def __init__(self, build: Callable[..., Any], /, *keys: str, **renamed: str) -> None:
        self.build = build
        self.attributes = {key: key for key in keys} | renamed


_LAYER = ("ids", "lonlat", "columns", "name", "notes", "credit")
_INPUTS = ("demand", "sites", "network", "matrix", "suppliers")

# fmt: off
NETWORK = Record(
    Network, "kind", "name", "credit", "notes", "cost_attribute", "node_lonlat", "node_names", "edge_nodes",
    "edge_class", "edge_access", "edge_length", "edge_speed", "edge_ramp", "edge_sealed", "edge_offsets",
    "vertices", "buildings", "land", "area", "estimated_nodes", "street_names", "edge_street", "bridges",
    "edge_flags", "edge_signals", "truck_limits", "node_flags", "ban_sides", "ban_offsets", "ban_profiles",
    "predates_restrictions", "addresses", "water", "shore",
)
ADDRESSES = Record(
    Addresses, "texts", "houses", "house_lonlat", "places", "place_lonlat", "other_names", "boundaries",
    "boundary_offsets", "boundary_vertices",
)
MATRIX = Record(DistanceMatrix, "demand_ids", "site_ids", "values", "name", "notes")
PLANE_MATRIX = Record(PlaneMatrix, "ids", "coordinates", "name", "notes")
DEMAND = Record(Demand, *_LAYER, "demand", "requirement", "weights")
SITES = Record(
    Sites, *_LAYER, "cost", "handling_cost", "status", "capacity", "failure_probability", "is_named",
    "existing", "closing_cost",
)
SUPPLIERS = Record(Suppliers, *_LAYER)
HAZARD = Record(Hazard, "name", "areas", "notes")
ZONES = Record(Zones, "column", "hazards")
TRAVEL = Record(Travel, *(setting.name for setting in TRAVEL_SETTINGS))
SCENARIO = Record(Scenario, "name", "travel", *(setting.name for setting in SCENARIO_SETTINGS))
PLAN = Record(
    Plan, "open_sites", "assignments", "cost", "opening_cost", "service_cost", "lower_bound", "gap", "status",
    "method", "objective", "objective_value", "objective_bound", "objective_gap", "fractional_sites",
    "factor", "notes", "closing_cost",
)
RESULT = Record(
    Result, "scenario", *_INPUTS, "plan", "distances", "weights", "opening_costs", "shortfall", "demand_snap",
    "site_snap", "unit", "credit", "warnings", "swept_from", "site_colours", "zones", "placed_from",
    "base_demand", "base_sites", "supplied_by", "inbound_distances",
)
STUDY = Record(Study, *_INPUTS, "scenarios", "active", "results", "name", "description", "credit", "zones")
# fmt: on

# Keys that hold a record, or a list of records, in place.
NESTED = {"scenario": SCENARIO, "scenarios": SCENARIO, "results": RESULT, "travel": TRAVEL, "plan": PLAN}
NESTED |= {"zones": ZONES, "addresses": ADDRESSES}
# A study and its results mostly share these, so each is stored once and referred to by position.
SHARED = {"network": NETWORK, "matrix": MATRIX, "demand": DEMAND, "sites": SITES, "hazards": HAZARD}
SHARED |= {"suppliers": SUPPLIERS}
# The list in which each such key gives a position.
LIST_OF = {key: key for key in SHARED} | {"swept_from": "demand", "placed_from": "sites"}
LIST_OF |= {"base_demand": "demand", "base_sites": "sites"}
