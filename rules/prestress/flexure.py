"""Bending strength, ductility and the margin over cracking (SNI 03-2847-2002 20.7, 20.8)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.model.arrays import Bools, Floats
from ifccheck.model.effects import MY, MZ, N
from ifccheck.model.results import Check, Status
from ifccheck.model.structure import Member
from ifccheck.text import Text

from ..concrete.beam_flexure import span_to_depth
from ..concrete.criteria import Criterion, Line
from ..concrete.materials import PHI_FLEXURE, rupture
from ..concrete.scope import per_member
from ..concrete.section import HOGGING, SAGGING, ReinforcedSection, Y, Z, direction_of
from ..concrete.torsion import torsion_of
from .formulas.strength import cracking_moment, moduli, most_steel_index, steel_index
from .loaded import Loaded, loaded
from .ultimate import TENSION_SIDE, Strength, strength


@dataclass(frozen=True, eq=False)
class Bending:
    """Sagging or hogging. Demands are (sets, stations)."""

    sign: float  # 1 for sagging
    demand: Floats
    strength: Strength
    tension: Floats  # nominal
    design: Floats  # with that tension
    lateral: Floats  # the share of its strength that sideways bending uses
    is_stressed: Bools
    notes: tuple[str, ...]

    @property
    def pure(self) -> Floats:
        """The design strength with no axial force."""
        return PHI_FLEXURE * self.strength.read(self.strength.moments)

    def lines(self, tension: Floats | float = 0.0) -> list[Line]:
        found, note = self.strength, Text("the code's formula, or less by strain compatibility")
        return [
            Line("b", found.width, "m"),
            Line("Aps", found.area, "m2", note=Text("on the tension side")),
            Line("dp", found.depth, "m"),
            Line("fps", found.read(found.stresses, tension), "Pa", note=note),
            Line("a", found.read(found.blocks, tension), "m"),
            Line(
                "Mn",
                found.read(found.moments, tension),
                "N*m",
                note=Text("of the tendons and the developed bars"),
            ),
        ]


def _sections(beam: Loaded) -> tuple[list[ReinforcedSection], tuple[str, ...]]:
    girder, (sections, notes) = beam.girder, beam.reinforcement
    if topping := girder.topping:
        union = cache(lambda outline: outline | topping.block(outline.bounds[3], girder.fc))
        sections = list(
            map(cache(lambda section: replace(section, outline=union(section.outline))), sections)
        )
        notes += (Text("The slab's bars are not counted."),)
    return sections, notes


def _torsion_pull(beam: Loaded) -> Floats | float:
    """Al fy, which the tendons and bars carry on top of the moment (clause 13.6.3.10)."""
    try:
        torsion = torsion_of(beam.girder.grid.member, beam.context)
    except CannotCheck:  # the torsion rules say why
        return 0.0
    if torsion is None:
        return 0.0
    pull = torsion.applies * torsion.hoop_steel * torsion.perimeter * torsion.shear.legs.fy
    return np.asarray(pull[:, beam.nearest(torsion.stations)])


@per_member
def bendings(member: Member, context: Context) -> list[Bending]:
    beam = loaded(member, context)
    girder, forces = beam.girder, beam.factored.forces
    if (-forces[..., N] > 0.1 * girder.fc * girder.grid.fibres.area).any():
        raise CannotCheck(Text("It is in heavy compression, and prestressed columns are not covered."))
    sections, notes = _sections(beam)
    tension = forces[..., N].clip(0) / PHI_FLEXURE + _torsion_pull(beam)
    lateral, stress = np.zeros_like(tension), np.abs(beam.bare_faces(forces)).max(axis=0)
    if girder.topping is None and (sideways := beam.sideways(forces).max(axis=0)).max() > 1e3:
        across = _design(
            [strength(girder, sections, direction_of(Y, s)) for s in (1, -1)], forces[..., MZ], tension
        )
        lateral, stress = (np.abs(forces[..., MZ]) / across.clip(1.0)).clip(0, 1), stress + sideways
    # Next to nothing acts at a free end, which lies beyond the anchorage of the steel.
    is_stressed = (stress > 0.05 * rupture(girder.fc)) & girder.clear_of_ends
    ways = {SAGGING[Z]: strength(girder, sections, SAGGING), HOGGING[Z]: strength(girder, sections, HOGGING)}
    design, moment = _design(list(ways.values()), forces[..., MY], tension), forces[..., MY]
    return [
        Bending(
            sign, sign * moment, found, tension, design, lateral, is_stressed & (sign * moment >= 0), notes
        )
        for sign, found in ways.items()
    ]


def _design(both: list[Strength], moment: Floats, tension: Floats) -> Floats:
    """In the moment's direction. Steel on one face cannot hold a large tension without enough moment."""
    positive, negative = (PHI_FLEXURE * found.read(found.moments, tension) for found in both)
    own, opposite = np.where(moment >= 0, [positive, negative], [negative, positive])
    return np.asarray(own.clip(0) * (np.abs(moment) >= -opposite))


