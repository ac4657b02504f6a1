"""Moment magnification (SNI 03-2847-2002 12.10 to 12.13).

Moving loads give no concurrent end moments, so every member is taken in single curvature (Cm = 1)
and its whole moment is magnified. That is on the safe side both braced and swaying.
"""

from dataclasses import dataclass

import numpy as np

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.model.arrays import Bools, Floats
from ifccheck.model.effects import MY, MZ, N
from ifccheck.model.notes import Need
from ifccheck.model.results import Check
from ifccheck.model.roles import Role
from ifccheck.model.structure import Bay, Member
from ifccheck.text import Text

from ..index import index_of
from . import supplied
from .criteria import Criterion, Line, worst
from .materials import Values, modulus
from .scope import framing_beams, rigid_nodes
from .settings import settings
from .stations import Stations, stations_of

SHORT, MOST_SLENDER = 22.0, 100.0
_LENGTH = Need("concrete-buckling-length", Text("buckling length"), "elements", 'buckling_length = "12 m"')


def critical_load(ec: float, inertia: Values, length: Values, sustained_share: float) -> Values:
    return np.pi**2 * 0.4 * ec * inertia / (1 + sustained_share) / length**2


def magnifier(load_ratio: Floats) -> Floats:
    """`load_ratio` is Pu / (0.75 Pc). From 1 on, no magnifier exists, and the member is refused."""
    return 1 / (1 - np.clip(load_ratio, 0, 0.999))


@dataclass(frozen=True, eq=False)
class Buckling:
    """About one axis, by station."""

    moment: int  # MY or MZ
    length: Floats  # k lu
    slenderness: Floats
    critical: Floats
    load: Floats  # (sets, stations): the compression that sets the magnifier

    @property
    def load_ratio(self) -> Floats:
        return np.where(self.slenderness >= SHORT, self.load / (0.75 * self.critical), 0.0)

    def lines(self) -> list[Line]:
        axis = "y" if self.moment == MY else "z"
        factor = np.where(self.load_ratio < 1, magnifier(self.load_ratio), np.nan)
        return [
            Line(f"klu_{axis}", self.length, "m", note=Text("effective length")),
            Line(f"λ_{axis}", self.slenderness, formula=f"klu_{axis} / √(Ig/Ag)"),
            Line(f"Pc_{axis}", self.critical, "N", f"π² 0.4 Ec Ig / ((1 + βd) klu_{axis}²)"),
            Line(
                f"Ps_{axis}", self.load, "N", note=Text("compression in its bay, or its share of the bent's")
            ),
            Line(
                f"δ_{axis}",
                factor,
                "",
                f"1 / (1 − Ps_{axis} / (0.75 Pc_{axis})); 1 if λ < 22",
            ),
        ]


def buckling(stations: Stations, fc: float, moment: int) -> Buckling:
    member, context = stations.member, stations.context
    length, slenderness, critical = np.full((3, stations.count), np.nan)
    load = np.zeros(stations.forces.shape[:2])
    for bay in _bays(member, moment):
        here = np.isin(stations.segment_ids, bay.segments)
        if not here.any():
            continue
        length[here] = bay.length * bay.factor
        slenderness[here], critical[here] = _measure(bay, moment, modulus(fc), context)
        own = (-stations.forces[:, here, N]).max(axis=1).clip(0)
        if bay.factor > 1:
            own = np.maximum(own, _bent_load_ratio(stations, moment) * critical[here][0])
        load[:, here] = own[:, None]
    if np.isnan(length).any():
        raise CannotCheck(Text("Its buckling length could not be found from the model."), _LENGTH)
    return Buckling(moment, length, slenderness, critical, load)


def magnified(stations: Stations, axes: list[Buckling], where: Bools) -> list[Floats]:
    """The forces with both moments magnified; then with the least eccentricity about each slender axis."""
    forces = stations.forces.copy()
    for axis in axes:
        forces[..., axis.moment] *= np.where(where, magnifier(axis.load_ratio), 1)
    variants = []
    for axis in (axis for axis in axes if (axis.slenderness >= SHORT).any()):
        size = stations.dimension("depth" if axis.moment == MY else "width")
        least = (-forces[..., N]).clip(0) * (0.015 + 0.03 * size) * magnifier(axis.load_ratio)
        least *= where & (axis.slenderness >= SHORT)
        moments = forces[..., axis.moment]
        # A small moment may act either way, which matters where the bars are unequal.
        for sign in (1, -1):
            variants.append(forces.copy())
            variants[-1][..., axis.moment] = np.where(np.abs(moments) < least, sign * least, moments)
    return [forces, *variants]


def limits(stations: Stations, axes: list[Buckling], where: Bools | bool = True) -> list[Criterion]:
    remedy = Text("Enlarge or brace it, or justify it by a second-order analysis.")
    slender = Text("Slenderness against the limit of the magnifier method.")
    unstable = Text("Compression against three quarters of the buckling load.")
    criteria = []
    for axis in axes:
        lines = axis.lines()
        criteria += [
            Criterion(stations, axis.slenderness, MOST_SLENDER, "", slender, remedy, lines, where),
            Criterion(stations, axis.load, 0.75 * axis.critical, "N", unstable, remedy, lines, where),
        ]
    return criteria


def assumptions(context: Context, axes: list[Buckling]) -> list[str]:
    if all((axis.slenderness < SHORT).all() for axis in axes):
        return []
    share = settings(context).sustained_share
    return [Text("Moments are magnified with Cm = 1 and a sustained share βd = {share:g}.", share=share)]


def check_slenderness(member: Member, context: Context) -> Check | None:
    supplied.refuse_prestress(member)
    fc, stations = supplied.concrete_strength(member), stations_of(member, context, member.segments)
    axes = [buckling(stations, fc, moment) for moment in (MY, MZ)]
    return worst("concrete.column.slenderness", limits(stations, axes), assumptions(context, axes))


def _bays(member: Member, moment: int) -> tuple[Bay, ...]:
    return member.bays_y if moment == MY else member.bays_z


def _measure(bay: Bay, moment: int, ec: float, context: Context) -> tuple[float, float]:
    """Slenderness and buckling load, with the least section in the bay."""
    sections = [context.structure.frame.segments[index].section for index in bay.segments]
    inertia, area = min((section.iy if moment == MY else section.iz, section.area) for section in sections)
    length = bay.length * bay.factor
    critical = critical_load(ec, inertia, length, settings(context).sustained_share)
    return length / (inertia / area) ** 0.5, float(critical)


def _bent_load_ratio(stations: Stations, moment: int) -> Floats:
    """ΣPu / ΣPc for each set, over the columns that sway together because one beam joins them."""
    context = stations.context
    beams = framing_beams(stations.member, context)
    near = index_of(context.structure).members_at(
        node for beam in beams for node in rigid_nodes(beam, context)
    )
    bent = [m for m in near if m.role is Role.COLUMN and beams & framing_beams(m, context)]
    loads, critical = dict.fromkeys(stations.combinations, 0.0), 0.0
    for column in bent if len(bent) > 1 else ():
        theirs = stations_of(column, context, column.segments)
        greatest = theirs.by_combination((-theirs.forces[..., N]).max(axis=1))
        for name, load in dict(zip(theirs.combinations, greatest, strict=True)).items():
            loads[name] = loads.get(name, 0.0) + max(load, 0.0)
        ec = modulus(column.material.fc) if column.material.fc else column.material.modulus
        critical += min((_measure(bay, moment, ec, context)[1] for bay in _bays(column, moment)), default=0.0)
    return np.array([loads[name] / critical if critical else 0.0 for name in stations.combinations])
