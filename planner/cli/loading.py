"""From options to a study. Each reader is imported only when its option is used, as some are slow to load."""

from argparse import Namespace
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from planner.cli.combinations import check_combination, given, numbers_in_another_unit
from planner.cli.console import tell, warn
from planner.cli.distance_options import line_options
from planner.cli.study_options import COLUMN_OPTIONS, file_options
from planner.errors import InputError
from planner.files.samples import open_sample
from planner.files.study_file.archive import open_study
from planner.network.lines.options import line_flag
from planner.network.network import Network
from planner.network.travel import Ring, Travel
from planner.progress import Monitor
from planner.study.demand import Demand
from planner.study.matrix import DistanceMatrix
from planner.study.placed_sites import NOTES, beside
from planner.study.plane_matrix import PlaneMatrix
from planner.study.routing import at_named_nodes
from planner.study.scenario import Scenario
from planner.study.settings import SCENARIO_SETTINGS, STATUS_LISTS, TRAVEL_SETTINGS
from planner.study.sites import Sites
from planner.study.study import Study
from planner.study.zones import Hazard, Zones


def load_study(options: Namespace, monitor: Monitor) -> Study:
    """The saved study, sample or a new study, overridden by each option that was given."""
    check_combination(options)
    if options.roads is None and (idle := line_options(options)):
        raise InputError(f"{line_flag(min(idle))} has no effect without --roads. Add that, or leave it out.")
    saved = _starting_study(options)
    study = _with_settings(saved, options)
    warn(numbers_in_another_unit(saved, study.scenario, options))
    if options.benchmark is not None:
        return _with_layers(_with_benchmark(_with_zones(study, options), options.benchmark), options, monitor)
    if options.roads or options.straight_line or options.matrix:
        study = _with_network(study, _opened_network(options, monitor))
    if options.place or options.box:
        has_streets = _check_files(options, monitor)
        network = _downloaded_network(options, study.scenario.travel, monitor)
        study = _with_network(study, _with_addresses(network, monitor) if has_streets else network)
    study = _with_zones(_with_layers(study, options, monitor), options)
    if options.matrix:
        study = _with_matrix(study, options)
    return _with_generated(_with_barriers(study, options), options)


def with_capacity_on_sites(study: Study, capacity: float | None) -> Study:
    """As in the window, the only scenario's ``--capacity`` goes to the sites, which later copies share."""
    unlimited = np.flatnonzero(np.isinf(study.sites.capacity))
    is_own = len(study.scenarios) > 1 or study.is_greenfield or study.scenario.ignore_capacities
    if capacity is None or is_own or not len(unlimited):
        return study
    return study.changed(sites=study.sites.updated(unlimited, capacity=capacity)).with_settings(capacity=None)


def edges_near(network: Network | None, places: Iterable[Sequence[float]]) -> list[int]:
    if not (places := list(places)):
        return []
    if network is None:
        raise InputError("This study has no network, so no road can be closed. Give --roads.")
    from planner.network.routing.snapping import nearest_edge

    return [nearest_edge(network, np.array(place)) for place in places]


def areas_in(given: Iterable[Ring | Path] | None, options: Namespace) -> list[Ring]:
    """The rings that were typed, and those of the files that were named."""
    areas: list[Ring] = []
    for one in given or ():
        if isinstance(one, Path):
            hazard = _read_hazard(one, options)
            warn(hazard.notes)
        areas += hazard.areas if isinstance(one, Path) else [one]
    return areas


def _read_hazard(path: Path, options: Namespace) -> Hazard:
    from planner.files.layers.hazards import read_hazard

    return read_hazard(path, **_read_options(options, "hazard"))


def _with_zones(study: Study, options: Namespace) -> Study:
    """A hazard replaces the study's own of the same name."""
    column = getattr(options, "zone_column", None) or study.zones.column
    hazards = [_read_hazard(path, options) for path in getattr(options, "hazard", None) or ()]
    kept = [one for one in study.zones.hazards if one.name not in [new.name for new in hazards]]
    return study.changed(zones=Zones(column=None if column == "none" else column, hazards=(*kept, *hazards)))


