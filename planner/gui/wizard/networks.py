"""Give a study another source of distances. All of this runs in a task."""

from dataclasses import replace
from typing import TYPE_CHECKING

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
    study = study.changed(network=network, matrix=None)
    if network is not None and network.kind == "roads":
        return study
    plain = (replace(one, travel=replace(one.travel, metric="distance")) for one in study.scenarios)
    return study.changed(scenarios=tuple(plain))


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
