"""Give a study another source of distances. All of this runs in a task."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from planner.network.network import Box, Network
from planner.network.osm.servers import Servers
from planner.network.travel import Travel
from planner.progress import Monitor
from planner.study.demand import Demand
from planner.study.matrix import DistanceMatrix
from planner.study.sites import Sites
from planner.study.study import Study

if TYPE_CHECKING:
    from planner.network.osm.areas import Place


def with_network(study: Study, network: Network | None) -> Study:
    """The study on this network. Settings that need roads are reset if it has none."""
    if study.network is not None and study.network.predates_restrictions:
        # Those settings came with the old roads: the user never chose them.
        study = _with_travel(study, timing="driven", ignore_restrictions=False)
    study = study.changed(network=network, matrix=None)
    if network is not None and network.kind == "roads":
        return study
    return _with_travel(study, metric="distance")


def _with_travel(study: Study, **settings: Any) -> Study:
    scenarios = (replace(one, travel=replace(one.travel, **settings)) for one in study.scenarios)
    return study.changed(scenarios=tuple(scenarios))


def with_matrix(study: Study, matrix: DistanceMatrix) -> Study:
    """A study with no points or sites takes the table's."""
    return with_network(study, None).changed(
        matrix=matrix,
        demand=study.demand if len(study.demand) else Demand(matrix.demand_ids),
        sites=study.sites if len(study.sites) else Sites(matrix.site_ids),
    )


def downloaded(
    study: Study, area: "Place | Box", main_only: bool, servers: Servers, monitor: Monitor
) -> Study:
    from planner.network.osm.download import download_roads

    travel = Travel(main_roads_only=main_only)
    return with_network(study, download_roads(area, travel=travel, servers=servers, monitor=monitor))


def download_estimate(area: "Place | Box", main_only: bool) -> str:
    from planner.network.osm.download import estimate_download

    return str(estimate_download(area, travel=Travel(main_roads_only=main_only)))