def _critical(bending: Bending, both: list[Bending]) -> Bools:
    """Where it would fail: at the peak of a moment that matters, or wherever half the strength is used."""
    demand = (bending.demand * bending.is_stressed).max(axis=0)
    matters = demand > 0.2 * max((other.demand * other.is_stressed).max() for other in both)
    return np.asarray(
        (demand > 0) & ((matters & (demand >= 0.95 * demand.max())) | (demand > bending.pure / 2))
    )


def _criteria(beam: Loaded, bending: Bending, critical: Bools) -> Iterator[Criterion]:
    found, fc = bending.strength, beam.girder.fc
    capacity = bending.design * (1 - bending.lateral)
    steps = [
        Line("f'c", fc, "Pa"),
        Line("Nu", PHI_FLEXURE * bending.tension, "N", note=Text("tension, with that from torsion")),
        *bending.lines(bending.tension),
        Line("φMn", bending.design, "N*m", "0.80 Mn"),
        Line("rz", bending.lateral, "", "Muz / φMnz", Text("lateral bending")),
        Line("φMny", capacity, "N*m", "φMn (1 − rz)"),
        Line("Mu", bending.demand, "N*m", note=Text("with the secondary moment, times 1.0")),
    ]
    message = Text("Sagging strength.") if bending.sign > 0 else Text("Hogging strength.")
    remedy = Text("Add tendons or anchored bars on the tension side, or deepen the beam.")
    yield Criterion(
        beam.factored, bending.demand, capacity, "N*m", message, remedy, steps, bending.is_stressed
    )
    index, most = steel_index(found.read(found.blocks), found.depth), most_steel_index(fc)
    steps = [*bending.lines(), Line("ωp", index, "", "0.85 a/dp"), Line("ωp,max", most, "", "0.36 β1")]
    message = Text("The most prestressing steel that still yields well.")
    remedy = Text("Widen the compressed face, deepen the beam, or raise the concrete grade.")
    pulls = found.depth > TENSION_SIDE * beam.girder.grid.depth
    yield Criterion(beam.factored, index, most, "", message, remedy, steps, critical & pulls)


def check_flexure(member: Member, context: Context) -> Check | None:
    beam, both = loaded(member, context), bendings(member, context)
    criteria = [criterion for one in both for criterion in _criteria(beam, one, _critical(one, both))]
    check = beam.verdict("flexure", criteria, *both[0].notes)
    if check and check.status is Status.PASS and span_to_depth(member) < 2:
        raise CannotCheck(Text("It spans less than twice its depth, and needs a strut-and-tie model."))
    return check


def check_cracking(member: Member, context: Context) -> Check | None:
    beam, both = loaded(member, context), bendings(member, context)
    girder = beam.girder
    standing = girder.primary("effective")
    standing[:, MY] += beam.on_bare[:, MY]
    precompression = beam.bare_faces(standing)
    sagging = moduli(girder.composite[0])[1], precompression[1]
    hogging = moduli(girder.grid.fibres)[0], precompression[0]
    criteria = []
    for bending, (modulus, stress) in zip(both, (sagging, hogging), strict=True):
        first = bending.sign * beam.on_bare[:, MY]
        cracking = first + cracking_moment(girder.fc, modulus, stress)
        lines = [
            *bending.lines(),
            Line("φMn", bending.pure, "N*m", "0.80 Mn"),
            Line("W", modulus, "m3", note=Text("of the face in tension")),
            Line("Md", first, "N*m", note=Text("self weight and secondary moment")),
            Line("fpd", stress, "Pa", note=Text("left on that face by prestress and Md")),
            Line("Mcr", cracking, "N*m", "Md + W (0.7 √f'c + fpd)"),
        ]
        message = Text("The strength must exceed 1.2 times the cracking moment.")
        remedy = Text("Add bonded bars on the tension side.")
        where = _critical(bending, both)
        criteria.append(
            Criterion(beam.factored, 1.2 * cracking, bending.pure, "N*m", message, remedy, lines, where)
        )
    return beam.verdict("cracking_moment", criteria, *both[0].notes)
