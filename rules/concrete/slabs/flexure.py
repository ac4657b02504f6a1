"""Bending strength of a slab, per metre, on each face and in each direction."""

import numpy as np

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.model.arrays import Bools, Floats
from ifccheck.model.results import Check
from ifccheck.model.structure import Member
from ifccheck.text import Text

from .. import supplied
from ..criteria import Criterion, Line, worst
from ..estimates import SLAB_FLEXURE, face_remedy, with_estimate
from ..interaction import axial_limits, phi, uniaxial
from ..materials import PHI_FLEXURE, beta1, rupture
from ..reinforcement import Reinforced
from ..settings import settings
from .faces import Face, faces_of, notes_of, sheet_of
from .forces import method_notes, strip_forces
from .panels import panels_of
from .shear import one_way


@with_estimate
def check_flexure(member: Member, context: Context) -> Check | None:
    faces = [face for face in faces_of(member, context) if not face.is_sheet]
    criteria = [one for face in faces for one in _bending(face, face.is_bottom | ~face.forces.overhangs)]
    return worst(SLAB_FLEXURE, criteria, notes_of(member, context))


def check_cantilever(member: Member, context: Context) -> Check | None:
    panels = panels_of(member, context)
    if panels is None or not strip_forces(member, context, panels.across).overhangs.any():
        return None
    (top,) = (face for face in faces_of(member, context) if face.is_main and not face.is_bottom)
    options, where = settings(context), top.forces.overhangs
    note = Text(
        "A kerb on it is pushed with {kerb:.3g} kN/m and a railing with {railing:.3g} kN/m, both factored.",
        kerb=options.kerb_force / 1e3,
        railing=options.railing_force / 1e3,
    )
    criteria = [*_bending(top, where), one_way(top, top.depth, where)]
    return worst("concrete.slab.cantilever", criteria, (*notes_of(member, context), note))


def check_steel_deck(member: Member, context: Context) -> Check | None:
    if (sheet := sheet_of(member, context)) is None or sheet.area is None or sheet.fy is None:
        return None
    fc, forces = supplied.concrete_strength(member), strip_forces(member, context, sheet.ribs == "across")
    thickness = forces.stations.dimension("depth")
    pull = (sheet.area * sheet.fy - forces.tension.clip(0) / PHI_FLEXURE).clip(0)
    depth, block = thickness - sheet.rib_height / 2, pull / (0.85 * fc)
    if (block > thickness - sheet.rib_height).any():
        raise CannotCheck(Text("The compressed concrete reaches into the ribs of the decking."))
    strength = PHI_FLEXURE * pull * (depth - block / 2)
    lines = [
        Line("f'c", fc, "Pa"),
        Line("Ap", sheet.area, "m2/m"),
        Line("fyp", sheet.fy, "Pa"),
        Line("dp", depth, "m", "h − hr/2"),
        *forces.working[0],
        Line("a", block, "m", "Ap fyp / (0.85 f'c)", Text("less any tension in the plane of the slab")),
        Line("φmn", strength, "N*m/m", "0.80 Ap fyp (dp − a/2)"),
    ]
    message, remedy = (
        Text("Sagging along the ribs, on the sheet alone."),
        Text("Use a thicker sheet or slab."),
    )
    criterion = Criterion(forces.stations, forces.design_moment(1), strength, "N*m/m", message, remedy, lines)
    bond = Text("The sheet has full shear bond, as the project file says.")
    return worst("concrete.slab.steel_deck", [criterion], (bond, *method_notes(member, context)))


def _bending(face: Face, where: Bools) -> list[Criterion]:
    bars, forces, direction, moment = face.bars, face.forces, face.direction, face.moment
    thickness = bars.stations.dimension("depth")
    factor, nominal, depth, compression = _least_strength(bars, direction, -forces.tension)
    stress = np.abs(forces.tension) / thickness + 6 * moment / thickness**2
    has_bars = bars.each(lambda section: section.steel_area) > 0
    applies = where & (has_bars | (stress > 0.05 * rupture(bars.fc)))

    def remedy(force_set: int, station: int) -> str:
        at, sign = (force_set, station), 1 if face.is_bottom else -1
        return face_remedy(bars.sections[station], sign * moment[at], forces.tension[at], "m2/m")

    lines = [
        Line("f'c", bars.fc, "Pa"),
        Line("β1", beta1(bars.fc)),
        Line("fy", bars.each(lambda section: section.fy), "Pa"),
        Line("h", thickness, "m"),
        Line("d", bars.each(lambda section: section.effective_depth(direction)), "m"),
        Line("As", bars.each(lambda section: section.tension_area(direction)), "m2/m"),
        *forces.working[not face.is_bottom],
        Line("pu", compression, "N/m", note=Text("compression is positive")),
        Line("φ", factor),
        Line("c", depth, "m", note=Text("depth of the neutral axis at which Pn = Pu/φ")),
        Line("mn", nominal, "N*m/m", note=Text("by strain compatibility, with the bars of both faces")),
        Line("φmn", factor * nominal, "N*m/m", "φ mn"),
    ]
    message = Text("Bending per metre, on the {face}.", face=face.name)
    # With unequal faces, tension can leave a face with less than no strength: the shortfall is the demand.
    shortfall = (-forces.moments[not face.is_bottom]).clip(0) + factor * nominal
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


def _least_strength(bars: Reinforced, direction: Floats, compression: Floats) -> Floats:
    """As in a beam, light compression is not allowed to help."""
    aided = _strength(bars, direction, compression)
    is_light = (compression > 0) & (compression <= 0.1 * bars.fc * bars.each(lambda s: s.outline.area))
    if not is_light.any():
        return aided
    unaided = _strength(bars, direction, np.where(is_light, 0.0, compression))
    return np.where(aided[0] * aided[1] < unaided[0] * unaided[1], aided, unaided)


def _strength(bars: Reinforced, direction: Floats, compression: Floats) -> Floats:
    """Phi, the nominal moment, the depth of the neutral axis and the compression, stacked."""
    found = np.zeros((4, *compression.shape))
    for section, at in bars.groups():
        load = compression[:, at].ravel()
        factor = phi(section, load, False)
        results = [factor, *uniaxial(section, direction, load / factor), load]
        found[:, :, at] = np.reshape(results, (4, -1, len(at)))
    return found
