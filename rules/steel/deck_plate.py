"""A flat steel deck plate under a wheel, one panel between its beams at a time."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from ifccheck.checking.rule import CannotCheck, Context, judge, member_rule
from ifccheck.geometry.box import axes_along, long_side
from ifccheck.geometry.probe import plan_grid, plumb
from ifccheck.geometry.solid import Solid
from ifccheck.model.arrays import Floats, as_point
from ifccheck.model.deck import Deck
from ifccheck.model.results import Check, RuleInfo
from ifccheck.model.structure import Member
from ifccheck.text import Text

from ..loads.formulas import PEDESTRIAN, TRUCK_ALLOWANCE, TRUCK_AXLES
from .formulas.plate import Patch, Response, Verdict, on_four_sides, overhanging, verdict
from .grade import yield_stress
from .members import is_steel
from .settings import traffic_kind

INFO = RuleInfo("steel.deck_plate", Text("Steel deck plate"), "Navier's plate solution; SNI 1725:2016", False)
TYRE = (0.75, 0.25)  # across and along
SEATED = 0.03  # between a beam and the plate that it carries
LINE = 0.01  # half the width that a beam's centre line is drawn with


def check(member: Member, context: Context) -> Check:
    assert member.element.mesh is not None
    solid = Solid.of(member.element.mesh)
    deck = next((deck for deck in context.structure.decks if member.global_id in deck.global_ids), None)
    if deck is None:
        raise CannotCheck(Text("It is a steel plate that carries no traffic, and its load is not known."))
    patch = _patch(context)
    runs = plumb(solid, plan_grid(solid.plan_hull, most=20)[0])
    thicknesses = runs.moment(0)
    thickness = float(np.percentile(thicknesses[thicknesses > 0], 10))  # without any raised pattern
    given = context.project.corrections(member.element, member.role).fy is not None
    fy = yield_stress(member.material, thickness, given=given)
    own_weight = member.material.unit_weight * thickness

    plan = shapely.transform(solid.plan_hull, lambda xy: deck.to_deck(np.column_stack([xy, 0 * xy[:, 0]])))
    beams = shapely.union_all(
        [line.buffer(LINE, cap_style="square") for line in _beams(solid, deck, context)]
    )
    panels = [panel for panel in shapely.get_parts(plan.difference(beams)) if panel.area > 1e-3]
    if not panels or beams.is_empty:
        raise CannotCheck(Text("The plate has no panel between beams."))
    bounds = [
        [
            verdict(response, thickness, fy)
            for response in _responses(panel, beams, patch, own_weight, thickness)
        ]
        for panel in panels
    ]
    outcome, panel = max(((pair[0], panel) for pair, panel in zip(bounds, panels, strict=True)), key=_ratio)
    if outcome.ratio <= 1:
        outcome, panel = max(
            ((pair[1], panel) for pair, panel in zip(bounds, panels, strict=True)), key=_ratio
        )
        if outcome.ratio > 1:
            raise CannotCheck(Text("A panel has a free edge. It would pass if a beam held that edge."))
        if any(pair[1].too_flexible for pair in bounds):
            raise CannotCheck(
                Text("It deflects by over half its thickness, which plate theory does not cover.")
            )
    result = judge(
        member.global_id,
        INFO.id,
        outcome.demand,
        outcome.capacity,
        message=outcome.message,
        unit=outcome.unit,
        steps=outcome.steps,
        assumptions=(
            Text("Each panel is simply supported, with no credit for continuity or membrane action."),
        ),
        remedy=Text("Use a thicker plate, or set its beams closer together."),
    )
    return replace(result, point=as_point(deck.to_world(np.array(panel.centroid.coords))[0]))


def _patch(context: Context) -> Patch:
    kind = traffic_kind(context.project)
    if kind == "pedestrian":
        return Patch(PEDESTRIAN, np.inf, np.inf)
    if kind != "road":
        raise CannotCheck(Text("A steel deck plate is checked only under road or pedestrian traffic."))
    wheels = [max(TRUCK_AXLES) / 2 * (1 + TRUCK_ALLOWANCE)]
    for vehicle in context.project.tables.get("vehicles", ()):
        allowance = TRUCK_ALLOWANCE if vehicle.dynamic_allowance is None else vehicle.dynamic_allowance
        wheels.append(max(vehicle.axles) / 2 * (1 + allowance))
    return Patch(max(wheels) / (TYRE[0] * TYRE[1]), *TYRE)


def _beams(plate: Solid, deck: Deck, context: Context) -> Iterator[shapely.LineString]:
    """In deck coordinates, from node to node."""
    frame = context.structure.frame
    bars = [
        frame.segments[at]
        for member in context.structure.members
        if not member.is_slab
        for at in member.segments
    ]
    if not bars:
        return
    middles = np.array([(bar.start + bar.end) / 2 for bar in bars])
    undersides = plumb(plate, middles[:, :2]).lowest
    for bar, middle, underside in zip(bars, middles, undersides, strict=True):
        axes = axes_along(bar.end - bar.start, bar.up)
        top = middle[2] + (shapely.get_coordinates(bar.section.outline) @ axes[1:, 2]).max()
        level = underside if np.isfinite(underside) else plate.bottom
        if abs(axes[0, 2]) < 0.3 and abs(top - level) <= SEATED:
            reach = (frame.nodes[list(bar.nodes)] - bar.start) @ axes[0]
            stations = min(reach[0], 0.0), max(reach[1], bar.length)
            yield shapely.LineString(deck.to_deck(bar.start + np.outer(stations, axes[0])))


def _ratio(found: tuple[Verdict, Polygon]) -> float:
    return found[0].ratio


def _responses(
    panel: Polygon, beams: shapely.Geometry, patch: Patch, own_weight: float, thickness: float
) -> tuple[Response, Response]:
    """The least and the most that it can be. They differ only where an edge is free."""
    along, across = _sizes(panel) + 2 * LINE
    held = on_four_sides(round(across, 3), round(along, 3), patch, own_weight, thickness)
    if panel.exterior.difference(beams.buffer(0.002)).length < 4 * LINE:
        return held, held
    points = np.vstack([shapely.get_coordinates(panel.exterior.segmentize(0.02)), plan_grid(panel, 0.02)[0]])
    reach = float(shapely.distance(shapely.points(points), beams).max()) + LINE
    return held, overhanging(round(reach, 3), patch, own_weight, thickness)


def _sizes(panel: Polygon) -> Floats:
    """Along and across the traffic, of the least rectangle around it."""
    corners = shapely.get_coordinates(panel)
    long = long_side(corners)
    sizes = np.ptp(corners @ np.array([long, [-long[1], long[0]]]).T, axis=0)
    return sizes if abs(long[0]) >= abs(long[1]) else sizes[::-1]


RULE = member_rule(INFO, lambda member: member.is_slab and is_steel(member), check)
