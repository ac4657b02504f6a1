"""A slab's thickness, and the amount and spacing of its bars (RSNI T-12-2004 5.5; SNI 03-2847-2002)."""

import numpy as np
from scipy.spatial import KDTree

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Floats
from ifccheck.model.frame import Link
from ifccheck.model.results import Check
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member
from ifccheck.text import Text

from ...index import index_of
from ..criteria import Criterion, Line, worst
from ..materials import MPA, Values, beta1, shrinkage_ratio
from ..settings import settings
from .faces import Face, faces_of, mat_spacing, notes_of, spans_across
from .forces import slab_stations, strip_forces
from .panels import clear_span, seats

_ADD = Text("Add bars to that face.")


def spans_of(member: Member, context: Context, across: bool) -> Floats:
    """By station. A cantilever's is doubled."""
    if local := strip_forces(member, context, across).local:
        return local.span
    return np.full(slab_stations(member, context, across).count, clear_span(member, context))


def least_thickness(span: Values) -> Floats:
    return np.asarray(np.maximum(0.2, 0.1 + 0.04 * span))


def balanced_ratio(fc: float, fy: Values) -> Values:
    return 0.85 * beta1(fc) * fc / fy * 600 / (600 + fy / MPA)


def distribution_share(span: Values, across_traffic: bool) -> Floats:
    factor, most = (1.10, 0.67) if across_traffic else (0.55, 0.50)
    return np.asarray(np.clip(factor / np.sqrt(span), 0.30, most))


def check_thickness(member: Member, context: Context) -> Check | None:
    if member.role is not Role.DECK:
        return None
    across = spans_across(member, context)
    forces, span = strip_forces(member, context, across), spans_of(member, context, across)
    # A cantilever may taper to its tip, and a slab that spans alone to its edges.
    thickness = (
        forces.stations.dimension("depth") if forces.local else member.section.depth + 0 * span
    ).round(3)
    where = ~forces.overhangs | forces.overhangs.all() & (thickness == thickness.max())
    lines = [Line("l", span, "m"), Line("h,min", least_thickness(span), "m", "max(200 mm, 100 mm + 0.04 l)")]
    texts = Text("The least thickness of a deck."), Text("Thicken the slab.")
    least = least_thickness(span).round(3)
    return worst(
        "concrete.slab.thickness", [Criterion(forces.stations, least, thickness, "m", *texts, lines, where)]
    )


def check_ratio(member: Member, context: Context) -> Check | None:
    frame = context.structure.frame
    under = {seat.nodes[1] for seat in seats(member, context) if isinstance(seat, Link)}
    on_columns = any(
        post.role is Role.COLUMN and frame.segments[post.segments[-1]].nodes[1] in under
        for post in index_of(context.structure).members_at(under)
    )
    factor, criteria = 1.25 if on_columns else 1.0, []
    for face in faces_of(member, context):
        stations, depth, fy = face.bars.stations, face.depth, face.fy
        least, most = factor * MPA / fy, 0.75 * balanced_ratio(face.bars.fc, fy)
        # Bars count twice in a lap, but only as far as each is developed.
        active = face.bars.each(lambda section, way=face.direction: section.tension_area(way))  # type: ignore[misc]
        lines = [
            *face.lines(),
            Line("ρ", face.area / depth, "", "As / d"),
            Line("ρmin", least, "", f"{factor:g} / fy"),
            Line("ρmax", most, "", "0.75 × 0.85 β1 (f'c/fy) 600/(600 + fy)"),
        ]
        little = Text("The least steel, on the {face}.", face=face.name), _ADD
        much = (
            Text("The most steel that still yields well, on the {face}.", face=face.name),
            Text("Thicken the slab."),
        )
        criteria += [
            Criterion(
                stations, least * depth, face.area, "m2/m", *little, lines, face.critical & face.is_main
            ),
            Criterion(stations, active, most * depth, "m2/m", *much, lines, face.critical),
        ]
    return worst("concrete.slab.ratio", criteria, notes_of(member, context))


