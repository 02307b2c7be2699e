"""Demand points and candidate sites generated from the study's network."""

from typing import Any

import numpy as np

from planner.errors import InputError
from planner.network.candidates import generate
from planner.network.candidates.places import Places
from planner.network.candidates.selection import Measure, along, select, straight_lines
from planner.progress import SILENT, Monitor
from planner.study.demand import Demand
from planner.study.greenfield.candidates import representatives
from planner.study.greenfield.places import ground_for
from planner.study.placed_sites import NOTES, Greenfield
from planner.study.placement import require_places
from planner.study.requirements import requirements_of
from planner.study.routing import router_for
from planner.study.site_places import with_places
from planner.study.sites import GENERATED_COLUMN, GENERATED_NOTE, Sites
from planner.study.study import Study

FIRST_PLACED = 100


def generate_demand(study: Study, source: str = "junctions", *, count: int | None = None) -> Demand:
    """Make demand points from the network, under the active scenario's travel settings and seed.

    Args:
        study: A study with a network.
        source: ``buildings``, ``junctions`` or ``grid``. Demand then counts m² of floor, junctions or cells.
            Where buildings are patchily mapped, the floor along the other town streets is estimated.
        count: The most points to make, 1,000 unless given. A grid has about that many.

    Returns:
        The points, whose notes say what they stand for. Put them in with ``study.changed(demand=…)``.

    Raises:
        InputError: There is no network, it lacks what ``source`` needs, or an argument is out of range.
    """
    arguments = _arguments(study, count)
    if source == "buildings":
        places, meaning = generate.demand_from_buildings(**arguments, seed=study.scenario.seed), "m² of floor"
    elif source == "junctions":
        places = generate.demand_at_junctions(**arguments, seed=study.scenario.seed)
        meaning = "nodes" if arguments["network"].kind == "backbone" else "junctions"
    elif source == "grid":
        places, meaning = generate.demand_on_grid(**arguments), "grid cells"
    else:
        raise InputError(f"Demand cannot be made from {source!r}. Choose buildings, junctions or grid.")
    note = f"The demand is made from the network: it counts {meaning}, not people or orders."
    if source != "grid" and not places.is_complete:
        note += " It is gathered at a sample of places: for a finer one, make more points (--points)."
    return Demand(
        _ids(places, Demand.ID_PREFIX),
        places.lonlat,
        demand=places.weights,
        name=f"made from {source}",
        notes=[*places.notes, note],
    )


def generate_sites(
    study: Study, source: str = "spread", *, count: int | None = None, monitor: Monitor = SILENT
) -> Sites:
    """Make candidate sites that represent the study's demand, whatever the order of its rows.

    Args:
        study: A study with a network, or with demand points for the last three sources.
        source: ``spread`` over the network's junctions, on industrial and commercial ``land-use``, or at
            ``demand`` points. ``anywhere`` and ``towns`` make a greenfield study, whose every solve replaces
            these sites by the best places on land or roads, or by the best towns.
        count: The most sites to make. Unless given, 100, or every point for ``demand``.
        monitor: Receives the progress of measuring along the roads, and may cancel it.

    Returns:
        The sites, with no opening costs. Put them in the study with ``study.changed(sites=…)``. Unless
        they are all the demand points or junctions, ``generated`` marks them and a note says so. The
        column ``place`` names each one's town or street.

    Raises:
        InputError: The study lacks what ``source`` needs, or an argument is out of range.
        CancelledError: The monitor cancelled the work.
    """
    demand = Places(study.demand.lonlat, study.demand.demand, study.demand.ids)
    measure = _measure(study, monitor)
    if source == "anywhere" and study.network is not None and study.network.kind == "backbone":
        source, count = "spread", len(study.network.node_names)
    if source in NOTES:
        return _first_placed(study, source, demand, count)
    columns: dict[str, Any] = {}
    if source == "demand":
        places, name, where = (
            _at_demand(study, demand, count, measure),
            "at the demand points",
            "demand points",
        )
    elif source == "spread":
        places = generate.sites_spread(**_arguments(study, count), demand=demand, measure=measure)
        name, where = "spread over the network", "nodes" if places.names else "junctions"
    elif source == "land-use":
        places = generate.sites_from_land_use(**_arguments(study, count), demand=demand, measure=measure)
        name, where = "made from land use", "plots of industrial and commercial land"
        columns["area_m2"] = places.weights.tolist()
    else:
        raise InputError(
            f"Sites cannot be made from {source!r}. Choose anywhere, towns, spread, land-use or demand."
        )
    notes = []
    if not places.is_complete or source == "land-use":
        columns[GENERATED_COLUMN] = [source] * len(places.weights)
        notes = [_caveat(where, places.is_complete)]
    sites = Sites(_ids(places, Sites.ID_PREFIX), places.lonlat, columns=columns, name=name, notes=notes)
    return with_places(sites, study.network)


