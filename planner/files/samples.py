"""The studies that ship with the product. resources/samples/README.md credits them."""

from dataclasses import dataclass, replace

import numpy as np

from planner.errors import InputError
from planner.files.study_file.archive import SUFFIX, open_study
from planner.paths import resource
from planner.study.study import Study
from planner.study.zones import Hazard, Zones
from planner.wording import listing

CAPACITY = 90_000
# A strip along the bays, from north to south, drawn by eye.
# fmt: off
FLOOD = (
    (-71.282, -29.870), (-71.258, -29.870), (-71.251, -29.900), (-71.260, -29.925), (-71.276, -29.947),
    (-71.298, -29.962), (-71.318, -29.971), (-71.328, -29.984), (-71.334, -29.993), (-71.356, -29.990),
    (-71.356, -29.976), (-71.340, -29.972), (-71.336, -29.955), (-71.318, -29.955), (-71.298, -29.945),
    (-71.286, -29.928), (-71.280, -29.902),
)
# fmt: on


@dataclass(frozen=True)
class Sample:
    name: str
    title: str
    summary: str


SAMPLES = (
    Sample(
        "warehouses",
        "Warehouses in Coquimbo and La Serena",
        "Real roads and population of a Chilean city; each zone gets a primary and a backup.",
    ),
    Sample(
        "caches",
        "Caches on a German backbone",
        "A 50-city research network; each city gets a primary cache and two backups.",
    ),
    Sample(
        "coast",
        "Warehouses that survive a coastal flood",
        "The same city, with capacities that hold in any one outage and backups outside the flood.",
    ),
)


def open_sample(name: str = "warehouses") -> Study:
    """Open a study that ships with the product.

    Args:
        name: "warehouses", on the roads of a Chilean city; "coast", the same with capacities and a hazard;
            or "caches", on a German backbone.

    Returns:
        The study, not yet solved.

    Raises:
        InputError: There is no sample of that name.
    """
    names = [sample.name for sample in SAMPLES]
    if name not in names:
        raise InputError(f"There is no sample {name!r}. Choose from {listing(names)}.")
    if name == "coast":
        return _on_the_coast(open_sample("warehouses"))
    return open_study(resource("samples", name + SUFFIX))


def _on_the_coast(study: Study) -> Study:
    safe = replace(study.scenario, name="Safe", capacity_rule="outage")
    return study.changed(
        name="Warehouses that survive a coastal flood",
        description="The roads and the population are real. The flood, the candidate sites, their capacities "
        "and their costs are illustrative: this is no hazard map. Costs are in person-kilometres.",
        sites=replace(study.sites, capacity=np.full(len(study.sites), CAPACITY)),
        zones=Zones(hazards=(Hazard("Illustrative flood", (FLOOD,)),)),
        scenarios=(safe, replace(study.scenario, name="No safety rules", separate_zones=False)),
    )
