"""Shear in columns, by capacity design (SNI 03-2847-2002 13.3, 23.4.5, 23.10.3)."""

import numpy as np

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Bools, Floats
from ifccheck.model.effects import N
from ifccheck.model.notes import Origin
from ifccheck.model.results import Check
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member
from ifccheck.text import Text

from .criteria import Line, worst
from .links import links_of
from .reinforcement import Reinforced, reinforced
from .scope import framing_beams, joints_with, storeys
from .section import Y, Z, direction_of
from .settings import settings
from .shear import SHEARS, Shear, frame_note, hinge_moment, shear_along, shear_criteria
from .stations import Stations


def is_hinging(member: Member, context: Context) -> bool:
    """Piers form hinges in an earthquake; piles and the members of a truss are not meant to."""
    return member.role is Role.COLUMN and settings(context).frame != "ordinary"


def end_zones(stations: Stations) -> Bools:
    """Of length max(hn/6, larger side, 500 mm), at both ends of each storey."""
    size = np.maximum(stations.dimension("depth"), stations.dimension("width"))
    zones = np.zeros(stations.count, dtype=bool)
    for start, end in storeys(stations.member, stations.context, stations.positions[-1]):
        nearest = np.minimum(np.abs(stations.positions - start), np.abs(stations.positions - end))
        zones |= nearest <= np.maximum(size, max((end - start) / 6, 0.5))
    return zones


def check_column_shear(member: Member, context: Context) -> Check | None:
    bars, links = reinforced(member, context), links_of(member, context)
    notes = (*bars.assumptions, *links.assumptions, frame_note(settings(context)))
    return worst("concrete.column.shear", shear_criteria((_shear(bars, Y), _shear(bars, Z))), notes)


def _shear(bars: Reinforced, axis: int) -> Shear:
    stations = bars.stations
    member, context = stations.member, stations.context
    analysed, compression = np.abs(stations.forces[..., SHEARS[axis]]), -stations.forces[..., N]
    legs, no_concrete = links_of(member, context).legs[axis], np.zeros(stations.count, dtype=bool)
    if not is_hinging(member, context):
        return shear_along(bars, legs, axis, analysed, compression, no_concrete, [])
    moments, heights = _hinges(bars, axis)
    sway, least = moments / heights, compression.min(axis=0)
    if settings(context).frame == "special":
        no_concrete = end_zones(stations) & (least < stations.dimension("area") * bars.fc / 20)
    origin = [
        Line("ΣMn", moments, "N*m", note=Text("of its hinges, at the axial force that makes them strongest")),
        Line("hn", heights, "m"),
        Line("Ve", sway, "N", "ΣMn / hn", Text("Vu is at least this")),
    ]
    return shear_along(bars, legs, axis, np.maximum(analysed, sway), least, no_concrete, origin)


def _hinges(bars: Reinforced, axis: int) -> tuple[Floats, Floats]:
    """By station: the sum of the hinge moments of its storey, and that storey's clear height."""
    stations = bars.stations
    member, frame = stations.member, settings(stations.context).frame
    strongest = np.zeros(stations.count)
    for section, at in bars.groups():
        loads = -stations.forces[:, at, N].ravel()
        strongest[at] = max(
            hinge_moment(section, direction_of(axis, sign), loads, frame).max() for sign in (1, -1)
        )
    stretches = storeys(member, stations.context, stations.positions[-1])
    is_cantilever = len(stretches) == 1 and _stands_free(stations, axis)
    moments, heights = np.zeros(stations.count), np.ones(stations.count)
    for start, end in stretches:
        here, is_first = stations.positions >= start, stations.positions <= (start + end) / 2
        # Modelled bars may be developed only some way in, so each half gives its greatest.
        halves = (here & is_first, ~is_first & (stations.positions <= end + 1e-6))
        ends = [strongest[half].max(initial=0.0) for half in halves]
        moments[here] = max(ends) if is_cantilever else sum(ends)
        heights[here] = end - start
    return moments, heights


def _stands_free(stations: Stations, axis: int) -> bool:
    """Under a flexible beam a column has a cantilever's buckling length, yet still forms two hinges."""
    member, context = stations.member, stations.context
    bays = member.bays_y if axis == Z else member.bays_z
    if not bays or any(bay.factor < 2 or bay.origin is not Origin.GEOMETRY for bay in bays):
        return False
    own = stations.segments[0]
    sway = own.up if axis == Z else np.cross(own.up, own.end - own.start) / own.length
    for beam in framing_beams(member, context):
        first = context.structure.frame.segments[beam.segments[0]]
        is_hammerhead = beam.role is Role.PIER_HEAD and len(joints_with(beam, context, {Role.COLUMN})) == 1
        if beam.is_slab or (abs((first.end - first.start) @ sway) > 0.3 * first.length and not is_hammerhead):
            return False
    return True