def _first_placed(study: Study, source: str, demand: Places, count: int | None) -> Sites:
    """They stand in until the first solve, and take the costs and capacities that new sites are to have."""
    if not study.changed(sites=Sites()).is_greenfield:
        raise InputError(
            "Sites can be placed freely or at towns only on roads or straight lines, since a distance table "
            "or a backbone has no distances to other places. Give the sites (--sites)."
        )
    if not len(study.demand):
        raise InputError("There are no demand points to place sites for. Give or make those first.")
    generate.check_count(count := FIRST_PLACED if count is None else count)
    require_places(study.demand)
    ground = ground_for(source, demand, study.network, study.scenario.travel, np.empty((0, 2)))
    middles, ranks = representatives(demand, count), int(requirements_of(study.demand, study.scenario).max())
    places = np.unique(ground.near(middles, min(ranks, -(-count // len(middles)))), axis=0)
    return Greenfield(source, Sites(), (), {}).named(places[:count], study.network, is_proven=False)


def _caveat(where: str, is_complete: bool) -> str:
    """It holds no count, so that it stays true as sites are added and removed."""
    which, remedy = (
        ("the mapped", "spread them over the network (--generate-sites spread)")
        if is_complete
        else ("some of the", "make more of them (--candidates)")
    )
    return (
        f"{GENERATED_NOTE} at {which} {where}, so a proof holds only among the candidates. "
        f"Another place may be better: to try others, {remedy}."
    )


def _at_demand(study: Study, demand: Places, count: int | None, measure: Measure) -> Places:
    if not len(study.demand):
        raise InputError("There are no demand points to put sites at. Give or make those first.")
    if count is not None:
        generate.check_count(count)
    if count is None or count >= len(study.demand):
        return demand._replace(is_complete=True)
    if study.matrix is not None:
        return demand.take(select(demand, demand, count, measure=measure))
    require_places(study.demand, () if study.network is None else study.network.node_names)
    if study.network is not None:
        return demand.take(
            generate.rows_for_sites(**_arguments(study, count), demand=demand, measure=measure)
        )
    everywhere = np.zeros(len(study.demand), dtype=int)
    return demand.take(select(demand, demand, count, components=(everywhere, everywhere)))


def _measure(study: Study, monitor: Monitor) -> Measure:
    """The study's own distances. The router is the one that its solves will use, so it is prepared once."""
    network, matrix, travel = study.network, study.matrix, study.scenario.travel
    if network is not None:
        return lambda points, sites: along(router_for(network, travel), monitor)(points, sites)
    if matrix is not None:
        return lambda points, sites: matrix.between(points.names, sites.names)
    return straight_lines


def _arguments(study: Study, count: int | None) -> dict[str, Any]:
    if study.network is None:
        raise InputError("Points can be made only from a network. Give roads, or bring a file of points.")
    return {"network": study.network, "travel": study.scenario.travel} | (
        {} if count is None else {"count": count}
    )


def _ids(places: Places, prefix: str) -> tuple[str, ...]:
    return places.names or tuple(f"{prefix}{number}" for number in range(1, len(places.lonlat) + 1))
