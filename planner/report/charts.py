"""Charts drawn on matplotlib axes, alike for the window and the report."""

from typing import TYPE_CHECKING, Any

import numpy as np

from planner.analysis.payoff import added_by, payoff_of
from planner.analysis.plan_metrics import Standing
from planner.analysis.sweeps import Curve
from planner.arrays import Floats
from planner.network.travel import TIME_UNITS
from planner.solver.sentences import share_at_most
from planner.study.result import Result, rank_name
from planner.wording import number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00")
INK = "#333333"


def draw_distances(axes: "Axes", result: Result, *, ink: str = INK) -> None:
    """For each rank, the share of demand within a distance."""
    demand = result.demand.demand if result.demand.demand.any() else np.ones(len(result.demand))
    for summary in result.ranks[: len(COLOURS)]:
        distances = result.distances[:, summary.rank - 1]
        order = np.argsort(distances)[: summary.points]
        share = np.cumsum(demand[order]) / demand.sum() * 100
        shown = np.unique(np.linspace(0, len(order) - 1, 400).astype(int))
        axes.step(
            [0, *distances[order][shown]],
            [0, *share[shown]],
            where="post",
            color=COLOURS[summary.rank - 1],
            label=rank_name(summary.rank),
        )
    axes.set(xlim=(0, None), ylim=(0, 102))
    _finish(axes, _with_unit(_measure(result), result.unit), "Demand within it (%)", ink)


def draw_resilience_curve(axes: "Axes", curve: Curve, *, ink: str = INK) -> Floats:
    """Plot everyday cost against outage harm. Returns each plan's position, for picking."""
    pairs = [(_everyday(one), one.worst_outage.extra_travel) for one in curve.points]
    places = np.array(pairs).reshape(-1, 2)
    ranks = np.array([one.result.scenario.requirement or 1 for one in curve.points])
    for order, requirement in enumerate(np.unique(ranks)):
        name = {1: "No backups", 2: "1 backup"}.get(requirement, f"{requirement - 1} backups")
        # Rings of falling size keep points that coincide visible.
        style: dict[str, Any] = {
            "markersize": max(4, 12 - 3.5 * order),
            "markerfacecolor": "none",
            "markeredgewidth": 1.6,
        }
        axes.plot(*places[ranks == requirement].T, "o-", color=COLOURS[order % 6], lw=1, label=name, **style)
    unit = curve.points[0].result.unit if curve.points else ""
    harm = _with_unit("Worst outage: extra\ntravel", f"demand × {unit}" if unit else "")
    _finish(axes, _everyday_title(curve), harm, ink)
    _say_proven(axes, curve, ink)
    labels = [", ".join(filter(None, (_weight_name(one), _gap(one)))) for one in curve.points]
    _annotate(axes, places, labels, ink)
    return places


def draw_site_count_curve(axes: "Axes", curve: Curve, *, ink: str = INK) -> Floats:
    """Plot distance against the number of sites. Returns each plan's position, for picking."""
    places = np.array([(len(one.result.plan.open_sites), one.mean_distance) for one in curve.points]).reshape(
        -1, 2
    )
    during = [one.worst_outage.mean_distance or np.nan for one in curve.points]
    axes.plot(*places.T, "o-", color=COLOURS[0], label="No site out")
    axes.plot(places[:, 0], during, "s--", color=COLOURS[1], markersize=4, label="In the worst single outage")
    axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    label = "Mean distance"
    if curve.points:
        first = curve.points[0].result
        label = _with_unit(f"Mean {_measure(first).lower()}", first.unit)
    _finish(axes, "Open sites", label, ink)
    _say_proven(axes, curve, ink)
    _annotate(axes, places, [_gap(one) for one in curve.points], ink)
    return places


