"""Bending and one-way shear of caps, footings and abutment bases (SNI 03-2847-2002 13.12, 17.4, 17.5)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from ifccheck.model.arrays import Floats
from ifccheck.model.results import Check, Status
from ifccheck.text import Text

from ...foundations.cuts import base_cuts
from .. import supplied
from ..criteria import Line, governing, verdict
from ..materials import MOST_LINK_FY, MPA, shear_root, shrinkage_ratio
from ..section import HOGGING, SAGGING, Z
from ..settings import settings
from .abutments import abutment_of, cuts_in
from .actions import Kind
from .blocks import Block
from .cap_cuts import Cap, Plane, cap_of
from .sections import ALONG, Loaded, Slice, bending, pieces_in, section_lines, shearing

FLEXURE, SHEAR = "concrete.cap.flexure", "concrete.cap.shear"


def critical_cuts(cap: Cap) -> list[Loaded]:
    """An abutment's come with the soil on its heel."""
    if own := cuts_in(cap.block, base_cuts):
        return own
    found = (cap.loaded(plane) for plane in (*cap.faces(), *cap.spans()))
    return [*filter(None, found), *cap.between_piles()]


def check_flexure(block: Block) -> Check | None:
    cap = cap_of(block)
    cuts = critical_cuts(cap)
    checks = bending(FLEXURE, cuts)
    if not any(check and check.status is Status.NOT_CHECKED for check in checks):
        checks += _least_steel(cuts, SAGGING if cap.is_founded else HOGGING)
    return governing(checks, _deep_notes(cap))


def _least_steel(cuts: list[Loaded], direction: Floats) -> Iterator[Check | None]:
    """On the main face, where it works hardest in each direction."""
    for keys in dict.fromkeys(cut.at.keys for cut in cuts):
        cut = max((cut for cut in cuts if cut.at.keys == keys), key=lambda c: (direction[Z] * c.moment).max())
        if not cut.pulls(direction).any():
            continue
        at, section = cut.at, cut.at.whole
        depth, provided = section.effective_depth(direction), section.tension_area(direction)
        least = at.width * max(depth * MPA / section.fy, float(shrinkage_ratio(section.fy)) * at.height)
        lines = [
            *section_lines(at, direction)[:5],
            Line("As,min", least, "m2", "max(b d / fy, ρshrinkage b h)"),
        ]
        texts = Text("The least steel {where}.", where=cut.where), Text("Add bars to that face.")
        yield verdict(
            at.block.global_id, FLEXURE, least, provided, "m2", texts, lines, (), at.centre, at.assumptions
        )


def _deep_notes(cap: Cap) -> tuple[str, ...]:
    piles = shapely.points(cap.places_of([place for place in cap.places if place.kind is Kind.PILE]))
    gaps = [shapely.distance(plan, piles).min(initial=np.inf) for plan in cap.anchors]
    if min(gaps, default=np.inf) > 2 * (cap.block.top - cap.block.bottom):
        return ()
    return (Text("Piles stand within 2d of the load, where a strut-and-tie model would govern."),)


def check_shear(block: Block) -> Check | None:
    cap = cap_of(block)
    checks = [check for plane in cap.faces() for check in (_at_face(cap, plane), _at_depth(cap, plane))]
    checks += [shearing(SHEAR, cut, _links(cut.at, cut.at.height)) for cut in cap.between_piles()]
    # A heel hangs from the stem, so its downward shear is taken at the root.
    for cut in cuts_in(block, base_cuts) if abutment_of(block) else ():
        checks.append(shearing(SHEAR, replace(cut, shear=cut.shear.clip(max=0))))
    return governing(checks, _deep_notes(cap))


def _at_face(cap: Cap, plane: Plane) -> Check | None:
    """Piles within d reach the column by a strut, which must not crush (clause 13.8)."""
    if (cut := cap.loaded(plane)) is None:
        return None
    at, phi, shear = cut.at, settings(cap.block.context).shear_phi, np.abs(cut.shear)
    depth = at.whole.effective_depth(SAGGING if cap.is_founded else HOGGING)
    limit = phi * 2 / 3 * shear_root(at.whole.fc) * at.width * depth
    lines = [Line("f'c", at.whole.fc, "Pa"), Line("b", at.width, "m"), Line("d", depth, "m"), Line("φ", phi)]
    lines.append(Line("φVn", limit, "N", "φ 2/3 √f'c b d"))
    texts = (
        Text("Shear against the upper limit for a deep beam."),
        Text("Thicken it, or raise the concrete grade."),
    )
    return verdict(
        cap.block.global_id, SHEAR, shear, limit, "N", texts, lines, cut.combinations, at.centre, cut.notes
    )


def _at_depth(cap: Cap, plane: Plane) -> Check | None:
    if (face := cap.loaded(plane)) is None:
        return None
    depth = face.at.whole.effective_depth(SAGGING if cap.is_founded else HOGGING)
    if (cut := cap.loaded(plane, depth)) is None:
        return None
    where = Text("at d from the face of what it carries")
    return shearing(SHEAR, replace(cut, where=where), _links(face.at, depth))


def _links(at: Slice, reach: float) -> tuple[float, float]:
    """The area per length and the strength of the upright legs that a crack from this slice would cross."""
    item, context = at.block.item, at.block.context
    bars = supplied.notation(item, context)
    fy = supplied.stated_yield(bars, context, links=True)
    if not supplied.prefers_model(item, context, "links"):
        if bars.links is None or fy is None or at.keys != ALONG:
            return 0.0, 0.0
        return bars.links.area * (1 if bars.links.count else 2), min(fy, MOST_LINK_FY)
    pieces = pieces_in(at.block).in_axes(at.centre, at.axes)
    low, high = at.centred.bounds[1::2]
    levels = np.sort([pieces.starts[:, 2], pieces.ends[:, 2]], axis=0)
    is_leg = (levels[0] > low) & (levels[1] < high) & (levels[1] - levels[0] > 0.7 * at.height)
    legs, places = pieces.take(is_leg & (np.abs(pieces.directions[:, 2]) > 0.95)).cut(2, 0.0)
    inside = (places[:, 0] > 0) & (places[:, 0] < reach) & shapely.contains_xy(at.centred, *places[:, 1:].T)
    legs, along = legs.take(inside), np.unique(places[inside, 0].round(2))
    if len(along) < 2 or np.diff([0, *along, reach]).max() > reach / 2:
        return 0.0, 0.0
    # Sets, not the whole reach, so that the result does not hang on where the first one falls.
    return legs.areas.sum() / (np.ptp(along) * len(along) / (len(along) - 1)), min(
        legs.strengths(fy).min(), MOST_LINK_FY
    )
