"""The demand within each limit as a table and in words, alike for the terminal and the report."""

from planner.analysis.reach.areas import Band, ServiceAreas
from planner.report.tables import Table
from planner.solver.sentences import share_at_most
from planner.wording import number


def area_table(found: ServiceAreas) -> Table:
    """A row for each band between two limits, and one for the rest."""
    result, count = found.result, len(found.limits)
    total = float(result.demand.demand.sum())

    def cells(bands: tuple[Band, ...]) -> list[tuple[str, str]]:
        inner = [0.0, *(band.demand for band in bands)]
        between = [
            (number(band.demand - inner[at]), share_at_most(band.share)) for at, band in enumerate(bands)
        ]
        return [*between, (number(total - inner[-1]), "")]

    rows = zip(found.band_names, cells(found.bands[:count]), cells(found.bands[count:]), strict=True)
    header = ("During the outage" if found.outage else "Band", "Nearest site", "Share so far")
    return Table(
        (*header, "Second nearest", "Share so far"), tuple((name, *one, *two) for name, one, two in rows)
    )


def area_note(found: ServiceAreas) -> str:
    apart = " outside the nearest one's zone" if found.result.zones else ""
    return (
        "Each band has the demand whose nearest open site is that far, and that whose second nearest"
        f"{apart} is. These need not be the sites that it is assigned to."
    )