def _starting_study(options: Namespace) -> Study:
    if options.study or options.sample:
        study = open_study(options.study) if options.study else open_sample(options.sample)
        return study.using(options.scenario) if options.scenario else study
    path = options.demand or options.roads or options.matrix or options.benchmark
    return Study(name=options.place or (path.name.partition(".")[0] if path else Study.name))


def overlaid(scenario: Scenario, values: Mapping[str, Any]) -> Scenario:
    """The scenario, overridden by each of ``values`` that names a setting and is not None."""
    settings, travel = (
        {one.name: values[one.name] for one in table if values.get(one.name) is not None}
        for table in (SCENARIO_SETTINGS, TRAVEL_SETTINGS)
    )
    # New weights imply their own requirement, whatever the earlier one was.
    if "weights" in settings:
        settings.setdefault("requirement", None)
    # A site that is named now leaves the list that it was on before.
    named = {one for name in STATUS_LISTS.values() for one in settings.get(name, ())}
    for name in STATUS_LISTS.values():
        settings.setdefault(name, set(getattr(scenario, name)) - named)
    if "speeds" in travel:
        travel["speeds"] = dict(scenario.travel.speeds) | travel["speeds"]
    return replace(scenario, travel=replace(scenario.travel, **travel), **settings)


def _with_settings(study: Study, options: Namespace) -> Study:
    if name := getattr(options, "copy_as", None):
        study = study.duplicate_scenario(name)
    scenario = overlaid(study.scenario, vars(options) | {"name": getattr(options, "rename", None)})
    settings = {one.name: getattr(scenario, one.name) for one in SCENARIO_SETTINGS}
    if getattr(options, "optimise", False):
        settings["hand_picked"] = None
    return study.with_settings(travel=scenario.travel, **settings)


def _with_network(study: Study, network: Network | None) -> Study:
    if any(scenario.travel.closed_edges for scenario in study.scenarios):
        warn(["The closed roads belong to the saved network, so they are reopened. Closed areas stay."])
    return study.changed(network=network, matrix=None)


def _opened_network(options: Namespace, monitor: Monitor) -> Network | None:
    if options.roads is None:
        return None
    from planner.files.networks.read import open_network

    return open_network(
        options.roads, cost_attribute=options.edge_attribute, monitor=monitor, **line_options(options)
    )


def _downloaded_network(options: Namespace, travel: Travel, monitor: Monitor) -> Network:
    from planner.network.osm.download import NOMINATIM_POLICY, download_buildings, download_roads

    if options.place:
        tell(NOMINATIM_POLICY)
    area, margin = options.place or options.box, given(options, ["margin"])
    network = download_roads(area, travel=travel, monitor=monitor, **margin)
    return download_buildings(network, monitor=monitor) if options.generate_demand == "buildings" else network


def _read_options(options: Namespace, role: str) -> dict[str, Any]:
    names = file_options(role)
    own = {name: value for name in names if (value := getattr(options, f"{role}_{name}")) is not None}
    merging = given(options, ["points"]) if role == "demand" else {}
    return given(options, (*names, *COLUMN_OPTIONS[role])) | own | merging


def _check_files(options: Namespace, monitor: Monitor) -> bool:
    """Before a download, so that a slip in a file costs the servers nothing. True if rows name streets."""
    from planner.files.layers.locator import Locator
    from planner.files.layers.preview import preview
    from planner.files.read_options import ReadOptions

    for path in getattr(options, "hazard", None) or ():
        _read_hazard(path, options)
    has_streets = False
    role: Literal["demand", "sites", "suppliers"]
    for role in ("demand", "sites", "suppliers"):
        if path := getattr(options, role):
            reading = ReadOptions(**_read_options(options, role))
            found = preview(path, role, replace(reading, geocoder=None), locator=Locator(monitor=monitor))
            if found.error and not (found.is_held_by_doubts and any(found.address.values())):
                raise InputError(found.error)
            has_streets |= found.has_streets
    return has_streets


