"""Adds the ground's loads to every combination: fill, earth pressure, surcharge, water and earthquake."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
import shapely

from ifccheck.analysis.loads import Combination, Loading, Loads, StaticAction, Term
from ifccheck.analysis.placing import standing
from ifccheck.checking.rule import CannotCheck
from ifccheck.geometry.probe import plan_grid, plumb
from ifccheck.model.arrays import UP, Floats
from ifccheck.model.effects import Level
from ifccheck.model.notes import Finding, Need
from ifccheck.model.roles import Role
from ifccheck.model.structure import Structure
from ifccheck.project.schema import Project
from ifccheck.text import Text

from . import earth
from .abutments import Abutment, abutments_of, may_retain, water_level
from .bodies import Body, bodies_of
from .boreholes import log_for
from .earthquake import coefficient, static_earthquake, with_working_earthquake
from .settings import settings

ADVERSE, RELIEVING = 1.25, 0.8  # SNI 1725's ultimate factors for earth
_COVER_WEIGHT = 18e3  # N/m3
FILL_NEED = Need(
    "fill-side",
    Text("the side on which a wall retains fill"),
    "abutments",
    'fill_side = "+x"  # or retains = false',
)


class Earth(StrEnum):
    FILL = "fill"
    PRESSURE = "pressure"
    SURCHARGE = "surcharge"
    SURCHARGE_WEIGHT = "surcharge weight"
    WATER = "water"
    UPLIFT = "uplift"
    COVER = "cover"
    EARTHQUAKE = "earthquake"

    def key(self, body: Body) -> str:
        return f"TA {self} {body.node}"

    @property
    def is_lasting(self) -> bool:
        """The others may be absent, so they never count as resisting."""
        return self in (Earth.FILL, Earth.PRESSURE)


_PROVISIONS = {
    Earth.PRESSURE: ("earth.pressure", "abutment.actions"),
    Earth.SURCHARGE: ("earth.surcharge",),
    Earth.EARTHQUAKE: ("earth.seismic", "abutment.seismic"),
}


@dataclass(frozen=True, eq=False)
class Push:
    """A force and where it acts, in an abutment's own coordinates or in the world's."""

    kind: Earth
    force: Floats
    point: Floats


def pushes(wall: Abutment, kh: float, kv: float, above: float = 0.0) -> Iterator[Push]:
    """The horizontal forces on the part of the wall above a height."""
    given, height, water = wall.given, max(wall.height - above, 0.0), max(wall.water - above, 0.0)
    ka, weight, length = wall.coefficient, given.fill_weight, wall.length
    forces = [
        (Earth.PRESSURE, earth.thrust(ka, weight, height, length), height / 3),
        (Earth.SURCHARGE, earth.surcharge_thrust(ka, wall.surcharge, height, length), height / 2),
        (Earth.WATER, earth.thrust(1 - ka, earth.WATER, water, length), water / 3),
    ]
    if kh and math.isfinite(increase := earth.seismic_increase(given.fill_angle, kh, kv)):
        # A pressure that runs from 0.4 of its mean at the foot to 1.6 at the top has its centre at 0.6 H.
        foot, top = 0.4 + 1.2 * above / wall.height, 1.6
        total = earth.thrust(increase, weight, wall.height, length) * height / wall.height * (foot + top) / 2
        forces.append((Earth.EARTHQUAKE, total, height * (foot + 2 * top) / (3 * (foot + top))))
        fill = wall.lump("fill", shapely.box(-1e3, above, 1e3, 1e3))
        forces.append((Earth.EARTHQUAKE, kh * weight * fill.size, fill.point[2] - above))
    for kind, force, rise in forces:
        if force > 0:
            yield Push(kind, np.array([-force, 0, 0]), np.array([wall.heel, 0, above + rise]))


def burdens(wall: Abutment, low: float = -1e3, high: float = 1e3) -> Iterator[Push]:
    """The weights that stand on the base between two values of x."""
    region, weight = shapely.box(low, 0, high, 1e3), wall.given.fill_weight
    skin = wall.lump("fill", shapely.box(low, wall.height - 0.01, high, wall.height))
    for kind, lump, density in (
        (Earth.FILL, wall.lump("fill", region), weight),
        (Earth.FILL, wall.lump("front", region), weight),
        (Earth.SURCHARGE_WEIGHT, skin, wall.surcharge / 0.01),
    ):
        if lump.size * density > 0:
            yield Push(kind, -lump.size * density * UP, lump.point)


def amend(structure: Structure, project: Project, loading: Loading) -> Loading:
    if not loading.combinations:
        return loading
    walls = {wall.body: wall for wall in abutments_of(structure, project)}
    loading = with_working_earthquake(static_earthquake(structure, project, list(walls.values()), loading))
    actions, kinds = [], {}
    basis: list[str] = []
    for body in bodies_of(structure):
        found = list(_loads_on(body, walls.get(body), project))
        for kind in dict.fromkeys(push.kind for push in found):
            loads = _at_node(structure, body, [push for push in found if push.kind is kind])
            case = "TA" if kind is not Earth.EARTHQUAKE else "TA earthquake"
            actions.append(StaticAction(kind.key(body), case, loads, kind.is_lasting))
            kinds[kind.key(body)] = kind
        basis += _describe(body, walls.get(body), found, project)
    if actions:
        basis.append(
            Text(
                "TA joins every combination, with ultimate factors 1.25 and 0.8. Surcharge, water and the "
                "soil over caps and footings act only where they are adverse."
            )
        )
    return replace(
        loading,
        actions=(*loading.actions, *actions),
        combinations=tuple(_with_earth(combination, kinds) for combination in loading.combinations),
        basis=(*loading.basis, *dict.fromkeys(basis)),
        findings=(*loading.findings, *_findings(structure, project, walls)),
        applied=(*loading.applied, *_applied(structure, set(kinds.values()), loading)),
    )


def _applied(structure: Structure, kinds: set[Earth], loading: Loading) -> Iterator[str]:
    yield from (rule for kind in Earth if kind in kinds for rule in _PROVISIONS.get(kind, ()))
    piles = {member.global_id for member in structure.members if member.role is Role.PILE}
    if any(link.global_id in piles for link in structure.frame.links):
        yield from ("pile.spring", "pile.group.efficiency")
        if any(combination.earthquake for combination in loading.combinations):
            yield "pile.temporary"


def _with_earth(combination: Combination, kinds: dict[str, Earth]) -> Combination:
    if not any(term.relieving for term in combination.terms):
        return combination  # it has no permanent load, as for fatigue
    adverse, relieving = (ADVERSE, RELIEVING) if combination.level is Level.FACTORED else (1.0, 1.0)
    terms = [
        Term(key, 1.0) if kind is Earth.EARTHQUAKE else Term(key, adverse, relieving * kind.is_lasting)
        for key, kind in kinds.items()
        if combination.earthquake or kind is not Earth.EARTHQUAKE
    ]
    return replace(combination, terms=(*combination.terms, *terms))


def _loads_on(body: Body, wall: Abutment | None, project: Project) -> Iterator[Push]:
    """In world coordinates."""
    if wall:
        kh, kv = coefficient(project, wall), settings(project).kv
        for push in (*pushes(wall, kh, kv), *burdens(wall)):
            yield Push(push.kind, push.force @ wall.axes, wall.world(push.point))
    else:
        yield from _cover(body, project)
    level = water_level(body, project)
    if level is not None and level > body.underside:
        head = wall.water if wall else min(level, body.solid.top) - body.underside
        yield Push(Earth.UPLIFT, earth.WATER * head * body.footprint.area * UP, body.centre)


def _cover(body: Body, project: Project) -> Iterator[Push]:
    """The soil over a buried cap or footing."""
    with suppress(CannotCheck):
        ground = log_for(project, body.elements, body.centre).ground_level
        plan, cell = plan_grid(body.footprint)
        depths = np.nan_to_num(ground - plumb(body.solid, plan).highest).clip(0)
        if depths.max(initial=0) > 0.02:
            point = np.append(depths @ plan / depths.sum(), ground)
            yield Push(Earth.COVER, -_COVER_WEIGHT * cell * depths.sum() * UP, point)


def _at_node(structure: Structure, body: Body, found: list[Push]) -> Loads:
    origin = structure.frame.nodes[body.node]
    vectors = [np.concatenate([push.force, np.cross(push.point - origin, push.force)]) for push in found]
    return standing(structure.frame, [(body.node, vector) for vector in vectors])


def _describe(body: Body, wall: Abutment | None, found: list[Push], project: Project) -> Iterator[str]:
    name = body.parts[0].element.name
    total = {kind: sum(np.linalg.norm(p.force) for p in found if p.kind is kind) / 1e3 for kind in Earth}
    if wall:
        yield Text(
            "TA on {name}: {height:.2f} m of fill with K = {k:.3f} pushes with {thrust:.1f} kN, and a "
            "surcharge of {pressure:.1f} kPa with {surcharge:.1f} kN; {fill:.1f} kN of soil stands on "
            "the base.",
            name=name,
            height=wall.height,
            k=wall.coefficient,
            thrust=total[Earth.PRESSURE],
            pressure=wall.surcharge / 1e3,
            surcharge=total[Earth.SURCHARGE],
            fill=total[Earth.FILL],
        )
        yield from wall.assumptions
    if wall and total[Earth.EARTHQUAKE]:
        yield Text(
            "TA on {name} in an earthquake: with kh = {kh:.3f}, the fill adds {force:.1f} kN of pressure "
            "and inertia.",
            name=name,
            kh=coefficient(project, wall),
            force=total[Earth.EARTHQUAKE],
        )
    if total[Earth.COVER]:
        yield Text("TA on {name}: {force:.1f} kN of soil lies over it.", name=name, force=total[Earth.COVER])
    if total[Earth.UPLIFT]:
        yield Text("TA on {name}: water lifts it with {force:.1f} kN.", name=name, force=total[Earth.UPLIFT])


def _findings(structure: Structure, project: Project, walls: dict[Body, Abutment]) -> Iterator[Finding]:
    for body in bodies_of(structure):
        ids = (*(part.element.global_id for part in body.parts), *(pile.global_id for pile in body.piles))
        if (wall := walls.get(body)) is None:
            if may_retain(body, project):
                message = Text(
                    "The model does not show on which side it retains fill, so no earth pressure acts."
                )
                yield Finding("earth.pressure", message, ids, blocking=True, need=FILL_NEED)
            continue
        if math.isinf(
            earth.seismic_active(wall.given.fill_angle, coefficient(project, wall), settings(project).kv)
        ):
            message = Text(
                "The fill itself would slide in the earthquake, so Mononobe-Okabe gives no pressure."
            )
            yield Finding("earth.seismic", message, ids, blocking=True)
