"""Punching of a cap by its columns and by its piles (SNI 03-2847-2002 13.12.2.1)."""

from collections.abc import Iterator

import numpy as np
import shapely

from ifccheck.model.arrays import Floats
from ifccheck.model.results import Check
from ifccheck.text import Text

from ..criteria import Line, governing, verdict
from ..punching import Perimeter, around, aspect_of, perimeters, punching_lines, punching_strength, within
from ..section import HOGGING, SAGGING
from ..settings import settings
from ..shear import refuse_lightweight
from ..supplied import concrete_strength
from .actions import Action, Kind, Place, action_at, combination_names, is_on
from .blocks import Block
from .cap_cuts import Cap, Plane, cap_of


def check_columns(block: Block) -> Check | None:
    """Bearings and pedestals punch as columns do. A wall that crosses the cap cannot."""
    cap, checks = cap_of(block), []
    others = [
        action for action in cap.actions[:-1] if action.place and action.place.is_below == cap.is_founded
    ]
    points = shapely.points(
        cap.places_of([a.place for a in others if a.place and a.place.kind is not Kind.GROUND])
    )
    for plan in cap.anchors:
        loaded = plan.convex_hull
        depth = _depth(cap, np.array(loaded.bounds[2:]))
        closed = around(loaded, depth)
        own = [post for post in cap.posts if plan.contains(cap.local(post.plan).centroid)]
        if plan in cap.walls and not closed.within(cap.outline):
            continue
        for ring in perimeters(loaded, depth, cap.outline):
            if shapely.contains(ring.inside.difference(closed.buffer(1e-3)), points).any():
                continue
            force = sum((_outside(cap, action, ring) for action in others), np.zeros(1))
            if plan not in cap.walls:
                force = np.minimum(force, sum(_greatest(action_at(block, post)) for post in own))
            message = Text("Punching round a column or a bearing.")
            checks.append(
                _judge(cap, "concrete.cap.punching_column", force, ring, depth, aspect_of(loaded), message)
            )
    return governing(checks, (Text("The moment that it transfers is left out."),))


def _greatest(action: Action) -> Floats:
    """By combination, the largest upward or downward force."""
    return np.asarray(np.abs(action.forces[..., 2].sum(axis=2)).max(axis=1))


def _outside(cap: Cap, action: Action, ring: Perimeter) -> Floats:
    points = shapely.points((action.points - cap.origin) @ cap.block.axes[:2].T)
    gaps = shapely.distance(ring.inside.boundary, points) * np.where(
        shapely.contains(ring.inside, points), -1, 1
    )
    return np.asarray(np.abs(action.forces[..., 2] @ (0.5 + gaps / action.size).clip(0, 1)).max(axis=1))


def check_piles(block: Block) -> Check | None:
    """A pile under what the cap carries bears on that directly."""
    cap = cap_of(block)
    above = shapely.union_all(cap.anchors)
    piles = [p for p in cap.places if p.kind is Kind.PILE and is_on(p, block)]
    piles = [pile for pile in piles if not above.contains(cap.local(pile.plan).centroid)]
    if not piles:
        return None
    centres = cap.places_of(piles)
    depth = min(_depth(cap, centre) for centre in (centres.min(axis=0), centres.max(axis=0)))
    checks = [
        _judge(cap, "concrete.cap.punching_pile", force, ring, depth, 1.0, message)
        for ring, force, message in _pile_rings(cap, piles, depth)
    ]
    return governing(checks)


def _pile_rings(cap: Cap, piles: list[Place], depth: float) -> Iterator[tuple[Perimeter, Floats, str]]:
    plans, forces = (
        [cap.local(pile.plan) for pile in piles],
        [_greatest(action_at(cap.block, p)) for p in piles],
    )
    centres, loads = shapely.points(cap.places_of(piles)), shapely.centroid(np.array(cap.anchors, object))
    for plan, force in zip(plans, forces, strict=True):
        closed = around(plan, depth).buffer(1e-3)
        for ring in () if shapely.contains(closed, loads).any() else perimeters(plan, depth, cap.outline):
            if not shapely.contains(ring.inside.difference(closed), [*centres, *loads]).any():
                yield ring, force, Text("Punching round a pile.")
    for group in shapely.get_parts(shapely.union_all([around(plan, depth) for plan in plans])):
        ring, inside = within(group.convex_hull, cap.outline), shapely.contains(group, centres)
        if (
            inside.sum() > 1
            and ring.length > 0
            and not shapely.intersects(group.convex_hull.buffer(-depth / 2), loads).any()
        ):
            yield (
                ring,
                np.array(forces)[inside].sum(axis=0),
                Text("Punching round piles whose perimeters overlap."),
            )


def _depth(cap: Cap, place: Floats) -> float:
    """The mean of both directions, just beyond a place in plan. Where no bars cross, it is 0.8 h."""
    inner = np.reshape(cap.outline.bounds, (2, 2)) + np.array([[0.2], [-0.2]])
    point = cap.origin + (place + 0.02).clip(*inner) @ cap.block.axes[:2]
    slices = [at for axis in (0, 1) if (at := cap.slice(Plane(point, axis, 1, "")))]
    direction = SAGGING if cap.is_founded else HOGGING
    # A cut along a wall's base may pass through the wall, which the thinner cut does not.
    thinnest = min(at.height for at in slices)
    return float(
        np.mean([at.whole.effective_depth(direction) for at in slices if at.height < 1.05 * thinnest])
    )


def _judge(
    cap: Cap, rule: str, force: Floats, ring: Perimeter, depth: float, aspect: float, message: str
) -> Check | None:
    block = cap.block
    refuse_lightweight(block.item)
    fc, phi = concrete_strength(block.item), settings(block.context).shear_phi
    sizes, centre = (ring.length, depth, aspect, ring.alpha), ring.inside.intersection(cap.outline).centroid
    return verdict(
        block.global_id,
        rule,
        force,
        phi * punching_strength(fc, *sizes),
        "N",
        (message, Text("Thicken it, or raise the concrete grade.")),
        [Line("Vu", force, "N"), *punching_lines(fc, phi, *sizes)],
        combination_names(block.context),
        cap.origin + np.array(centre.coords[0]) @ block.axes[:2],
    )
