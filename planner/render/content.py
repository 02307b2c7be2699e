"""What a map shows, how it shows it, and what is selected on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from planner.network.network import Box, Network
from planner.network.travel import Ring
from planner.study.demand import Demand
from planner.study.sites import Sites
from planner.study.suppliers import Suppliers
from planner.study.zones import Zones

if TYPE_CHECKING:
    from planner.analysis.link_criticality import WeakLink
    from planner.analysis.outage import Outage
    from planner.analysis.reach.areas import ServiceAreas
    from planner.study.checks import Finding
    from planner.study.result import Result

OSM_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


@dataclass(frozen=True, eq=False)
class MapContent:
    """The data on a map: network, demand, sites, plan, outage and closures.

    ``demand`` and ``sites`` are what can be clicked. A result keeps its own layers, which may be older.
    """

    network: Network | None = None
    demand: Demand = field(default_factory=Demand)
    sites: Sites = field(default_factory=Sites)
    result: "Result | None" = None
    outage: "Outage | None" = None
    """Of ``result``."""
    compared: "Result | None" = None
    """The plan that ``result`` is a change from: sites are gained and lost, and points moved, since it."""
    closed_edges: tuple[int, ...] = ()
    closed_areas: tuple[Ring, ...] = ()
    findings: "tuple[Finding, ...]" = ()
    outdated: bool = False
    area: Box | None = None
    """A study area to outline."""
    weakest_links: "Sequence[WeakLink]" = ()
    """Of ``result``, on ``network``."""
    zones: Zones = field(default_factory=Zones)
    service_areas: "ServiceAreas | None" = None
    """Of ``result`` and ``outage``."""
    limits: tuple[float, ...] = ()
    """The user's bands, for the colours by distance."""
    provisional: bool = False
    """Whether the window draws the best plan of a running solve over this map."""
    suppliers: Suppliers | None = None
    assumed: Mapping[str, str] = field(default_factory=dict)
    """By site id, what the scenario alone assumes of it."""

    @classmethod
    def of(
        cls,
        result: "Result",
        *,
        outage: "Outage | None" = None,
        weakest_links: "Sequence[WeakLink]" = (),
        areas: "ServiceAreas | None" = None,
    ) -> "MapContent":
        """The content for a plan, with the layers that it was solved from."""
        travel = result.scenario.travel
        return cls(
            result.network,
            result.demand,
            result.sites,
            result,
            outage,
            closed_edges=travel.closed_edges,
            closed_areas=travel.closed_areas,
            weakest_links=weakest_links,
            zones=result.zones,
            suppliers=result.suppliers,
            service_areas=areas,
            limits=areas.limits if areas else (),
        )


@dataclass(frozen=True, kw_only=True)
class MapOptions:
    """Which layers are drawn, how demand is coloured, and the theme."""

    colour_by: str = "primary"
    """Or "distance"."""
    link_ranks: tuple[int, ...] = (1, 2)
    """1 is the primary."""
    area_rank: int = 1
    """Service areas are those of one open site, or of two; 0 hides them."""
    roads: bool = True
    demand: bool = True
    candidates: bool = True
    labels: bool = True
    legend: bool = True
    relaxation: bool = False
    """The share of each site that the relaxation opens."""
    tiles: bool = False
    tile_url: str = OSM_TILES
    dark: bool = False


@dataclass(frozen=True)
class Selection:
    """The selected points and sites, as ascending row indices in the content's layers."""

    points: tuple[int, ...] = ()
    sites: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        for layer in ("points", "sites"):
            object.__setattr__(self, layer, tuple(dict.fromkeys(sorted(map(int, getattr(self, layer))))))

    def __bool__(self) -> bool:
        return bool(self.points or self.sites)

    def within(self, content: MapContent) -> "Selection":
        """This selection without the rows that the content lacks."""
        points, sites = range(len(content.demand)), range(len(content.sites))
        ends = ((points, self.points[:1] + self.points[-1:]), (sites, self.sites[:1] + self.sites[-1:]))
        if all(row in known for known, rows in ends for row in rows):
            return self
        return Selection(
            tuple(filter(points.__contains__, self.points)), tuple(filter(sites.__contains__, self.sites))
        )
