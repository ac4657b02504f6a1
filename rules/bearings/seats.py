"""Each modelled bearing with its pad, its anchors and its working reactions."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from pydantic import ValidationError
from shapely import Polygon

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.geometry.solid import Solid
from ifccheck.model.arrays import Floats
from ifccheck.model.effects import Level, Reaction
from ifccheck.model.materials import MaterialKind
from ifccheck.model.notes import Need
from ifccheck.model.roles import Role
from ifccheck.model.structure import Bearing, BoltedJoint, Member, Other
from ifccheck.project.quantities import IN_SI
from ifccheck.text import Text

from ..index import index_of
from ..loads.bridges import spring_of
from ..steel.soundness import require_sound
from .formulas import SHEAR_MODULUS
from .settings import Data, settings_of

ANCHORED_WITHIN = 0.4  # of the bearing's edge
NEED_LAYERS = Need(
    "bearing-layers",
    Text("rubber layers of the bearings"),
    "bearings",
    'data = [{ name = "*", layers = 4, layer_thickness = "12 mm" }]',
    Text("Give each pad the properties Layers and LayerThickness."),
)


@dataclass(frozen=True, eq=False)
class Seat:
    """One pad or block. An element may hold several, and a long one may carry several girders."""

    item: Other
    solid: Solid
    plan: Polygon  # of its narrowest level, from the solid's centre
    bearings: tuple[Bearing, ...]
    context: Context

    @property
    def global_id(self) -> str:
        return self.item.element.global_id

    @property
    def point(self) -> Floats:
        return self.solid.plan_box.centre + np.append(self.plan.centroid.coords[0], 0.0)

    @property
    def height(self) -> float:
        return self.solid.top - self.solid.bottom

    @cached_property
    def data(self) -> Data:
        """The model's properties, then the project file's entries."""
        values: dict[str, Any] = {}
        for key in ("layers", "layer_thickness"):
            with suppress(KeyError, ValidationError):  # what cannot be read is asked for
                stated = {key: self.item.element.data[f"pad.{key}"]}
                values[key] = getattr(Data.model_validate(stated, context=IN_SI), key)
        for entry in settings_of(self.context.project).data:
            if entry.matches(self.item.element, self.item.role):
                values |= {
                    key: getattr(entry, key) for key in Data.model_fields if getattr(entry, key) is not None
                }
        return Data.model_construct(**values)

    @property
    def is_elastomeric(self) -> bool:
        return self.item.material.kind is MaterialKind.RUBBER or self.data.layers is not None

    @cached_property
    def carried(self) -> list[Member]:
        return [member for bearing in self.bearings for member in self.context.structure.borne[bearing]]

    @cached_property
    def reaction(self) -> Reaction:
        require_sound((member.global_id for member in self.carried), self.context)
        effects = self.context.effects
        found = [effects.reaction(Level.WORKING, link=b.link, support=b.support) for b in self.bearings]
        known = [
            one for one in found if one is not None and one.forces.size and np.isfinite(one.forces).all()
        ]
        if len(known) < len(found):
            raise CannotCheck(Text("It has no forces, because its part of the structure was not analysed."))
        forces = np.sum([one.forces for one in known], axis=0)
        movements = max((one.movements for one in known), key=lambda moved: np.abs(moved[:, :2]).max())
        return Reaction(forces, movements, known[0].combinations)

    @property
    def horizontal(self) -> Floats:
        """In the directions in which the frame holds it."""
        return np.hypot(*self.reaction.forces[:, :2].T)

    @property
    def movements(self) -> Floats:
        """What the rubber must follow, in the directions in which the frame leaves it free.

        Each set takes the greatest of its combination, since heat moves a bearing whatever its forces are.
        """
        moved, names = np.hypot(*self.reaction.movements[:, :2].T), np.array(self.reaction.combinations)
        greatest = {name: moved[names == name].max() for name in set(self.reaction.combinations)}
        is_rubber = self.is_elastomeric and not self.data.slides
        return np.array([greatest[name] for name in self.reaction.combinations]) * is_rubber

    @property
    def shearing(self) -> Floats:
        """The force that those movements take."""
        if self.movements.max() < 1e-6:
            return 0 * self.movements
        modulus = self.data.shear_modulus or SHEAR_MODULUS
        return modulus * self.plan.area * self.movements / self.rubber[1]

    @property
    def rubber(self) -> tuple[float, float]:
        """The thickness of one layer, and of all."""
        layers, thickness = self.data.layers, self.data.layer_thickness
        if layers is None or thickness is None:
            raise CannotCheck(
                Text("The number and thickness of its rubber layers are not known."), NEED_LAYERS
            )
        if layers * thickness > 1.02 * self.height:
            raise CannotCheck(Text("Its rubber layers add up to more than its height."), NEED_LAYERS)
        return thickness, layers * thickness

    @property
    def assumptions(self) -> tuple[str, ...]:
        notes = [sentence for member in self.carried for sentence in member.assumptions]
        line = (b for b in index_of(self.context.structure).on_line([self.bearings[0].line]) if b.modelled)
        if sum(np.isinf(spring_of(self.context.structure, bearing).stiffness[1]) for bearing in line) > 1:
            notes.append(
                Text(
                    "Several bearings on this line are rigid across the bridge, so they push against each "
                    "other. If some have play, give them another fixity."
                )
            )
        return tuple(notes)

    def distance(self, points: Floats) -> float:
        return float(self.plan.distance(shapely.multipoints((points - self.solid.plan_box.centre)[:, :2])))


def seats_of(context: Context) -> list[Seat]:
    if "bearings.seats" not in context.cache:
        context.cache["bearings.seats"] = list(_seats(context))
    found: list[Seat] = context.cache["bearings.seats"]
    return found


def _seats(context: Context) -> Iterator[Seat]:
    by_element: dict[str, list[Bearing]] = defaultdict(list)
    for bearing in (bearing for bearing in context.structure.bearings if bearing.modelled):
        by_element[bearing.global_id].append(bearing)
    for item in context.structure.others:
        if (
            item.role is not Role.BEARING
            or item.element.mesh is None
            or item.element.global_id not in by_element
        ):
            continue
        solid = Solid.of(item.element.mesh)
        centre = solid.plan_box.centre
        levels = (np.arange(7) + 0.53) / 7.1 * (solid.top - solid.bottom) + solid.bottom - centre[2]
        cuts = [solid.slice(centre + np.array([0, 0, level]), np.eye(3)[[2, 0, 1]]) for level in levels]
        plans = shapely.get_parts(
            min((cut for cut in cuts if cut.area > 0), key=lambda cut: cut.area, default=Polygon())
        )
        on_plan: dict[int, list[Bearing]] = defaultdict(list)
        for bearing in by_element[item.element.global_id] if len(plans) else ():
            point = shapely.Point((spring_of(context.structure, bearing).point - centre)[:2])
            on_plan[int(shapely.distance(plans, point).argmin())].append(bearing)
        for index, bearings in on_plan.items():
            yield Seat(item, solid, plans[index], tuple(bearings), context)


def anchors_of(context: Context) -> dict[Seat | None, list[BoltedJoint]]:
    """By the bearing that they stand at, if any."""
    if "bearings.anchors" not in context.cache:
        found: dict[Seat | None, list[BoltedJoint]] = defaultdict(list)
        seats = seats_of(context)
        tree = shapely.STRtree([seat.solid.plan_hull for seat in seats])
        for joint in (
            joint for joint in context.structure.bolted if joint.group.anchor and not joint.group.holes_only
        ):
            ends = np.vstack([joint.group.starts, joint.group.ends])
            around = shapely.multipoints(ends[:, :2])
            level = [
                seat
                for seat in (seats[at] for at in sorted(tree.query(around, "dwithin", 2 * ANCHORED_WITHIN)))
                if ends[:, 2].max() > seat.solid.bottom - 0.1 and ends[:, 2].min() < seat.solid.top + 0.1
            ]
            nearest = min(level, key=lambda seat: seat.distance(ends), default=None)
            found[nearest if nearest and nearest.distance(ends) <= ANCHORED_WITHIN else None].append(joint)
        context.cache["bearings.anchors"] = dict(found)
    anchors: dict[Seat | None, list[BoltedJoint]] = context.cache["bearings.anchors"]
    return anchors