def draw_added_sites_curve(axes: "Axes", curve: Curve, *, ink: str = INK) -> Floats:
    """Plot the everyday cost, or else the mean trip, against added sites. Returns each plan's position."""
    if not curve.points:
        return np.empty((0, 2))
    places = np.array([(added_by(one), _everyday(one)) for one in curve.points], dtype=float)
    if curve.today is not None:
        axes.axhline(_everyday(curve.today), color=ink, lw=0.9, ls="--", alpha=0.6, label="Today")
    axes.plot(*places.T, "o-", color=COLOURS[0])
    if (best := payoff_of(curve).best) is not None:
        axes.plot(added_by(best), _everyday(best), "*", color=COLOURS[5], markersize=14)
    _finish(axes, "Sites added", _everyday_title(curve), ink)
    axes.set_xticks(places[:, 0])
    _say_proven(axes, curve, ink)
    differ = len({one.result.unserved_share for one in filter(None, (curve.today, *curve.points))}) > 1
    labels = [
        f"serves {share_at_most(1 - one.result.unserved_share)}"
        if differ and one.result.unserved_share
        else "least" * (one is best)
        for one in curve.points
    ]
    _annotate(axes, places, labels, ink)
    return places


def _everyday(point: Standing) -> float:
    return point.everyday_cost if point.result.has_money else point.mean_distance


def _everyday_title(curve: Curve) -> str:
    if not curve.points:
        return ""
    result = curve.points[-1].result
    if result.has_money:
        return _with_unit("Everyday cost", result.scenario.currency)
    return _with_unit(f"Mean {_measure(result).lower()}", result.unit)


def _weight_name(point: Standing) -> str:
    weights = point.result.scenario.weights or ()
    return f"weight {weights[1] / weights[0]:g}" if len(weights) > 1 and weights[0] else ""


def _gap(point: Standing) -> str:
    plan = point.result.plan
    return "" if plan.status == "optimal" else f"gap {number(plan.objective_gap * 100, 2)} %"


def _say_proven(axes: "Axes", curve: Curve, ink: str) -> None:
    gaps = [one.result.plan.objective_gap for one in curve.points if one.result.plan.status != "optimal"]
    note = f"Largest gap: {number(max(gaps) * 100, 2)} %" if gaps else "Every plan is proven optimal"
    if any(one.result.sites.generated.any() for one in curve.points):
        note += "\namong the generated candidates"
    axes.set_title(note if curve.points else "", loc="right", size=7.5, color=ink)


def _measure(result: Result) -> str:
    return "Travel time" if result.unit in TIME_UNITS else "Distance"


def _with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def _annotate(axes: "Axes", places: Floats, labels: list[str], ink: str) -> None:
    """Label each point on the first side where the text meets no other; a crowded one goes without."""
    from matplotlib.transforms import Bbox

    axes.margins(0.15)
    axes.figure.draw_without_rendering()  # type: ignore[union-attr]
    frame, legend = axes.get_window_extent(), axes.get_legend()
    marker = 5 * axes.figure.dpi / 72
    taken = [Bbox([middle - marker, middle + marker]) for middle in axes.transData.transform(places)]
    taken += [] if legend is None else [legend.get_window_extent()]
    for place in dict.fromkeys(map(tuple, places)):
        label = labels[int((places == place).all(axis=1).argmax())]
        for dx, dy in ((7, 7), (-7, -7), (7, -7), (-7, 7)) if label else ():
            align: dict[str, Any] = {"ha": "left" if dx > 0 else "right", "va": "bottom" if dy > 0 else "top"}
            text = axes.annotate(
                label, place, (dx, dy), textcoords="offset points", size=7.5, color=ink, **align
            )
            text.set_in_layout(False)
            box = text.get_window_extent()
            if all(frame.contains(*corner) for corner in box.corners()) and not box.count_overlaps(taken):
                taken.append(box)
                break
            text.remove()


def _finish(axes: "Axes", x_label: str, y_label: str, ink: str) -> None:
    axes.set_xlabel(x_label, color=ink, size=9, parse_math=False)
    axes.set_ylabel(y_label, color=ink, size=9, parse_math=False)
    axes.tick_params(colors=ink, labelsize=8)
    axes.locator_params(nbins=6)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(lambda value, _position: _tick(value))
    axes.set_facecolor("none")
    axes.grid(color=ink, alpha=0.12)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(ink)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(frameon=False, fontsize=8, labelcolor=ink)


def _tick(value: float) -> str:
    for size, word in ((1e9, " bn"), (1e6, " M"), (1e3, " k")):
        if abs(value) >= size:
            return number(value / size, 6) + word
    return number(round(value, 9), 6)