def check_distribution(member: Member, context: Context) -> Check | None:
    if member.role is not Role.DECK:
        return None
    second, main = sorted(
        (face for face in faces_of(member, context) if face.is_bottom), key=lambda f: f.is_main
    )
    stations, span = main.bars.stations, spans_of(member, context, main.across)
    provided = second.area[KDTree(second.bars.stations.points).query(stations.points)[1]]
    area = main.bars.each(lambda section: section.tension_area(main.direction))
    share = distribution_share(span, main.across)
    formula = "110/√l %; 30 … 67 %" if main.across else "55/√l %; 30 … 50 %"
    lines = [Line("l", span, "m"), Line("As", area, "m2/m", note=main.name), Line("k", share, "", formula)]
    message = Text("Distribution steel, on the {face}.", face=second.name)
    criterion = Criterion(stations, share * area, provided, "m2/m", message, _ADD, lines, main.critical)
    return worst("concrete.slab.distribution", [criterion], notes_of(member, context))


def check_shrinkage(member: Member, context: Context) -> Check | None:
    criteria, faces = [], faces_of(member, context)
    for bottom, top in (faces[:2], faces[2:]):
        bars = bottom.whole
        concrete, steel = bars.each(lambda s: s.outline.area), bars.each(lambda s: s.steel_area)
        ratio, widest = shrinkage_ratio(bottom.fy), np.minimum(5 * concrete, 0.45)
        spacing = np.minimum(bottom.spacing, top.spacing)
        lines = [
            Line("fy", bottom.fy, "Pa"),
            Line("h", concrete, "m"),
            Line("ρ", ratio),
            Line("As", steel, "m2/m"),
        ]
        way = Text("across the bridge") if bottom.across else Text("along the bridge")
        amount = Text("Shrinkage steel {way}, both faces together.", way=way), Text("Add bars.")
        gap = Text("Spacing of the shrinkage steel {way}.", way=way), Text("Space the bars closer.")
        where = _inner(bottom) & (not bottom.is_sheet)
        limit = [Line("s,max", widest, "m", "min(5 h, 450 mm)")]
        criteria += [
            Criterion(bars.stations, ratio * concrete, steel, "m2/m", *amount, lines, where),
            Criterion(bars.stations, spacing, widest, "m", *gap, limit, where & np.isfinite(spacing)),
        ]
    return worst("concrete.slab.shrinkage", criteria, faces[0].bars.assumptions)


def _inner(face: Face) -> np.ndarray:
    """Without the stations on its outline, whose strips reach into the cover or beyond a skew edge."""
    points = face.bars.stations.points[:, :2]
    tree, inner = KDTree(points), np.ones(len(points), bool)
    if face.bars.is_modelled:
        step = face.bars.stations.dimension("width")[:, None]
        way = (face.bars.stations.segments[0].end - face.bars.stations.segments[0].start)[:2]
        for x, y in np.array([way, -way]) / np.linalg.norm(way):
            for shift in ((x, y), (-y, x)):
                inner &= tree.query(points + step * shift)[0] < 0.6 * step[:, 0]
    return inner if inner.any() else ~inner


def check_spacing(member: Member, context: Context) -> Check | None:
    criteria, aggregate = [], settings(context).aggregate
    for face in faces_of(member, context):
        stations, way = face.bars.stations, face.direction
        widest = np.minimum(2 * stations.dimension("depth"), 0.45)
        diameter = face.whole.each(lambda s, way=way: s.diameters[s.tension_bars(way)].max(initial=0))  # type: ignore[misc]
        # The two bars of a lap touch, so only their developed shares count.
        pitch = face.bars.each(lambda section, way=way: mat_spacing(section, way))  # type: ignore[misc]
        due, where = np.maximum(diameter, max(0.025, 4 / 3 * aggregate)), face.critical & np.isfinite(pitch)
        wide = Text("Spacing of the {face}.", face=face.name), Text("Space the bars closer.")
        close = (
            Text("Clear gap between the {face}.", face=face.name),
            Text("Use fewer, larger bars, or a second layer."),
        )
        most, least = (
            Line("s,max", widest, "m", "min(2 h, 450 mm)"),
            Line("gap,min", due, "m", "max(25 mm, db, 4/3 dagg)"),
        )
        criteria += [
            Criterion(stations, face.spacing, widest, "m", *wide, [most], where & face.is_main),
            Criterion(stations, due, pitch - diameter, "m", *close, [least], where),
        ]
    return worst("concrete.slab.spacing", criteria, faces_of(member, context)[0].bars.assumptions)
