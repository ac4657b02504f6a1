"""A cut through a block, with the bars that cross it, and its strength in bending and shear."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from ifccheck.checking.rule import CannotCheck, not_checked
from ifccheck.model.arrays import Floats
from ifccheck.model.quantities import format_quantity
from ifccheck.model.results import Check, Status, Step
from ifccheck.project.bars import BarSet
from ifccheck.text import Text

from .. import supplied
from ..criteria import Line, verdict
from ..estimates import TRIAL_FY, face_remedy, trial_depth
from ..figures import section_figure
from ..interaction import phi, required_steel, uniaxial
from ..layout import stacked
from ..materials import rupture
from ..modelled import LEAST_COSINE, Pieces, all_pieces
from ..section import HOGGING, SAGGING, Outline, ReinforcedSection, Z, plain_section
from ..settings import settings
from ..shear import concrete_shear, link_shear, refuse_lightweight
from .blocks import Block

# The keys of the bars that cross a cut, on its lower and its upper face, and those square to them.
ALONG, ACROSS = ("bottom", "top"), ("bottom_across", "top_across")
VERTICAL, HORIZONTAL = ("vertical", "vertical_front"), ("horizontal", "horizontal_front")
_CROSSING = {ALONG: ACROSS, ACROSS: ALONG, VERTICAL: HORIZONTAL, HORIZONTAL: VERTICAL}


@dataclass(frozen=True, eq=False)
class Slice:
    """`axes` are its normal, its width and its depth. A positive moment pulls the face towards -z."""

    block: Block
    point: Floats
    axes: Floats
    outline: Outline  # from `point`
    keys: tuple[str, str]

    @cached_property
    def centred(self) -> Outline:
        return shapely.transform(self.outline, lambda yz: yz - self.outline.centroid.coords[0])

    @cached_property
    def centre(self) -> Floats:
        return self.point + np.array(self.outline.centroid.coords[0]) @ self.axes[1:]

    @property
    def height(self) -> float:
        return float(self.outline.bounds[3] - self.outline.bounds[1])

    @property
    def width(self) -> float:
        return float(self.outline.area / self.height)

    @property
    def is_modelled(self) -> bool:
        return supplied.prefers_model(self.block.item, self.block.context, *self.keys)

    @cached_property
    def section(self) -> ReinforcedSection:
        """Each bar counts as far as it is developed."""
        return self._modelled(whole=False) if self.is_modelled else self._from_notation()

    @cached_property
    def whole(self) -> ReinforcedSection:
        return self._modelled(whole=True) if self.is_modelled else self.section

    def _modelled(self, whole: bool) -> ReinforcedSection:
        item, context = self.block.item, self.block.context
        fc, pieces = supplied.concrete_strength(item), pieces_in(self.block).in_axes(self.centre, self.axes)
        bars, places = pieces.take(np.abs(pieces.directions[:, 0]) > LEAST_COSINE).cut(0, 0.0)
        inside = shapely.contains_xy(self.centred, *places[:, 1:].T)
        bars, places = bars.take(inside), places[inside]
        fy = bars.strengths(supplied.stated_yield(supplied.notation(item, context), context))
        is_top = ((self.centre + places @ self.axes)[:, 2] > self.block.bottom + 0.3) & (
            abs(self.axes[0, 2]) < 0.5
        )
        share = 1.0 if whole else bars.developed(np.linalg.norm(places - bars.starts, axis=1), fy, fc, is_top)
        areas = bars.areas * bars.directions[:, 0] ** 2 * share
        return ReinforcedSection(self.centred, fc, places[:, 1:].round(4), bars.diameter, areas, fy)

    def _from_notation(self) -> ReinforcedSection:
        item, context = self.block.item, self.block.context
        bars, need = supplied.notation(item, context), supplied.need_for(self.keys[0])
        if any(getattr(bars, key) is None for key in self.keys):
            raise supplied.missing_bars(bars, self.keys, need)
        fc, fy, rows = supplied.concrete_strength(item), supplied.required_yield(bars, context), []
        is_outer = bars.outer == ("along" if self.keys in (ALONG, HORIZONTAL) else "across")
        faces = zip((1, -1), self.centred.bounds[1::2], self.keys, _CROSSING[self.keys], strict=True)
        for inwards, edge, key, crossing in faces:
            over = [
                *([bars.links] if bars.links else []),
                *(() if is_outer else getattr(bars, crossing) or ())[:1],
            ]
            inset = supplied.cover(bars) + sum(layer.diameter for layer in over)
            for layer, drop in stacked(_layers(getattr(bars, key))):
                area = layer.area * (self.width if layer.spacing else 1.0)
                rows.append((edge + inwards * (inset + drop + layer.diameter / 2), layer.diameter, area))
        levels, diameters, areas = np.reshape(rows, (-1, 3)).T
        if ((levels < self.centred.bounds[1]) | (levels > self.centred.bounds[3])).any():
            raise CannotCheck(Text("The bars and their cover do not fit inside its section."))
        return ReinforcedSection(
            self.centred, fc, np.column_stack([0 * levels, levels]), diameters, areas, np.full(len(areas), fy)
        )

    @property
    def assumptions(self) -> tuple[str, ...]:
        if self.is_modelled:
            return (
                Text("Development lengths assume a cover and a clear spacing of at least one bar diameter."),
            )
        return (Text("The bars given in notation run the whole length and are fully anchored."),)


def _layers(given: tuple[BarSet, ...]) -> tuple[BarSet, ...]:
    """With a spacing, the number in front counts layers."""
    return tuple(
        one
        for bars in given
        for one in ([replace(bars, count=None)] * (bars.count or 1) if bars.spacing else [bars])
    )


def pieces_in(block: Block) -> Pieces:
    if (Pieces, block) not in block.context.cache:
        corners = block.solid.vertices
        block.context.cache[Pieces, block] = all_pieces(block.context).within(
            corners.min(0) - 0.1, corners.max(0) + 0.1
        )
    pieces: Pieces = block.context.cache[Pieces, block]
    return pieces


@dataclass(frozen=True, eq=False)
class Loaded:
    """A slice with its sets of forces, over its whole width."""

    at: Slice
    where: str  # as in "at the foot of the stem"
    combinations: Sequence[str]
    moment: Floats
    shear: Floats
    compression: Floats
    notes: tuple[str, ...] = ()

    def pulls(self, direction: Floats) -> Floats:
        """The moment on that face; zero where the concrete there is barely stretched."""
        moment, area = (direction[Z] * self.moment).clip(0), self.at.outline.area
        stress = 6 * moment / (area * self.at.height) - self.compression / area
        return moment * (stress > 0.05 * rupture(supplied.concrete_strength(self.at.block.item)))


def bending(rule: str, cuts: Sequence[Loaded]) -> list[Check | None]:
    """With no bars, the one check that asks for them says how many it would take."""
    try:
        return [
            check
            for cut in cuts
            for direction in (SAGGING, HOGGING)
            for check in _bending(rule, cut, direction)
        ]
    except CannotCheck as why:
        if why.need not in (supplied.CAP_BARS, supplied.WALL_BARS):
            raise
        return [_estimate(rule, cuts, why)]


def _bending(rule: str, cut: Loaded, direction: Floats) -> Iterator[Check | None]:
    section, moment = cut.at.section, (direction[Z] * cut.moment).clip(0)
    if not section.tension_area(direction):
        moment = cut.pulls(direction)
    is_heavy = cut.compression > 0.1 * section.fc * section.outline.area
    axial = np.where(is_heavy, cut.compression, cut.compression.clip(max=0))
    factor = phi(section, axial, False)
    nominal = uniaxial(section, direction, axial / factor)[0] * (is_heavy | (section.steel_area > 0))
    lines = [
        *section_lines(cut.at, direction),
        Line("Mu", moment, "N*m"),
        Line("Pu", cut.compression, "N", note=Text("compression is positive")),
        Line("φ", factor),
        Line("Mn", nominal, "N*m", note=Text("by strain compatibility, with the bars of both faces")),
        Line("φMn", factor * nominal, "N*m", "φ Mn"),
    ]
    remedy = face_remedy(section, direction[Z] * moment.max(), 0.0, "m2")
    texts, notes = (Text("Bending {where}.", where=cut.where), remedy), (*cut.notes, *cut.at.assumptions)
    check = verdict(
        cut.at.block.global_id,
        rule,
        moment,
        factor * nominal,
        "N*m",
        texts,
        lines,
        cut.combinations,
        cut.at.centre,
        notes,
    )
    if is_heavy.any() and (check is None or check.status is Status.PASS):
        raise CannotCheck(
            Text('It carries over 0.1 f\'c Ag, so it is a column. Give it set_role = "column".')
        )
    yield check and replace(check, figures=(section_figure(section),) if cut.at.is_modelled else ())


def section_lines(at: Slice, direction: Floats) -> list[Line]:
    section = at.section
    return [
        Line("f'c", section.fc, "Pa"),
        Line("fy", section.fy, "Pa"),
        Line("b", at.width, "m"),
        Line("h", at.height, "m"),
        Line("d", section.effective_depth(direction), "m"),
        Line("As", section.tension_area(direction), "m2", note=Text("on the face in tension")),
    ]


def _estimate(rule: str, cuts: Iterable[Loaded], why: CannotCheck) -> Check:
    needs = []
    for cut in cuts:
        at = cut.at
        section, depth = (
            plain_section(at.centred, supplied.concrete_strength(at.block.item)),
            trial_depth(at.height),
        )
        for way in (SAGGING, HOGGING):
            steel = required_steel(
                section, way, depth, TRIAL_FY, (way[Z] * cut.moment).clip(0), -cut.compression
            )
            needs.append((float(steel.max()) / at.width, cut.where))
    request, (area, where) = not_checked(at.block.global_id, rule, why), max(needs)
    if np.isinf(area):
        estimate = Text("Its section is too shallow for the moment, whatever its tension bars.")
        return replace(request, message=Text("{reason} {estimate}", reason=why.reason, estimate=estimate))
    estimate = Text(
        "With 400 MPa bars, bending would need about {area} {where}.",
        area=format_quantity(area, "m2/m"),
        where=where,
    )
    step = Step("As,req", area, "m2/m", "fy = 400 MPa; d = min(0.9 h, h − 60 mm)", where)
    return replace(
        request, message=Text("{reason} {estimate}", reason=why.reason, estimate=estimate), steps=(step,)
    )


def shearing(rule: str, cut: Loaded, links: tuple[float, float] = (0.0, 0.0)) -> Check | None:
    """`links` is their area per length, and their strength."""
    at, section = cut.at, cut.at.whole
    refuse_lightweight(at.block.item)
    factor, width = settings(at.block.context).shear_phi, at.width
    depth = np.where(cut.moment >= 0, *(section.effective_depth(way) for way in (SAGGING, HOGGING)))
    concrete = concrete_shear(section.fc, width, depth, cut.compression.clip(max=0) / at.outline.area)
    steel, demand = link_shear(section.fc, width, depth, *links), np.abs(cut.shear)
    lines = [
        Line("f'c", section.fc, "Pa"),
        Line("b", width, "m"),
        Line("d", depth, "m"),
        Line("Vu", demand, "N"),
        Line("Vc", concrete, "N", "k √f'c b d / 6", Text("k = 1 + 0.3 Nu/Ag in tension")),
        Line("Av/s", links[0], "m2/m"),
        Line("Vs", steel, "N", "Av fyv d / s"),
        Line("φ", factor),
        Line("φVn", factor * (concrete + steel), "N", "φ (Vc + Vs)"),
    ]
    texts = Text("Shear {where}.", where=cut.where), Text("Thicken it, or raise the concrete grade.")
    return verdict(
        at.block.global_id,
        rule,
        demand,
        factor * (concrete + steel),
        "N",
        texts,
        lines,
        cut.combinations,
        at.centre,
        cut.notes,
    )
