"""The forces in a wall that is no abutment's stem: a wing, a back wall, or a pier."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from ifccheck.analysis.loads import StaticAction
from ifccheck.checking.rule import CannotCheck
from ifccheck.model.arrays import UP, Floats
from ifccheck.text import Text

from ...foundations import earth
from ...foundations.earth_loads import ADVERSE
from ...foundations.earthquake import coefficient
from ...index import index_of
from ...loads.site import wall_coefficient
from .. import supplied
from ..settings import Wall, entry_for, settings
from .abutments import abutment_of, is_wing
from .actions import action_at, beyond, combination_names, places_on
from .blocks import SKIN, Block, body_of
from .sections import HORIZONTAL, VERTICAL, Loaded, Slice

_SIDES = {"+x": (1, 0, 0), "-x": (-1, 0, 0), "+y": (0, 1, 0), "-y": (0, -1, 0)}
_LAYERS = 40  # into which the wall above a cut is divided


@dataclass(frozen=True, eq=False)
class Pushed:
    block: Block
    given: Wall
    back: Floats | None  # towards the fill, where that is known
    notes: tuple[str, ...]

    @cached_property
    def axes(self) -> Floats:
        """Along it, then through it from the back face to the front."""
        along, through = self.block.axes[:2]
        if (wall := abutment_of(self.block)) and is_wing(self.block):
            along, through = wall.axes[:2]
        return np.array([along, -through if self.back is not None and through @ self.back > 0 else through])

    def pressures(self, levels: Floats, thickness: Floats | float) -> Floats:
        """Factored, with the earthquake if there is one."""
        given = self.given
        depth = self.block.bottom + given.retains - levels
        static = (
            earth.active(given.friction_angle) * (given.fill_weight * depth + given.surcharge) * (depth > 0)
        )
        increase = earth.seismic_increase(given.friction_angle, given.kh or 0.0) if given.retains else 0.0
        if np.isinf(increase):
            raise CannotCheck(
                Text("The fill itself would slide in the earthquake, so Mononobe-Okabe gives no pressure.")
            )
        # From 0.4 of its mean at the foot to 1.6 at the top, which puts its centre at 0.6 H.
        shaken = increase * given.fill_weight * (0.8 * given.retains - 0.6 * depth) * (depth > 0)
        inertia = (given.kh or 0.0) * self.block.item.material.unit_weight * thickness
        return np.asarray(ADVERSE * static + shaken + inertia)

    @property
    def senses(self) -> tuple[float, ...]:
        """A wall whose fill could lie on either side is tried both ways, unless notation names its back."""
        is_known = self.back is not None or not supplied.prefers_model(
            self.block.item, self.block.context, *VERTICAL
        )
        return (1.0,) if is_known and self.given.retains else (1.0, -1.0)


def pushed(block: Block) -> Pushed:
    given, wall = entry_for(block.item, settings(block.context).walls), abutment_of(block)
    inwards = wall.body.centre - block.solid.centroid if wall and is_wing(block) else None
    notes: list[str] = []
    if given is None and wall and inwards is not None:
        given = Wall.model_construct(
            retains=max(wall.body.underside + wall.height - block.bottom, 0.0),
            held="side",
            fill_weight=wall.given.fill_weight,
            friction_angle=wall.given.fill_angle,
            surcharge=wall.surcharge,
            kh=coefficient(block.context.project, wall),
        )
        notes += [
            Text("A wing is taken to retain its abutment's fill, held only along its side."),
            *wall.assumptions,
        ]
    elif given is None and (
        wall or any(not place.is_below and place.point[2] > block.top - 0.5 for place in places_on(block))
    ):
        given = Wall.model_construct(retains=0.0)
        notes.append(Text("It is taken to retain no fill."))
    elif given is None:
        raise CannotCheck(Text("What pushes on it is not given."), supplied.WALL_LOADS)
    elif given.retains:
        notes.append(
            Text(
                "The fill is drained, with {weight:.3g} kN/m³, φ = {angle:.3g}° "
                "and a surcharge of {load:.3g} kPa.",
                weight=given.fill_weight / 1e3,
                angle=np.degrees(given.friction_angle),
                load=given.surcharge / 1e3,
            )
        )
    if given.kh is None:
        given = given.model_copy(update={"kh": _acceleration(block)})
    back = np.array(_SIDES[given.fill_side], float) if given.fill_side else inwards
    return Pushed(
        block,
        given,
        back,
        (*notes, Text("It is checked across its thickness only, with kh = {kh:.3g}.", kh=given.kh)),
    )


def _acceleration(block: Block) -> float:
    """The share of the weight at its node that the analysed earthquake pushes sideways."""
    context, node = block.context, block.node
    actions = context.loading.actions if context.loading else ()
    pushes = (
        np.abs(action.loads.nodal[:, [6 * node, 6 * node + 1]].toarray()).max()
        for action in actions
        if isinstance(action, StaticAction) and action.case.startswith("EQ")
    )
    frame = context.structure.frame
    weight = sum(w.force for w in index_of(context.structure).weights_at([node]))
    weight += sum(s.weight * s.length / 2 for s in frame.segments if node in s.nodes)
    # The largest single mode can push less than all of them together, and never counts below the ground.
    return max(float(max(pushes, default=0.0) / weight), wall_coefficient(context.project) or 0.0)


def level_slice(block: Block, axes: Floats, level: float) -> Slice:
    point, axes = np.append(block.solid.centroid[:2], level), np.array([UP, *axes])
    return Slice(block, point, axes, block.solid.slice(point, axes), VERTICAL)


def wall_cuts(wall: Pushed) -> list[Loaded]:
    block = wall.block
    count = int(np.ceil(block.top - block.bottom))
    edges = np.linspace(block.bottom, block.top, count + 1)
    if wall.given.held == "side":
        found = (_sideways(wall, low, high) for low, high in pairwise(edges))
        return list(filter(None, found))
    levels = np.linspace(block.bottom, block.top, 2 * _LAYERS + 1)[1::2]
    layers = [level_slice(block, wall.axes, level) for level in levels]
    slices = (level_slice(block, wall.axes, level + SKIN / 2) for level in edges[:-1])
    return [
        _upright(wall, at, [one for one in layers if one.outline.area]) for at in slices if at.outline.area
    ]


def _upright(wall: Pushed, at: Slice, layers: list[Slice]) -> Loaded:
    """It stands free from its foot."""
    block, level, step = wall.block, at.point[2], (wall.block.top - wall.block.bottom) / _LAYERS
    levels, widths, depths = np.transpose([(one.point[2], one.width, one.height) for one in layers])
    heights = (levels + step / 2 - level).clip(0, step)
    forces = wall.pressures(levels, depths) * widths * heights
    own = forces @ (levels + (step - heights) / 2 - level), forces.sum()
    weight = (widths * depths) @ heights * block.item.material.unit_weight
    carried = [
        action_at(block, p) for p in places_on(block) if not p.is_below and _is_over(p.point, block, level)
    ]
    names = combination_names(block.context) if carried else [Text("Earth and inertia")]
    moment, lift, shear = (
        beyond(carried, at.centre, UP, np.cross(UP, wall.axes[1])) if carried else np.zeros((3, 2, 1))
    )
    # The greatest moment goes with the greatest push and the least load, and the least with their opposites.
    senses = np.array([[max(wall.senses)], [min(min(wall.senses), 0.0)]])
    rows = [
        (moment + senses * own[0], shear + senses * own[1], factor * weight - lift[[end, end]])
        for end, factor in ((0, 0.75), (1, 1.3))
    ]
    where = Text("{height:.2f} m above its foot", height=level - block.bottom)
    return Loaded(at, where, 4 * names, *np.swapaxes(rows, 0, 1).reshape(3, -1), notes=wall.notes)  # type: ignore[misc]


def _is_over(point: Floats, block: Block, level: float) -> bool:
    """On this block or on one above it, and not on a neighbour in its body."""
    holder = min(body_of(block), key=lambda one: float(one.solid.box.distance(point)))
    return bool(point[2] > level and (holder is block or holder.bottom > block.top - 0.1))


def _sideways(wall: Pushed, low: float, high: float) -> Loaded | None:
    """A band of a wing, which stands out from the end that is nearer the middle of its body."""
    block, (along, through) = wall.block, wall.axes
    band = level_slice(block, wall.axes, (low + high) / 2)
    if not band.outline.area:
        return None
    hub = max(body_of(block), key=lambda one: one.solid.volume).solid.centroid
    start, end = band.outline.bounds[::2]
    way = 1 if (band.centre - hub) @ along >= 0 else -1
    root = band.centre + ((start - end) / 2 + SKIN) * way * along
    outline = shapely.box((low - high) / 2, -band.height / 2, (high - low) / 2, band.height / 2)
    at = Slice(block, root, np.array([way * along, UP, through]), outline, HORIZONTAL)
    push = wall.pressures(np.array([(low + high) / 2]), band.height) * (high - low) * (end - start)
    shear, where = (
        np.multiply(wall.senses, push),
        Text("at its side, {height:.2f} m above its foot", height=root[2] - block.bottom),
    )
    return Loaded(
        at,
        where,
        [Text("Earth and inertia")] * len(shear),
        shear * (end - start) / 2,
        shear,
        0 * shear,
        wall.notes,
    )
