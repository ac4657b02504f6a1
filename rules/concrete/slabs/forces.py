"""The design forces per metre of a slab, from whichever method suits it."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Bools, Floats, Ints
from ifccheck.model.effects import MY, VZ, Level, N, T
from ifccheck.model.structure import Member
from ifccheck.text import Text

from ..criteria import Line
from ..stations import STEP, Stations, stations_of
from . import loads
from .local import DEAD, LIVE, Local, local_forces
from .panels import panels_of
from .rows import Rows
from .spread import Spread, spread_on

_SHEAR_SPREAD = 2  # depths to each side, over which a strip's shear is shared


@dataclass(frozen=True, eq=False)
class StripForces:
    """(sets, stations), per metre of width. Pairs are for the bottom bars, then the top bars."""

    stations: Stations
    moments: tuple[Floats, Floats]  # negative where that face is in compression
    shear: Floats
    tension: Floats
    working: tuple[list[Line], list[Line]]
    local: Local | None = None

    def design_moment(self, sign: float) -> Floats:
        """For the bottom bars with +1, and for the top bars with -1."""
        return self.moments[int(sign < 0)].clip(0)

    @property
    def overhangs(self) -> Bools:
        return self.local.overhangs if self.local else np.zeros(self.stations.count, bool)


def method_notes(member: Member, context: Context) -> tuple[str, ...]:
    if panels_of(member, context) is None:
        return (Text("The bars run along the strips of the grillage."),)
    notes = [
        Text(
            "It is judged as a plate on beams that do not deflect, with its free ends carried by an edge "
            "beam. Forces in its plane are averaged over its width."
        )
    ]
    return (*notes, wheel_note(member, context)) if loads.wheels_on(member, context) else tuple(notes)


def wheel_note(member: Member, context: Context) -> str:
    across, along = loads.loaded_area(member, context) * 1e3
    return Text("A wheel bears on {across:.0f} by {along:.0f} mm of concrete.", across=across, along=along)


def slab_stations(member: Member, context: Context, across: bool, level: Level = Level.FACTORED) -> Stations:
    if (key := (slab_stations, member, across, level)) not in context.scratch:
        on_beams = panels_of(member, context) is not None
        run = member.cross_segments if across else member.segments
        stations = stations_of(member, context, run, level, only_tension=on_beams)
        stations = (_only_tension if on_beams else _with_even_tension)(stations)
        context.scratch[key] = stations.refined(STEP) if member.bars or on_beams else stations
    found: Stations = context.scratch[key]
    return found


def _even_tension(stations: Stations) -> tuple[Floats, Ints]:
    """(sets, cuts) per metre, and each station's cut through the slab.

    Forces in its plane enter the grillage through a few ties, so one strip's means little.
    """
    middles, way = stations.middles, (stations.segments[0].end - stations.segments[0].start) * [1, 1, 0]
    cuts = np.unique(((middles - middles[0]) @ way / np.linalg.norm(way)).round(2), return_inverse=True)[1]
    totals = sparse.csr_array((np.ones(len(cuts)), (cuts, np.arange(len(cuts))))) @ stations.forces[..., N].T
    return totals.T / np.bincount(cuts, stations.dimension("width")), cuts


def _with_even_tension(stations: Stations) -> Stations:
    (tension, cuts), forces = _even_tension(stations), stations.forces.copy()
    forces[..., N] = tension[:, cuts] * stations.dimension("width")
    return replace(stations, forces=forces)


def _only_tension(stations: Stations) -> Stations:
    """One set for each combination, since the panels supply the rest."""
    (tension, cuts), names = _even_tension(stations), tuple(dict.fromkeys(stations.combinations))
    greatest = stations.by_combination(tension)[list(map(stations.combinations.index, names))]
    forces = np.zeros((len(names), stations.count, 6))
    forces[..., N] = greatest.clip(0)[:, cuts] * stations.dimension("width")
    return replace(stations, forces=forces, combinations=names, analysed=None)


def strip_forces(
    member: Member, context: Context, across: bool, level: Level = Level.FACTORED
) -> StripForces:
    if (key := (strip_forces, member, across, level)) not in context.scratch:
        if spread := spread_on(member, context, level):
            context.scratch[key] = _from_panels(slab_stations(member, context, across), spread, across, level)
        else:
            context.scratch[key] = _from_grillage(member, context, across, level)
    found: StripForces = context.scratch[key]
    return found


def _from_panels(stations: Stations, spread: Spread, across: bool, level: Level) -> StripForces:
    member, context = stations.member, stations.context
    chosen = loads.combinations(context, level)
    if level is not Level.FACTORED:
        idle = np.broadcast_to(0.0, (len(chosen), stations.count, 6))
        stations = replace(stations, forces=idle, combinations=tuple(one.name for one in chosen))
    if (Rows, spread) not in context.scratch:
        context.scratch[Rows, spread] = Rows(spread)
    local = local_forces(stations, context.scratch[Rows, spread], spanning=spread.panels.across == across)
    wheel = loads.heaviest_wheel(member, context, chosen)[:, None]
    sagging, hogging = (
        [
            Line("l", local.span / (1 + local.overhangs), "m", note=Text("from the middle of a beam")),
            Line("wu", local.pressure, "N/m2", note=Text("distributed load")),
            Line("Pu", wheel, "N", note=Text("a wheel, with its dynamic allowance")),
            Line("mw", parts[DEAD], "N*m/m", "k wu l²"),
            Line("mP", parts[LIVE], "N*m/m", note=Text("from the wheels, and from any kerb and railing")),
            Line("mu", parts.sum(axis=0), "N*m/m", "mw + mP"),
        ]
        for parts in (local.sagging, local.hogging)
    )
    moments = local.sagging.sum(axis=0), local.hogging.sum(axis=0)
    tension = stations.forces[..., N] / stations.dimension("width")
    return StripForces(stations, moments, local.shear, tension, (sagging, hogging), local)


def _from_grillage(member: Member, context: Context, across: bool, level: Level) -> StripForces:
    """Twisting is added after Wood and Armer."""
    stations, crossing = (slab_stations(member, context, way, level) for way in (across, not across))
    width = stations.dimension("width")
    bending, twisting = stations.forces[..., MY] / width, _twisting(stations, crossing)
    moments = bending + twisting, twisting - bending
    sagging, hogging = (
        [
            Line("m", sign * bending, "N*m/m", note=Text("positive when it stretches this face")),
            Line("mxy", twisting, "N*m/m", note=Text("twisting moment")),
            Line("mu", moment.clip(0), "N*m/m", "m + |mxy|"),
        ]
        for sign, moment in zip((1, -1), moments, strict=True)
    )
    return StripForces(
        stations, moments, _shear(stations), stations.forces[..., N] / width, (sagging, hogging)
    )


def _twisting(stations: Stations, crossing: Stations) -> Floats:
    """A plate has one twisting moment, so a strip takes at least the mean of its own and the crossing one."""
    own = np.abs(stations.forces[..., T]) / stations.dimension("width")
    theirs = crossing.by_combination(np.abs(crossing.forces[..., T]) / crossing.dimension("width"))
    return np.maximum(own, (own + theirs[:, KDTree(crossing.points).query(stations.points)[1]]) / 2)


def _shear(stations: Stations) -> Floats:
    """Shared with the strips to each side, since a one-way failure takes a width of slab with it."""
    way = (stations.segments[0].end - stations.segments[0].start)[:2]
    way /= np.linalg.norm(way)
    middles = stations.middles[:, :2]
    width, reach = stations.dimension("width"), max(_SHEAR_SPREAD * stations.member.section.depth, 0.8)
    places = np.column_stack([middles @ way * 1e3, middles @ [-way[1], way[0]]])
    pairs = KDTree(places).query_pairs(reach, output_type="ndarray")
    near = sparse.coo_array((np.ones(len(pairs)), pairs.T), (stations.count,) * 2)
    near = (near + near.T + sparse.eye_array(stations.count)).tocsr()
    return np.abs(near @ stations.forces[..., VZ].T).T / (near @ width)
