"""The studies that ship with the product. resources/samples/README.md credits them."""

from dataclasses import dataclass

from planner.errors import InputError
from planner.files.study_file.archive import SUFFIX, open_study
from planner.paths import resource
from planner.study.study import Study
from planner.wording import listing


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
        name: "warehouses", on the roads of a Chilean city, or "caches", on a German backbone.

    Returns:
        The study, not yet solved.

    Raises:
        InputError: There is no sample of that name.
    """
    names = [sample.name for sample in SAMPLES]
    if name not in names:
        raise InputError(f"There is no sample {name!r}. Choose from {listing(names)}.")
    return open_study(resource("samples", name + SUFFIX))
