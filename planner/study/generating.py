"""Demand points and candidate sites generated from the study's network."""

from typing import Any

import numpy as np

from planner.errors import InputError
from planner.network.candidates import generate
from planner.study.demand import Demand
from planner.study.sites import Sites
from planner.study.study import Study


def generate_demand(study: Study, source: str = "junctions", *, count: int | None = None) -> Demand:
    """Make demand points from the network, under the active scenario's travel settings and seed.

    Args:
        study: A study with a network.
        source: ``buildings``, ``junctions`` or ``grid``. Demand then counts m² of floor, junctions or cells.
        count: The most points to make, 1,000 unless given. A grid has about that many.

    Returns:
        The points. Put them in the study with ``study.changed(demand=…)``.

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
    return Demand(
        _ids(places, Demand.ID_PREFIX),
        places.lonlat,
        demand=places.weights,
        name=f"made from {source}",
        notes=[f"The demand is made from the network: it counts {meaning}, not people or orders."],
    )


def generate_sites(study: Study, source: str = "spread", *, count: int | None = None) -> Sites:
    """Make candidate sites, under the active scenario's travel settings and seed.

    Args:
        study: A study with a network, or with demand points for the source ``demand``.
        source: ``spread`` over the network, on industrial and commercial ``land-use``, or at the points of
            greatest ``demand``.
        count: The most sites to make. Unless given, 100, or every point for ``demand``.

    Returns:
        The sites, with no opening costs. Put them in the study with ``study.changed(sites=…)``.

    Raises:
        InputError: The study lacks what ``source`` needs, or an argument is out of range.
    """
    if source == "demand":
        return _at_demand(study.demand, count)
    arguments = _arguments(study, count)
    if source == "spread":
        places = generate.sites_spread(**arguments, seed=study.scenario.seed)
        return Sites(_ids(places, Sites.ID_PREFIX), places.lonlat, name="spread over the network")
    if source == "land-use":
        places = generate.sites_from_land_use(**arguments)
        columns = {"area_m2": places.weights.tolist()}
        return Sites(_ids(places, Sites.ID_PREFIX), places.lonlat, columns=columns, name="made from land use")
    raise InputError(f"Sites cannot be made from {source!r}. Choose spread, land-use or demand.")


def _at_demand(demand: Demand, count: int | None) -> Sites:
    if not len(demand):
        raise InputError("There are no demand points to put sites at. Give or make those first.")
    if count is not None and count < 1:
        raise InputError(f"The number of sites to make cannot be {count}. Use 1 or more.")
    chosen = demand.take(np.sort(np.argsort(-demand.demand, kind="stable")[:count]))
    return Sites(chosen.ids, chosen.lonlat, name="at the demand points")


def _arguments(study: Study, count: int | None) -> dict[str, Any]:
    if study.network is None:
        raise InputError("Points can be made only from a network. Give roads, or bring a file of points.")
    return {"network": study.network, "travel": study.scenario.travel} | (
        {} if count is None else {"count": count}
    )


def _ids(places: generate.Places, prefix: str) -> tuple[str, ...]:
    return places.names or tuple(f"{prefix}{number}" for number in range(1, len(places.lonlat) + 1))
