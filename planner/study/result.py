"""A plan together with the inputs that it was solved from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

import planner.views as views
from planner.arrays import Bools, Floats, Ints
from planner.errors import InputError
from planner.network.network import Network
from planner.notes import caveats
from planner.solver.plan import Plan
from planner.study.demand import Demand
from planner.study.failover import Failover
from planner.study.matrix import DistanceMatrix
from planner.study.routing import routes_between
from planner.study.scenario import Scenario
from planner.study.sites import Sites
from planner.study.suppliers import Suppliers
from planner.study.zones import Zones, Zoning
from planner.wording import folded, listing, money, number

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


def rank_name(rank: int) -> str:
    return "Primary" if rank == 1 else f"Backup {rank - 1}"


@dataclass(frozen=True)
class RankSummary:
    rank: int
    points: int
    mean_distance: float
    """Weighted by demand."""
    worst_distance: float


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Result:
    """A plan and the inputs that it was solved from, so it stays readable when the study is edited.

    Attributes:
        scenario: The settings, as solved.
        demand: The demand points, as solved: with the scenario's growth.
        sites: The sites, as solved: with the scenario's statuses, capacities and costs, and the inbound cost
            within the handling cost.
        network: The network, if the distances came from one.
        matrix: The user's distance table, if they came from one.
        plan: The open sites, assignments, costs and bounds, by position.
        distances: Points × ranks in ``unit``, like ``plan.assignments``; NaN where no site is assigned.
        weights: Points × ranks, the rank weights; 0 where no site is assigned.
        opening_costs: Per site, with the scenario's where the site states none.
        shortfall: Positions of the points that have fewer sites than they require.
        demand_snap: Metres from each point to the network; NaN with no network.
        site_snap: The same for each site.
        unit: Of the distances; empty for the user's own.
        credit: The sources of the network and the layers.
        warnings: Sentences on the inputs and the plan. ``caveats`` has those that bear on the answer.
        base_demand: The demand before the scenario's assumptions. None stands for ``demand``.
        base_sites: The same for the sites.
        swept_from: The study's demand, if that is a sweep's copy without the points' own backups.
        placed_from: The sites as the user left them, if a greenfield solve has placed others.
        site_colours: By site id, the place in the map's palette that earlier plans gave it.
        zones: The study's zones. The plan keeps them apart only if its scenario says so.
        suppliers: The study's suppliers, if it has any.
        supplied_by: With suppliers, for each site the position of its nearest; -1 if none reaches it.
        inbound_distances: With suppliers, for each site the distance from that one in ``unit``, or NaN.
    """

    scenario: Scenario
    demand: Demand
    sites: Sites
    network: Network | None
    matrix: DistanceMatrix | None
    plan: Plan
    distances: Floats
    weights: Floats
    opening_costs: Floats
    shortfall: Ints
    demand_snap: Floats
    site_snap: Floats
    unit: str
    credit: str
    warnings: tuple[str, ...]
    base_demand: Demand | None = None
    base_sites: Sites | None = None
    swept_from: Demand | None = None
    placed_from: Sites | None = None
    site_colours: Mapping[str, int] = field(default_factory=dict)
    zones: Zones = field(default_factory=Zones)
    suppliers: Suppliers | None = None
    supplied_by: Ints | None = None
    inbound_distances: Floats | None = None

    def __repr__(self) -> str:
        return f"<Result {self.scenario.name!r}: {len(self.plan.open_sites)} sites, {self.proof}>"

    def _repr_html_(self) -> str:
        return views.summary().result_html(self)

    def to_geodataframe(
        self, layer: str = "sites", *, crs: Any = None, along_roads: bool = False, areas: Any = None
    ) -> "GeoDataFrame":
        """One layer of the plan, with the fields that ``export_plan`` writes.

        Args:
            layer: "sites", "demand", "links", the service areas' "areas" or "streets", or with suppliers
                "suppliers" or "inbound".
            crs: The coordinate system, such as "EPSG:32719"; None for WGS 84.
            along_roads: Whether links follow their routes on the network, in place of straight lines.
            areas: The plan's ``service_areas``. If None, they are found for the scenario's limits.

        Returns:
            A new frame, with the ``unit`` and ``credit`` in its ``attrs``. A row with no place has no shape.

        Raises:
            InputError: The layer or the coordinate system is not known, or service areas have no limits.
        """
        return views.frames().result_frame(self, layer, crs, along_roads, areas)

    @property
    def inputs(self) -> tuple[object, ...]:
        """The study's own layers and distances that it came from, to compare with ``Study.inputs``."""
        demand = self.swept_from or self.base_demand or self.demand
        sites = self.base_sites or self.sites if self.placed_from is None else self.placed_from
        return demand, sites, self.network, self.matrix, self.suppliers

    @cached_property
    def inbound_costs(self) -> Floats:
        """Per site, the part of its handling cost that pays for the trip from its supplier; 0 with none."""
        if self.inbound_distances is None:
            return np.zeros(len(self.sites))
        return self.scenario.inbound_rate_used * np.nan_to_num(self.inbound_distances)

    @property
    def open_ids(self) -> tuple[str, ...]:
        """The ids of the open sites, in the layer's order."""
        return tuple(self.sites.ids[site] for site in self.plan.open_sites)

    @property
    def open_labels(self) -> tuple[str, ...]:
        """The open sites as people read them: a generated site's place stands before its id."""
        return tuple(self.sites.labels[site] for site in self.plan.open_sites)

    @property
    def caveats(self) -> tuple[str, ...]:
        """The warnings that changed the question, such as a column not used or points left out."""
        # These lead. A plan from an earlier release lacks them among its warnings.
        return tuple(dict.fromkeys([*self.failover.caveats(self.scenario), *caveats(self.warnings)]))

    @cached_property
    def zoning(self) -> Zoning:
        """Its ``labels`` give each site's zone, or None where the site fails alone."""
        return self.zones.of(self.sites)

    @cached_property
    def zone_numbers(self) -> Ints:
        """For each site, the position of the first site that fails with it, which may be itself."""
        firsts: dict[str, int] = {}
        zones = enumerate(self.zoning.labels)
        return np.array([site if zone is None else firsts.setdefault(zone, site) for site, zone in zones])

    def open_sites_in(self, zone: str) -> Ints:
        """The positions of the open sites of this ``zone`` or hazard. Raises InputError if it is unknown."""
        labels, of_hazards, _ = self.zoning
        names = {one.name: merged for one, merged in zip(self.zones.hazards, of_hazards, strict=True)}
        names |= {label: label for label in labels if label}
        if (found := {folded(name): label for name, label in names.items()}.get(folded(zone))) is None:
            known = f"Choose from {listing(map(repr, names), 20)}."
            remedy = known if names else "Give the study zones with --zone-column or --hazard."
            raise InputError(f"There is no zone {zone!r}. {remedy}")
        return np.flatnonzero(self.is_open & [label == found for label in labels])

    @cached_property
    def failover(self) -> Failover:
        """Where demand goes in each outage of one site or zone. ``weakest_points`` gives the figures."""
        plan = self.plan
        return Failover(self.sites, self.zoning.labels, self.demand.demand, plan.open_sites, plan.assignments)

    @property
    def keeps_room(self) -> bool:
        """Whether the plan was solved with capacities under the outage rule."""
        return self.scenario.capacity_rule == "outage" and bool(np.isfinite(self.sites.capacity).any())

    def judged_by(self, zones: Zones) -> "Result":
        """The same plan, with the outages and warnings that these ``zones`` give it.

        Raises InputError if its sites lack the zones' column, or coordinates.
        """
        old = {*self.zoning.notes, *self.failover.caveats(self.scenario)}
        result = replace(self, zones=zones)
        new = (*result.zoning.notes, *result.failover.caveats(self.scenario))
        return replace(result, warnings=(*(note for note in self.warnings if note not in old), *new))

    @cached_property
    def unserved(self) -> Bools:
        """For each point, whether a shortfall leaves it with no site at all."""
        return np.asarray(self.plan.assignments[:, 0] < 0)

    @cached_property
    def is_open(self) -> Bools:
        """For each site, whether the plan opens it."""
        return np.isin(np.arange(len(self.sites)), self.plan.open_sites)

    @cached_property
    def links(self) -> tuple[Ints, Ints, Ints]:
        """Point position, column (rank − 1) and site position of each assignment, by point then rank."""
        points, columns = np.nonzero(self.plan.assignments >= 0)
        return points, columns, self.plan.assignments[points, columns]

    @cached_property
    def served(self) -> Floats:
        """Sites × ranks: the demand that each site has at each rank."""
        points, columns, sites = self.links
        served = np.zeros((len(self.sites), self.distances.shape[1]))
        np.add.at(served, (sites, columns), self.demand.demand[points])
        return served

    @cached_property
    def loads(self) -> Floats:
        """Per site, what a capacity limits: Σ demand × weight, or under the outage rule the peak load."""
        if self.keeps_room:
            return self.failover.peaks[0]
        points, columns, sites = self.links
        amounts = self.demand.demand[points] * self.weights[points, columns]
        return np.bincount(sites, amounts, len(self.sites)).astype(float)

    @cached_property
    def ranks(self) -> tuple[RankSummary, ...]:
        """For each rank in use, primary first: its number of points, and mean and worst distance."""
        return tuple(
            RankSummary(rank, int(np.isfinite(column).sum()), *mean_and_worst(column, self.demand.demand))
            for rank, column in enumerate(self.distances.T, start=1)
            if np.isfinite(column).any()
        )

    @cached_property
    def everyday_cost(self) -> float:
        """The open sites' costs, and each point's demand × the cost of its primary, handling included.

        It has no rank weights, backups or closing costs. A point with no site adds nothing.
        """
        handling = self.sites.handling_cost[self.plan.assignments[:, 0]]
        unit_costs = self.scenario.cost_rate * self.distances[:, 0] + handling
        return float(self.plan.opening_cost + np.nansum(self.demand.demand * unit_costs))

    @property
    def everyday_inbound_cost(self) -> float:
        """The part of ``everyday_cost`` that pays for the trips from the suppliers."""
        return float(self.served[:, 0] @ self.inbound_costs)

    @property
    def has_money(self) -> bool:
        """Whether any cost was given. If not, a cost is only demand × distance."""
        sites = self.sites
        closing = sites.closing_cost[sites.existing]
        of_sites = (self.opening_costs, sites.handling_cost > self.inbound_costs, closing > 0)
        # A table in no known unit may hold costs, and a currency says that it does.
        is_table_of_costs = bool(self.scenario.currency) and not self.unit
        return is_table_of_costs or self.scenario.has_cost_rate or any(map(np.any, of_sites))

    @property
    def unserved_share(self) -> float:
        """The share of the demand that has no site, and so is in no cost or mean."""
        return float(self.demand.demand[self.unserved].sum() / (self.demand.demand.sum() or 1))

    @property
    def standard(self) -> float | None:
        """How near a primary should be: the service level's limit, its cutoff, or the first service area."""
        scenario = self.scenario
        limits = (scenario.within, *(scenario.cutoffs or ())[:1], *(scenario.service_areas or ()))
        return next((limit for limit in limits if limit is not None and limit < np.inf), None)

    @property
    def share_within(self) -> float | None:
        """The share of all demand whose primary is within the ``standard``; None if there is none."""
        if (limit := self.standard) is None:
            return None
        demand = self.demand.demand
        return float(demand[self.distances[:, 0] <= limit].sum() / (demand.sum() or 1))

    @property
    def proof(self) -> str:
        """The plan's optimality or gap as a phrase, such as ``proven optimal``."""
        plan = self.plan
        among = " among the generated candidates" if self.sites.generated.any() else ""
        if plan.status == "optimal":
            return f"proven optimal{among}"
        if plan.objective_bound <= 0:
            return "not proven close to the best possible"
        # Users compare with the best plan, so the share is of the bound; ``plan.gap`` is of the cost.
        excess = abs(plan.objective_value - plan.objective_bound) / plan.objective_bound
        if excess == 0 and plan.objective not in ("cost", "expected"):
            return f"proven best for its goal{among}, though a cheaper such plan may exist"
        side = "below" if plan.objective == "coverage" else "above"
        return f"at most {number(np.ceil(excess * 1e5) / 1e3, 4)} % {side} the best possible{among}"

    def routes(self, pairs: Iterable[tuple[int, int]]) -> list[Floats]:
        """A lon/lat line for each (point position, site position) in ``pairs``, along the network if any."""
        return routes_between(self.demand, self.sites, self.network, self.scenario.travel, pairs)

    @property
    def inbound_legs(self) -> list[tuple[int, int]]:
        """The position of each open site that a supplier reaches, with that of its supplier."""
        if self.supplied_by is None:
            return []
        pairs = zip(
            self.plan.open_sites.tolist(), self.supplied_by[self.plan.open_sites].tolist(), strict=True
        )
        return [(site, supplier) for site, supplier in pairs if supplier >= 0]

    def in_unit(self, distance: float) -> str:
        """``distance`` as text with its unit, such as ``12.5 km``."""
        return f"{number(distance)} {self.unit}".strip()

    def money(self, amount: float, digits: int = 3) -> str:
        """``amount`` as text with the study's currency, to at least ``digits`` significant digits."""
        return money(amount, self.scenario.currency, digits)

    def of_demand(self, amount: float) -> str:
        """``amount`` as text with the study's demand unit, such as ``1,200 pallets``."""
        return f"{number(amount)} {self.scenario.demand_unit}".strip()


def mean_and_worst(distances: Floats, demand: Floats) -> tuple[float, float]:
    """Over the finite distances, the mean weighted by demand; 0 where there is nothing to average."""
    served = np.isfinite(distances)
    total = demand[served].sum()
    mean = (distances[served] * demand[served]).sum() / total if total > 0 else 0.0
    return float(mean), float(distances[served].max(initial=0.0))
