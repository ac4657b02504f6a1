"""The width of deck slab that acts with a girder once it has hardened (SNI 03-2847-2002 10.10)."""

from dataclasses import dataclass

import numpy as np
import shapely

from ifccheck.checking.rule import CannotCheck
from ifccheck.geometry.probe import plumb
from ifccheck.geometry.solid import Solid
from ifccheck.model.arrays import Floats
from ifccheck.model.materials import MaterialKind
from ifccheck.model.structure import Member, Structure
from ifccheck.text import Text

from .formulas.stresses import Fibres
from .lines import Grid

_PROBE = 0.025  # between plumb lines across the girder
_THINNEST = 0.05  # a thinner cover is not structural


@dataclass(frozen=True)
class Topping:
    width: float
    thickness: float
    crown: float  # its top, above that of the girder
    fc: float
    modular_ratio: float

    def acting_with(self, girder: Fibres) -> tuple[Fibres, Floats]:
        """The composite section, whose faces are still the girder's, and the lift of its centroid."""
        area = self.modular_ratio * self.width * self.thickness
        fibres, lift = girder.topped(area, self.thickness, self.crown - self.thickness / 2)
        return fibres, np.asarray(lift)

    def block(self, girder_top: float, girder_fc: float) -> shapely.Polygon:
        """As wide as it would be in the girder's concrete, at the same strength."""
        half, top = self.width * min(self.fc / girder_fc, 1.0) / 2, girder_top + self.crown
        return shapely.box(-half, top - self.thickness, half, top)


def carried_slabs(structure: Structure) -> dict[Member, list[Member]]:
    """The slabs that lie along each beam."""
    frame = structure.frame
    owners: dict[int, list[Member]] = {}
    for member in structure.members:
        for node in {n for i in (*member.segments, *member.cross_segments) for n in frame.segments[i].nodes}:
            owners.setdefault(node, []).append(member)
    found: dict[Member, list[Member]] = {}
    for link in frame.links:
        slabs = [member for member in owners.get(link.nodes[0], ()) if member.is_slab]
        for beam in owners.get(link.nodes[1], ()) if slabs else ():
            if beam.global_id == link.global_id:
                found[beam] = list(dict.fromkeys([*found.get(beam, ()), *slabs]))
    return found


def topping_of(
    grid: Grid, carriers: dict[Member, list[Member]], structure: Structure, span: float, width: float | None
) -> Topping | None:
    """None where no concrete slab lies on the whole of the girder's middle."""
    slabs = [slab for slab in carriers.get(grid.member, ()) if slab.element.mesh is not None]
    if not slabs or any(s.material.kind not in (MaterialKind.CONCRETE, MaterialKind.UNKNOWN) for s in slabs):
        return None
    stations = np.searchsorted(grid.positions, np.linspace(0.15, 0.85, 5) * grid.positions[-1])
    if width is None:
        right, left = (min(span / 8, room) for room in _room(grid, int(stations[2]), carriers, structure))
    else:
        right = left = width / 2
    offsets = np.arange(-right + _PROBE / 2, left, _PROBE)
    tops, thicknesses = _probe(grid, stations, offsets, slabs)
    middle = np.abs(offsets).argmin()
    crown = float(tops[:, middle].min())
    if not (thicknesses[:, middle] >= _THINNEST).all() or crown < _THINNEST:
        return None
    is_slab = (thicknesses >= _THINNEST).all(axis=0)
    if width is None:
        is_slab &= np.abs(offsets) <= 6 * thicknesses[:, is_slab].min() + _PROBE / 2
    strengths = [slab.material.fc or 0.0 for slab in slabs]
    if not all(strengths):
        raise CannotCheck(Text("The concrete grade of the slab that acts with it is not given."))
    thickness, fc = min(float(thicknesses[:, is_slab].min()), crown), min(strengths)
    ratio = (fc / (grid.member.material.fc or fc)) ** 0.5
    return Topping(float(min(_PROBE * is_slab.sum(), left + right)), thickness, crown, fc, ratio)


def _probe(grid: Grid, stations: np.ndarray, offsets: Floats, slabs: list[Member]) -> tuple[Floats, Floats]:
    """(stations, offsets): the slab's top above the girder's, and its thickness."""
    crest = grid.points[stations] + grid.axes[stations, 2] * grid.bounds[3, stations, None]
    plan = (crest[:, None] + offsets[:, None] * grid.axes[stations, None, 1])[..., :2].reshape(-1, 2)
    runs = [plumb(Solid.of(slab.element.mesh), plan) for slab in slabs if slab.element.mesh]
    tops = np.fmax.reduce([run.highest for run in runs]).reshape(len(stations), -1) - crest[:, 2:]
    return tops, np.max([run.moment(0) for run in runs], axis=0).reshape(tops.shape)


def _room(
    grid: Grid, station: int, carriers: dict[Member, list[Member]], structure: Structure
) -> tuple[float, float]:
    """Half the way to the next beam under the slab, towards -y and towards +y."""
    others = [beam for beam in carriers if beam is not grid.member]
    segments = [structure.frame.segments[index] for beam in others for index in beam.segments]
    ends = np.array([(s.start, s.end) for s in segments]).reshape(-1, 2, 3) - grid.points[station]
    local = ends @ grid.axes[station].T
    run = np.abs(local[:, 1] - local[:, 0])
    abreast = (local[..., 0].min(axis=1) < 0.5) & (local[..., 0].max(axis=1) > -0.5) & (run[:, 0] > run[:, 1])
    beside = local[abreast, :, 1].mean(axis=1)
    return -beside[beside < -0.1].max(initial=-np.inf) / 2, beside[beside > 0.1].min(initial=np.inf) / 2
