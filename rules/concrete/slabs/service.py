"""Cracking and deflection of a slab in service (SNI 03-2847-2002 11.5, 12.6; RSNI T-12-2004)."""

from dataclasses import dataclass

import numpy as np

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.model.arrays import Bools, Floats
from ifccheck.model.effects import MY, Level
from ifccheck.model.results import Check
from ifccheck.model.structure import Member
from ifccheck.text import Text

from ..cracking import CRACK, crack_criteria, cracked, without_earthquake
from ..criteria import Criterion, Line, worst
from ..materials import MPA, Values, modulus, rupture
from ..section import Z
from . import loads
from .detailing import spans_of
from .faces import Face, faces_of, notes_of
from .forces import strip_forces
from .local import DEAD, LIVE

_SPAN_TO_DEPTH = np.array([20, 24, 28])  # by the number of continuous ends


def stiff_thickness(span: Values, continuous_ends: np.ndarray | int, fy: Values) -> Floats:
    """From which deflection need not be computed. A cantilever's span is doubled."""
    return np.asarray(span / _SPAN_TO_DEPTH[continuous_ends] * (0.4 + fy / (700 * MPA)) ** (fy != 400 * MPA))


@dataclass(frozen=True, eq=False)
class Sag:
    live: Floats
    total: Floats  # with creep
    lines: list[Line]


def sag(
    fc: float, h: Values, d: Values, area: Values, opposite: Values, span: Values, dead: Values, live: Values
) -> Sag:
    """A metre of simple span. `dead` is the moment of a uniform load, and `live` of a central one."""
    gross, moment = h**3 / 12, np.maximum(dead + live, 1.0)
    cracking, inertia = rupture(fc) * gross / (h / 2), cracked(fc, 1.0, d, area)[1]
    uncracked = np.minimum(1, (cracking / moment) ** 3)
    effective = np.minimum(uncracked * gross + (1 - uncracked) * inertia, gross)
    creep, flexibility = 2 / (1 + 50 * opposite / d), span**2 / (modulus(fc) * effective)
    lasting, passing = 5 / 48 * dead * flexibility, live / 12 * flexibility
    lines = [
        Line("l", span, "m"),
        Line("Ma", moment, "N*m/m", note=Text("in service")),
        Line("Mcr", cracking, "N*m/m", "fr Ig / (h/2)"),
        Line("Icr", inertia, "m4"),
        Line("Ie", effective, "m4", "r Ig + (1 − r) Icr; r = (Mcr/Ma)³"),
        Line("λ", creep, "", "2 / (1 + 50 ρ')"),
        Line("δD", lasting, "m", "5 MD l² / (48 Ec Ie)"),
        Line("δL", passing, "m", "ML l² / (12 Ec Ie)"),
    ]
    return Sag(np.asarray(passing), np.asarray(lasting * (1 + creep) + passing), lines)


def _in_service(face: Face) -> Floats:
    """The greatest moment, by station."""
    stations = face.bars.stations
    forces = strip_forces(stations.member, stations.context, face.across, Level.WORKING)
    moments = forces.design_moment(face.direction[Z])[without_earthquake(forces.stations)]
    if not len(moments):
        raise CannotCheck(Text("The loads have no service combination."))
    return np.asarray(moments.max(axis=0))


def check_cracks(member: Member, context: Context) -> Check | None:
    criteria = []
    for face in faces_of(member, context):
        tension = face.forces.tension.max(axis=0).clip(0)
        moment = _in_service(face)
        criteria += crack_criteria(
            face.whole, face.direction, moment, tension, face.spacing, face.critical, face.name
        )
    return worst(CRACK, criteria, notes_of(member, context))


def check_deflection(member: Member, context: Context) -> Check | None:
    bottom, top = (face for face in faces_of(member, context) if face.is_main)
    stations, span, local = (
        bottom.bars.stations,
        spans_of(member, context, bottom.across),
        bottom.forces.local,
    )
    thickness = stations.dimension("depth")
    stiff = stiff_thickness(span, local.continuous_ends if local else 0, bottom.fy)
    is_hung = top.moment.max() > 2 * bottom.moment.max()
    hogs = top.forces.overhangs if local else np.full(stations.count, is_hung)
    places = _peaks(bottom, ~hogs), _peaks(top, hogs)
    lines = [Line("l", span, "m"), Line("h,min", stiff, "m", "l/20, l/24, l/28; × (0.4 + fy/700)")]
    texts = Text("It is thick enough for its deflection not to be computed."), ""
    exempt = (places[0] | places[1]) & (thickness >= stiff)
    criteria = [Criterion(stations, stiff, thickness, "m", *texts, lines, exempt)]
    for face, opposite, where in zip((bottom, top), (top, bottom), places, strict=True):
        if (where & ~exempt).any():
            criteria += _computed(face, opposite, span, where & ~exempt)
    return worst("concrete.slab.deflection", criteria, notes_of(member, context))


def _peaks(face: Face, among: Bools) -> Bools:
    """Near the greatest moment of each length of span."""
    peaks, local = face.moment.max(axis=0) * among, face.forces.local
    kinds = np.unique(local.span.round(1) if local else 0 * peaks, return_inverse=True)[1]
    greatest = np.zeros(kinds.max() + 1)
    np.maximum.at(greatest, kinds, peaks)
    return np.asarray(peaks > 0.9 * greatest[kinds])


def _computed(face: Face, opposite: Face, span: Floats, where: Bools) -> list[Criterion]:
    stations = face.bars.stations
    dead, live = _dead_and_live(face, span)
    thickness = face.whole.each(lambda section: section.extent(face.direction)[1])
    found = sag(face.bars.fc, thickness, face.depth, face.area, opposite.area, span, dead, live)
    remedy = Text("Thicken the slab, or add bars.")
    total, moving = (
        Text("Long-term deflection, against l/240."),
        Text("Deflection under live load, against l/800."),
    )
    return [
        Criterion(stations, found.total, span / 240, "m", total, remedy, found.lines, where),
        Criterion(stations, found.live, span / 800, "m", moving, remedy, found.lines, where),
    ]


def _dead_and_live(face: Face, span: Floats) -> tuple[Floats, Floats]:
    stations, total = face.bars.stations, _in_service(face)
    member, context = stations.member, stations.context
    if local := strip_forces(member, context, face.across, Level.WORKING).local:
        if not face.is_bottom:
            return local.hogging[DEAD].max(axis=0), local.hogging[LIVE].max(axis=0)
        wheel = loads.heaviest_wheel(member, context, loads.combinations(context, Level.WORKING)).max()
        return local.pressure.max(axis=0) * span**2 / 8, wheel * span / 4
    cases = context.effects.diagrams.forces(stations.segment_ids.tolist())
    dead = np.zeros(stations.count)
    for forces in (cases[case] for case in ("MS", "MA") if case in cases):
        moments = face.direction[Z] * forces[..., MY]
        dead += moments.max(axis=(1, 2)).clip(0) / stations.dimension("width")
    # Part of the live load is spread, and deflects a quarter more than a central load of the same moment.
    return dead, 1.25 * (total - dead).clip(0)
