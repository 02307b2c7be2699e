"""The hover card of the site or point under the pointer."""

import math

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPen

from planner.gui.map.picking import Hit
from planner.render.assignment_state import AssignmentState
from planner.render.scene import Scene, name_of
from planner.render.style import MapStyle
from planner.render.symbols import Symbol, draw_symbol
from planner.render.text import elided, map_font, one_line, width_of, write
from planner.render.theme import translucent
from planner.render.viewport import Viewport
from planner.study.result import Result, rank_name
from planner.wording import counted, number

LINE = 18
PADDING = 10
WIDEST = 440
MOST_RANKS = 6
LONGEST_NAME = 40


def details_of(scene: Scene, hit: Hit, *, relaxation: bool = False) -> list[str]:
    """Lines of plain text, the first of them a heading. ``relaxation`` is whether that layer is on."""
    layer = scene.content.demand if hit.layer == "demand" else scene.content.sites
    name, identity = name_of(layer, hit.position), one_line(layer.ids[hit.position])
    lines = [name if name == one_line(layer.labels[hit.position]) else f"{name} ({identity})"]
    lines += (_point_details if hit.layer == "demand" else _site_details)(scene, hit.position)
    if relaxation and hit.layer == "sites":
        lines += _relaxation_details(scene, hit.position)
    findings = (one for one in scene.content.findings if (one.layer, one.position) == hit[:2])
    return lines + [f"Problem: {one.message}" for one in findings]


def paint_details(painter: QPainter, style: MapStyle, viewport: Viewport, hit: Hit) -> None:
    theme, (x, y) = style.theme, hit.pixel.tolist()
    draw_symbol(
        painter,
        x,
        y,
        Symbol("disc" if hit.layer == "demand" else "square", hit.radius + 2, "", theme.ink, 1.6),
    )
    lines = details_of(style.scene, hit, relaxation=style.options.relaxation)
    fonts = [map_font(12, bold=row == 0) for row in range(len(lines))]
    lines = [
        elided(text, font, min(WIDEST, viewport.width - 30)) for text, font in zip(lines, fonts, strict=True)
    ]
    width, height = max(map(width_of, lines, fonts)) + 2 * PADDING, LINE * len(lines) + PADDING
    gap = hit.radius + 12
    left = x + gap if x + gap + width < viewport.width else max(x - gap - width, 2)
    top = y + gap if y + gap + height < viewport.height else max(y - gap - height, 2)
    painter.setPen(QPen(translucent(theme.soft_ink, 0.7), 1))
    painter.setBrush(translucent(theme.paper, 0.97))
    painter.drawRoundedRect(QRectF(round(left) + 0.5, round(top) + 0.5, round(width), height), 5, 5)
    for row, (text, font) in enumerate(zip(lines, fonts, strict=True)):
        write(painter, left + PADDING, top + PADDING / 2 + LINE * (row + 0.5), text, font, theme.ink)


def _point_details(scene: Scene, point: int) -> list[str]:
    lines = [f"Demand {_demand(scene, scene.content.demand.demand[point])}"]
    assignment, row = scene.assignment, scene.point_rows[point]
    if assignment is None:
        return lines
    if row < 0:
        return [*lines, "Added or moved since the plan was solved"]
    result = assignment.result
    for column, site in enumerate(result.plan.assignments[row, :MOST_RANKS].tolist()):
        if site >= 0:
            distance = result.in_unit(result.distances[row, column])
            lines.append(f"{rank_name(column + 1)}: {_site(assignment, site)}, {distance}")
    if assignment.serving[row] < 0:
        had_one = result.plan.assignments[row, 0] >= 0
        lines.append("Stranded: none of its sites is left" if had_one else "No site serves it")
    elif assignment.outage and (assignment.moved[row] or assignment.detoured[row]):
        extra = assignment.distances[row] - result.distances[row, 0]
        change = f"{result.in_unit(abs(extra))} {'farther' if extra >= 0 else 'nearer'}"
        lines.append(f"Now: {_site(assignment, assignment.serving[row])}, {change}")
    elif assignment.compared and assignment.moved[row] and (earlier := assignment.earlier_primary[row]) >= 0:
        lines.append(f"Primary in the other plan: {_short(name_of(assignment.compared.sites, earlier))}")
    return lines


def _site_details(scene: Scene, site: int) -> list[str]:
    sites, row = scene.content.sites, scene.site_rows[site]
    assignment, status = scene.assignment if row >= 0 else None, sites.status[site]
    is_open = assignment and assignment.result.is_open[row]
    lines = [f"Open{', required' * (status == 'required')}" if is_open else f"{status.capitalize()} site"]
    if sites.existing[site]:
        is_closed = assignment and not is_open and assignment.result.sites.existing[row]
        lines = [
            "Open today" + (", closed by the plan" if is_closed else ", required" * (status == "required"))
        ]
    cost = (
        assignment.result.opening_costs[row]
        if assignment and not scene.content.outdated
        else sites.cost[site]
    )
    if cost > 0:
        lines.append(f"Opening cost {assignment.result.money(cost) if assignment else number(cost)}")
    if math.isfinite(sites.capacity[site]):
        lines.append(f"Capacity {_demand(scene, sites.capacity[site])}")
    if assumed := scene.content.assumed.get(sites.ids[site]):
        lines.append(f"In this scenario: {assumed}")
    if assignment and (inbound := _inbound_details(assignment.result, row)):
        lines.append(inbound)
    return lines + (_service_details(assignment, row) if assignment else [])


def _inbound_details(result: Result, site: int) -> str:
    if result.suppliers is None or result.supplied_by is None or result.inbound_distances is None:
        return ""
    if (supplier := result.supplied_by[site]) < 0:
        return "No supplier has a route to it"
    distance = result.in_unit(result.inbound_distances[site])
    return f"Supplied from {_short(name_of(result.suppliers, supplier))}, {distance}"


def _service_details(assignment: AssignmentState, site: int) -> list[str]:
    result = assignment.result
    counts = [int(np.count_nonzero(sites == site)) for sites in result.plan.assignments.T[:MOST_RANKS]]
    lines = [
        f"{rank_name(rank)} for {counted(count, 'point')}, demand {result.of_demand(served)}"
        for rank, (count, served) in enumerate(zip(counts, result.served[site], strict=False), 1)
        if count
    ]
    if assignment.outage and site in assignment.outage.failed:
        lines.append("Failed")
    elif assignment.outage:
        changes = (("Takes on", assignment.landed[site]), ("Loses", assignment.shed[site]))
        lines += [
            f"{verb} demand {result.of_demand(amount)} in this outage" for verb, amount in changes if amount
        ]
    elif assignment.gained[site]:
        lines.append("Not open in the other plan")
    return lines


def _relaxation_details(scene: Scene, site: int) -> list[str]:
    row = scene.site_rows[site]
    shares = scene.assignment.result.plan.fractional_sites if scene.assignment else None
    if shares is None or row < 0 or not 0.005 < shares[row] < 0.995:
        return []
    return [f"The relaxation opens {number(100 * shares[row], 2)} % of it"]


def _demand(scene: Scene, amount: float) -> str:
    return scene.assignment.result.of_demand(amount) if scene.assignment else number(amount)


def _site(assignment: AssignmentState, site: int) -> str:
    return _short(name_of(assignment.result.sites, site))


def _short(name: str) -> str:
    """Shorten a long name, so that the figure after it stays on the card."""
    return name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…"
