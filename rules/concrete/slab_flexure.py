"""Bending strength of a slab, per metre, on each face and in each direction."""

import numpy as np

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Floats
from ifccheck.model.results import Check
from ifccheck.model.structure import Member
from ifccheck.text import Text

from .criteria import Criterion, Line, worst
from .estimates import FLEXURE, face_remedy, slab_face
from .interaction import axial_limits, phi, uniaxial
from .materials import beta1, rupture
from .reinforcement import Reinforced, reinforced, reinforced_across
from .section import HOGGING, SAGGING, Z
from .slab_moments import StripForces, strip_forces


def check_slab(member: Member, context: Context) -> Check | None:
    along, across = reinforced(member, context), reinforced_across(member, context)
    criteria = []
    for bars, crossing in ((along, across), (across, along)):
        forces = strip_forces(bars.stations, crossing.stations)
        for direction in (SAGGING, HOGGING):
            criteria += _face(bars, forces, direction, slab_face(direction, bars is across))
    strips = Text("The bars run along the strips of the grillage.")
    return worst(FLEXURE, criteria, (*along.assumptions, *across.assumptions, strips))


def _face(bars: Reinforced, forces: StripForces, direction: Floats, face: str) -> list[Criterion]:
    moment, thickness = forces.design_moment(direction[Z]), bars.stations.dimension("depth")
    # As in a beam, light compression is not allowed to help.
    is_light = (forces.tension < 0) & (
        -forces.tension <= 0.1 * bars.fc * bars.each(lambda section: section.outline.area)
    )
    options = (-forces.tension, np.where(is_light, 0.0, -forces.tension))
    aided, unaided = (_strength(bars, direction, option) for option in options)
    factor, nominal, depth, compression = np.where(
        aided[0] * aided[1] < unaided[0] * unaided[1], aided, unaided
    )
    stress = np.abs(forces.tension) / thickness + 6 * moment / thickness**2
    has_bars = bars.each(lambda section: section.steel_area) > 0
    applies = has_bars | (stress > 0.05 * rupture(bars.fc))

    def remedy(force_set: int, station: int) -> str:
        at = force_set, station
        return face_remedy(bars.sections[station], direction[Z] * moment[at], forces.tension[at], "m2/m")

    lines = [
        Line("f'c", bars.fc, "Pa"),
        Line("β1", beta1(bars.fc)),
        Line("fy", bars.each(lambda section: section.fy), "Pa"),
        Line("h", thickness, "m"),
        Line("d", bars.each(lambda section: section.effective_depth(direction)), "m"),
        Line("As", bars.each(lambda section: section.tension_area(direction)), "m2/m"),
        Line("m", direction[Z] * forces.bending, "N*m/m", note=Text("positive when it stretches this face")),
        Line("mxy", forces.twisting, "N*m/m", note=Text("twisting moment")),
        Line("mu", moment, "N*m/m", "m + |mxy|"),
        Line("pu", compression, "N/m", note=Text("compression is positive")),
        Line("φ", factor),
        Line("c", depth, "m", note=Text("depth of the neutral axis at which Pn = Pu/φ")),
        Line("mn", nominal, "N*m/m", note=Text("by strain compatibility, with the bars of both faces")),
        Line("φmn", factor * nominal, "N*m/m", "φ mn"),
    ]
    message = Text("Bending and twisting per metre, on the {face}.", face=face)
    # With unequal faces, tension can leave a face with less than no strength: the shortfall is the demand.
    shortfall = (-direction[Z] * forces.bending - forces.twisting).clip(0) + factor * nominal
    demand = np.where((nominal < 0) & (moment == 0), (-shortfall).clip(0), moment)
    limit = np.where(
        forces.tension > 0,
        bars.each(lambda section: axial_limits(section, False)[1]),
        bars.each(lambda section: axial_limits(section, False)[0]),
    )
    in_plane = Text("Force per metre in the plane of the slab.")
    return [
        Criterion(bars.stations, demand, factor * nominal, "N*m/m", message, remedy, lines, applies),
        Criterion(bars.stations, np.abs(forces.tension), limit, "N/m", in_plane, remedy, lines[:6], applies),
    ]


def _strength(bars: Reinforced, direction: Floats, compression: Floats) -> Floats:
    """Phi, the nominal moment, the depth of the neutral axis and the compression, stacked."""
    found = np.zeros((4, *compression.shape))
    for section, at in bars.groups():
        load = compression[:, at].ravel()
        factor = phi(section, load, False)
        results = [factor, *uniaxial(section, direction, load / factor), load]
        found[:, :, at] = np.reshape(results, (4, -1, len(at)))
    return found
