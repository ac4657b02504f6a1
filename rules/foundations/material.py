"""What a pile's own material allows at working load."""

import numpy as np

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.arrays import Floats, as_point
from ifccheck.model.effects import MY, MZ, N
from ifccheck.model.materials import MaterialKind
from ifccheck.model.notes import Need
from ifccheck.model.results import Check, Step
from ifccheck.model.structure import Member
from ifccheck.text import Text

from ..concrete.interaction import uniaxial
from ..concrete.reinforcement import reinforced
from ..concrete.scope import is_factory_pile
from ..concrete.section import SAGGING
from ..concrete.supplied import concrete_strength
from .loaded_pile import LoadedPile
from .spun import RUPTURE

_STEEL_GRADE = Need("pile-steel-grade", Text("steel grade of a pile"), "elements", 'fy = "240 MPa"')


def _yield_stress(member: Member) -> float:
    if member.material.kind is not MaterialKind.STEEL:
        raise CannotCheck(Text("These rules cover piles of concrete and of steel only."))
    if member.material.fy is None:
        raise CannotCheck(Text("Its steel grade is not given."), _STEEL_GRADE)
    return member.material.fy


def _section_modulus(member: Member) -> float:
    section = member.section
    return min(2 * section.iy / section.depth, 2 * section.iz / section.width)


def allowable_load(pile: LoadedPile, member: Member) -> tuple[Step, ...]:
    """The last step holds it."""
    area = Step("A", member.section.area, "m2")
    if is_factory_pile(member) or pile.given.allowable_load:
        return area, Step("Pa", pile.rated(member, "allowable_load"), "N", note=Text("the maker's"))
    if member.material.kind is MaterialKind.CONCRETE:
        share, strength = pile.options.concrete_stress, Step("f'c", concrete_strength(member), "Pa")
    else:
        share, strength = pile.options.steel_stress, Step("fy", _yield_stress(member), "Pa")
    return (
        area,
        strength,
        Step("Pa", share * strength.value * area.value, "N", f"{share:g} {strength.symbol} A"),
    )


def ultimate_moment(pile: LoadedPile, member: Member) -> float:
    """With no axial force."""
    if is_factory_pile(member) or pile.given.ultimate_moment:
        return pile.rated(member, "ultimate_moment")
    if member.material.kind is not MaterialKind.CONCRETE:
        return _yield_stress(member) * _section_modulus(member)
    bars = reinforced(member, pile.context)
    moments = bars.each(lambda section: float(uniaxial(section, SAGGING, 0.0)[0][0]))
    # Its hinges form in this stretch. Nearer to the ends, modelled bars are still being developed.
    below = np.linalg.norm(bars.stations.points - pile.pile.head, axis=1) / pile.pile.diameter
    hinges = (below >= 2) & (below <= min(8 + pile.shaft.free / pile.pile.diameter, below.max() - 2))
    return float(moments[hinges].min() if hinges.any() else np.median(moments))


def check_material(pile: LoadedPile, rule: str) -> Check:
    checks = []
    for member in pile.pile.members:
        steps, sets = allowable_load(pile, member), pile.head
        worst = int(sets.forces[:, N].argmin())
        checks.append(
            pile.verdict(
                rule,
                max(-sets.forces[worst, N], 0.0),
                steps[-1].value,
                combination=sets.combinations[worst],
                steps=steps,
                remedy=Text("Use more, larger or stronger piles."),
            )
        )
    return max(checks, key=lambda check: check.ratio or 0.0)


def cracking_demand(forces: Floats, kern: float) -> Floats:
    """The resultant moment. Tension uses up prestress, and counts as the moment that would do the same."""
    return np.asarray(np.hypot(forces[..., MY], forces[..., MZ]) + forces[..., N].clip(0) * kern)


def check_cracking(pile: LoadedPile, rule: str) -> Check | None:
    made = [m for m in pile.pile.members if is_factory_pile(m) or pile.given.cracking_moment]
    return max((_cracking(pile, member, rule) for member in made), key=lambda c: c.ratio or 0.0, default=None)


def _cracking(pile: LoadedPile, member: Member, rule: str) -> Check:
    limit = pile.rated(member, "cracking_moment")
    pile.require_springs()
    (sets, stations), modulus = pile.along(member), _section_modulus(member)
    kern = modulus / member.section.area
    demand = cracking_demand(sets.forces, kern)
    # A steady pull must not undo the prestress, though a moment may add the concrete's tensile strength.
    prestress = max(limit - RUPTURE * modulus, 0.2 * limit)
    pulled = sets.forces[..., N].clip(0) * kern * limit / prestress
    worst, station = np.unravel_index(np.maximum(demand, pulled).argmax(), demand.shape)
    forces, is_pull = sets.forces[worst, station], pulled[worst, station] > demand[worst, station]
    steps = (
        Step("M", float(np.hypot(forces[MY], forces[MZ])), "N*m", "√(My² + Mz²)"),
        Step("T", max(forces[N], 0.0), "N", note=Text("tension; compression is given no credit")),
        Step("Z/A", kern, "m"),
        Step("Mcr", limit, "N*m", note=Text("the maker's")),
        Step("Pe", prestress / kern, "N", "(Mcr/Z − 7.35 MPa) A", Text("its prestress")),
    )
    return pile.verdict(
        rule,
        *((forces[N], prestress / kern) if is_pull else (demand[worst, station], limit)),
        unit="N" if is_pull else "N*m",
        message=Text("Tension against the prestress.") if is_pull else Text("M + T Z/A against Mcr."),
        combination=sets.combinations[worst],
        position=float(stations.positions[station]),
        point=as_point(stations.points[station]),
        steps=steps,
        remedy=Text("Use a higher class or a larger pile, or add piles."),
    )