def _with_addresses(network: Network, monitor: Monitor) -> Network:
    from planner.network.osm.download import download_addresses

    try:
        return download_addresses(network, monitor=monitor)
    except InputError as error:
        # The area is too large, and its streets and towns will have to do.
        return replace(network, notes=(*network.notes, str(error)))


def _with_layers(study: Study, options: Namespace, monitor: Monitor) -> Study:
    if not (options.demand or options.sites or options.suppliers):
        return study
    from planner.files.layers.read import read_demand, read_sites, read_suppliers

    by_name = study.network is not None and study.network.kind == "backbone"
    need_places = not (options.matrix or study.matrix or by_name)
    for role, read in (("demand", read_demand), ("sites", read_sites), ("suppliers", read_suppliers)):
        if path := getattr(options, role):
            reading = _read_options(options, role)
            if role == "demand":
                reading["travel"] = study.scenario.travel
            layer = read(path, need_places=need_places, network=study.network, monitor=monitor, **reading)
            study = study.changed(**{role: at_named_nodes(layer, study.network, study.scenario.travel)})
    return study


def _with_matrix(study: Study, options: Namespace) -> Study:
    from planner.files.matrix.read import read_matrix

    known: dict[str, Any] = {"demand_ids": study.demand.ids or None, "site_ids": study.sites.ids or None}
    matrix = read_matrix(options.matrix, **known, **_read_options(options, "matrix"))
    unweighted = ("No demand file was given, so each demand point has a demand of 1.",)
    # A supplier has a row too, but no demand, unless the table lists every place on both sides.
    only_supply = set(study.suppliers.ids if study.suppliers else ()) - set(matrix.site_ids)
    return study.changed(
        matrix=matrix,
        demand=study.demand
        or Demand([one for one in matrix.demand_ids if one not in only_supply], notes=unweighted),
        sites=study.sites or Sites(matrix.site_ids),
    )


def _with_benchmark(study: Study, path: Path) -> Study:
    from planner.files.benchmark_files import read_benchmark

    file, scenario = read_benchmark(path), study.scenario
    points, sites = (range(1, count + 1) for count in file.distances.shape)
    if scenario.requirement is None and scenario.weights is None:
        study = study.with_settings(requirement=1)
    if not (scenario.site_count or scenario.min_sites or scenario.max_sites):
        study = study.with_settings(site_count=file.site_count)
    matrix: DistanceMatrix
    if file.coordinates is None:
        matrix = DistanceMatrix(points, sites, np.asarray(file.distances), name=path.name)
    else:
        matrix = PlaneMatrix(points, file.coordinates, name=path.name)
    costs = None if file.site_count or file.coordinates is not None else file.opening_costs
    return study.changed(demand=Demand(points), sites=Sites(sites, cost=costs), matrix=matrix)


def _with_barriers(study: Study, options: Namespace) -> Study:
    if not (options.barrier_road or options.barrier_area):
        return study
    if study.network is None:
        raise InputError("This study has no network, so a barrier would change nothing. Give --roads.")
    travel = study.scenario.travel
    edges = (*travel.closed_edges, *edges_near(study.network, options.barrier_road or ()))
    areas = (*travel.closed_areas, *areas_in(options.barrier_area, options))
    return study.with_settings(travel=replace(travel, closed_edges=edges, closed_areas=areas))


def _with_generated(study: Study, options: Namespace) -> Study:
    source = options.generate_sites or ("anywhere" if not len(study.sites) and study.matrix is None else None)
    if not (options.generate_demand or source):
        return study
    from planner.study.generating import generate_demand, generate_sites

    if options.generate_demand:
        study = study.changed(demand=generate_demand(study, options.generate_demand, count=options.points))
    if source:
        sites = generate_sites(study, source, count=options.candidates)
        own = study.sites if options.sites else replace(_todays(study.sites), is_named=sites.is_named)
        study = study.changed(sites=beside(own, sites) if len(own) else sites)
    return study


def _todays(sites: Sites) -> Sites:
    """Generated sites replace a saved study's candidates, but not the sites that are open today."""
    notes = tuple(note for note in sites.notes if note not in NOTES.values())
    return replace(sites.take(np.flatnonzero(sites.existing)), notes=notes)
