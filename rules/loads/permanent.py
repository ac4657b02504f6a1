"""Self weight (MS), superimposed dead load (MA) and the load cases stored in a model."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ifccheck.analysis.loads import Loads, StaticAction
from ifccheck.analysis.lumps import Lumps
from ifccheck.analysis.placing import gravity, standing
from ifccheck.analysis.search import tributary
from ifccheck.analysis.ways import DOWN, Way
from ifccheck.model.arrays import Floats
from ifccheck.model.elements import Model
from ifccheck.model.materials import Material, MaterialKind
from ifccheck.model.roles import CARRIED, Role
from ifccheck.model.structure import Weight
from ifccheck.text import Text

from .plan import Kind, Plan

ASPHALT, WATER = 22e3, 9.8e3  # N/m3
SURFACING = 0.05  # m, where none is modelled

Factors = tuple[float, float]
_MATERIALS = {
    (1.1, 0.9): Text("steel and aluminium"),
    (1.2, 0.85): Text("precast concrete"),
    (1.3, 0.75): Text("concrete cast in place"),
    (1.4, 0.7): Text("timber and other materials"),
}


def self_weight_factors(material: Material) -> Factors:
    """Adverse and relieving, at the ultimate limit state. An unlisted material takes the widest pair."""
    if material.kind in (MaterialKind.STEEL, MaterialKind.ALUMINIUM):
        return 1.1, 0.9
    if material.kind is MaterialKind.CONCRETE:
        return (1.2, 0.85) if material.precast else (1.3, 0.75)
    return 1.4, 0.7


def superimposed_factors(supervised: bool) -> Factors:
    return (1.4, 0.8) if supervised else (2.0, 0.7)


def surfacing_pressure(asphalt: float, rain: float) -> float:
    return ASPHALT * asphalt + WATER * rain


def add_self_weight(plan: Plan) -> None:
    frame = plan.structure.frame
    groups: dict[Factors, tuple[list[int], list[Weight]]] = defaultdict(lambda: ([], []))
    for index, segment in enumerate(frame.segments):
        groups[self_weight_factors(segment.material)][0].append(index)
    for weight in plan.structure.weights:
        if weight.role not in CARRIED:
            groups[self_weight_factors(weight.material)][1].append(weight)
    for factors, (segments, weights) in sorted(groups.items()):
        plan.applied.add("load.self_weight")
        plan.add_permanent("MS", gravity(frame, segments, weights), factors)
        total = sum(frame.segments[i].weight * frame.segments[i].length for i in segments)
        plan.basis.append(
            Text(
                "MS: {total:.1f} kN of {material}, with ultimate factors {adverse:g} and {relieving:g}.",
                material=_MATERIALS[factors],
                total=(total + sum(weight.force for weight in weights)) / 1e3,
                adverse=factors[0],
                relieving=factors[1],
            )
        )


def add_superimposed(plan: Plan, loads: Loads, what: str, modelled: bool = False) -> None:
    adverse, relieving = factors = superimposed_factors(plan.traffic.supervised)
    (plan.add_permanent if modelled else plan.add_weight)("MA", loads, factors)
    plan.applied.add("load.superimposed")
    plan.basis.append(
        Text(
            "MA: {what}, with ultimate factors {adverse:g} and {relieving:g}.",
            what=what,
            adverse=adverse,
            relieving=relieving,
        )
    )


def add_carried(plan: Plan) -> None:
    if weights := [weight for weight in plan.structure.weights if weight.role in CARRIED]:
        total = sum(weight.force for weight in weights) / 1e3
        what = Text("{total:.1f} kN of modelled surfacing, kerbs, railings, track and equipment", total=total)
        add_superimposed(plan, gravity(plan.structure.frame, (), weights), what, modelled=True)


def add_gussets(plan: Plan) -> None:
    """A truss whose web members mostly end at no plate is missing the weight of its joints."""
    frame, share = plan.structure.frame, plan.traffic.gusset_allowance
    plated = {weight.node for weight in plan.structure.weights if weight.role is Role.PLATE}
    own: list[int] = []
    for bridge in plan.bridges:
        steel = [m for m in bridge.members if m.material.kind is MaterialKind.STEEL]
        webs = [
            any(plated.intersection(frame.segments[index].nodes) for index in member.segments)
            for member in steel
            if member.role is Role.DIAGONAL
        ]
        if bridge.with_role(Role.CHORD) and sum(webs) < len(webs) / 2:
            own += [
                i for m in steel if m.role in (Role.CHORD, Role.DIAGONAL, Role.BRACING) for i in m.segments
            ]
    if own and share:
        segments = np.repeat(own, 2)
        weights = np.array(
            [share * frame.segments[i].weight * frame.segments[i].length / 2 for i in segments]
        )
        plan.add_permanent("gussets", gravity(frame, own, ()).mixed(np.array([[share]])), (1.1, 0.9))
        plan.weights.append(Lumps.on_axes(frame, segments, np.tile([0.0, 1.0], len(own)), weights))
        plan.basis.append(
            Text(
                "gussets: none are modelled, so {share:.0f} % is added to the weight of the trusses and "
                "their bracing, which is {total:.1f} kN.",
                share=100 * share,
                total=weights.sum() / 1e3,
            )
        )


def pressed(way: Way, pressures: Floats, push: Floats = DOWN, height: float = 0.0) -> Loads:
    """Pressures, (rows, stations), over the whole width of a way."""
    route = way.surface(push, height)
    areas = np.outer(tributary(route.offsets), tributary(route.stations))
    return route.loads.mixed((pressures[:, None] * areas).reshape(len(pressures), -1))


def add_surfacing(plan: Plan, ways: Sequence[Way], default: float, overlay: float, rain: float) -> None:
    """Asphalt where the model has none, or as the project file says; the overlay and rain everywhere."""
    given = plan.traffic.surfacing
    for way in ways:
        asphalt = np.array(
            [(0.0 if leg.strip.deck.surfaced else default) if given is None else given for leg in way.legs]
        )
        pressures = np.array([surfacing_pressure(thickness + overlay, rain) for thickness in asphalt])
        if pressures.any():
            what = Text(
                "{pressure:.2f} kPa over a width of {width:.2f} m, for {asphalt:.0f} mm of asphalt beyond "
                "what is modelled, of which {overlay:.0f} mm is a future overlay, and {rain:.0f} mm of rain",
                asphalt=1e3 * (asphalt.max() + overlay),
                overlay=1e3 * overlay,
                rain=1e3 * rain,
                pressure=pressures.max() / 1e3,
                width=way.width,
            )
            add_superimposed(plan, pressed(way, pressures[way.leg_of][None]), what)


def add_missing_deck(plan: Plan, ways: Sequence[Way], default: float) -> None:
    """Traffic cannot run on a bare floor of beams, so whatever it runs on has weight too."""
    given = plan.traffic.deck_weight
    for way in ways:
        pressures = np.array(
            [(0.0 if leg.strip.deck.slab else default) if given is None else given for leg in way.legs]
        )
        if pressures.any():
            what = Text("{pressure:.2f} kPa for a deck that is not modelled", pressure=pressures.max() / 1e3)
            plan.add_weight("MS", pressed(way, pressures[way.leg_of][None]), (1.3, 0.75))
            plan.basis.append(Text("MS: {what}, with ultimate factors 1.3 and 0.75.", what=what))


def add_stored(plan: Plan, model: Model) -> None:
    cases = model.analytical.cases if model.analytical else ()
    taken, keys = {name for action in plan.actions for name in (action.case, action.key)}, []
    for case in cases:
        name, count = case.name or "stored", 1
        while name in taken:
            count += 1
            name = f"{case.name or 'stored'} ({count})"
        taken.add(name)
        keys.append(
            plan.add(StaticAction(name, name, standing(plan.structure.frame, case.nodal, case.distributed)))
        )
    if keys:
        plan.offer(Kind.UNCLASSIFIED, "", keys)
        plan.basis.append(
            Text(
                "The model's own load cases ({names}) do not say what kind of load they are. Each is added "
                "to every combination where it is adverse, with a factor of 2.0, or 1.0 at working level.",
                names=", ".join(keys),
            )
        )
