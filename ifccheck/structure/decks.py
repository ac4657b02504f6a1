"""The surface that traffic runs on: its outline, its carriageway, and the lines that carry it."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ..geometry.box import cross, hull
from ..geometry.solid import Outline
from ..model.deck import Carrier, Deck
from ..model.materials import MaterialKind
from ..model.roles import Role
from .builder import Builder
from .chains import Chain
from .gaps import beyond_deck
from .grillage import Grillage
from .layout import Layout
from .pieces import Form, Kind, Piece, ids
from .roles import Framing

_NARROWEST_ROAD = 2.4
_BESIDE_THE_ROAD = (Role.KERB, Role.FOOTWAY, Role.RAILING, Role.WALL)


def find_deck(
    framing: Framing, grillages: list[Grillage], builder: Builder, hung: dict[Piece, list[Piece]]
) -> Deck | None:
    """`hung` is what each piece carries."""
    layout = framing.layout
    grillages = [g for g in grillages if any(slab.role is Role.DECK for slab in g.slabs)]
    if grillages:
        pieces = [slab for grillage in grillages for slab in grillage.slabs]
        carriers = [carrier for grillage in grillages for carrier in _strips(grillage)]
        outline = _closed(shapely.union_all([_footprint(slab, layout) for slab in pieces]), 0.1)
        crosswise = False
    else:
        chains, crosswise = _bare_floor(framing)
        if len(chains) < 2:
            return None
        pieces = [piece for chain in chains for piece in chain.pieces]
        carriers = [_beam_line(chain, builder, layout, crosswise) for chain in chains]
        outline = hull(np.vstack([carrier.points for carrier in carriers]))
        if outline.area < 1:
            return None
    carried = list(dict.fromkeys(load for piece in pieces for load in hung.get(piece, ())))
    carriageway, footways = _carriageway(outline, carried, layout)
    surfacing = [p for p in carried if p.role is Role.SURFACING]
    covered = (
        shapely.union_all([_footprint(p, layout) for p in surfacing]).intersection(carriageway).area
        if surfacing
        else 0
    )
    lines, continuous = _support_lines(framing, outline)
    if not grillages:
        _doubt_covers(carried, outline, layout)
    deck = Deck(
        global_ids=ids(pieces),
        origin=layout.origin,
        along=layout.axes[0],
        outline=outline,
        carriageway=carriageway,
        footways=footways,
        carriers=tuple(carriers),
        support_lines=lines,
        continuous=continuous,
        slab=bool(grillages),
        crosswise=crosswise,
        surfaced=covered > 0.8 * carriageway.area,
        rails=tuple(_rail_lines(carried, layout)),
    )
    return replace(deck, beyond=beyond_deck(framing, deck))


def _doubt_covers(carried: list[Piece], outline: Outline, layout: Layout) -> None:
    """What covers a bare floor spans between its beams, whatever it is called."""
    for piece in carried:
        if not piece.forced and piece.role is not Role.TRACK and piece.solid.plan_box.size[1] > 1.8:
            piece.unchecked |= _footprint(piece, layout).intersection(outline).area > 0.3 * outline.area


def _strips(grillage: Grillage) -> list[Carrier]:
    carriers = []
    for column, t in enumerate(grillage.grid.t):
        rows = np.flatnonzero(grillage.nodes[:, column] >= 0)
        for run in np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1) if len(rows) else ():
            points = np.column_stack([grillage.grid.s[run], np.full(len(run), t)])
            carriers.append(Carrier(points, grillage.nodes[run, column], grillage.tops[run, column]))
    return carriers


def _bare_floor(framing: Framing) -> tuple[list[Chain], bool]:
    """Beams on bearings are a bridge's floor. Beams on columns alone could be any building."""
    on_posts = any(chain.lead.is_metal for chain in framing.with_role(Role.COLUMN))
    if not any(tie.bearing or not on_posts for tie in framing.layout.lines):
        return [], False
    stringers, girders = framing.with_role(Role.STRINGER), framing.with_role(Role.GIRDER)
    if stringers:
        level = max(chain.lead.solid.top for chain in stringers)
        return [*stringers, *(c for c in girders if abs(c.lead.solid.top - level) < 0.1)], False
    cross_beams = framing.with_role(Role.CROSS_BEAM)
    through = (
        girders
        and cross_beams
        and min(c.lead.solid.top for c in girders) > max(c.lead.solid.top for c in cross_beams) + 0.3
    )
    return (girders, False) if girders and not through else (cross_beams, True)


def _beam_line(chain: Chain, builder: Builder, layout: Layout, crosswise: bool) -> Carrier:
    places = {}
    for piece in chain.pieces:
        for segment in (builder.segments[index] for index in builder.along[piece]):
            rise = float(
                (
                    shapely.get_coordinates(segment.section.outline)
                    @ [cross(segment.up, piece.axis.direction)[2], segment.up[2]]
                ).max()
            )
            for node, point in zip(segment.nodes, (segment.start, segment.end), strict=True):
                places[node] = (*layout.local(point)[:2], point[2] + rise)
    nodes, values = np.array(list(places)), np.array(list(places.values())).reshape(-1, 3)
    order = values[:, int(crosswise)].argsort()
    return Carrier(values[order, :2], nodes[order], values[order, 2])


def _footprint(piece: Piece, layout: Layout) -> Outline:
    plan = layout.local(piece.solid.vertices)[:, :2]
    if piece.solid.plan_box.size[1] < 1.0:
        return hull(plan).buffer(0.001, join_style="mitre")
    faces = piece.solid.faces[np.abs(piece.solid.face_areas[:, 2]) > 1e-8]
    return _closed(shapely.union_all(shapely.polygons(plan[faces]), grid_size=1e-4), 0.01)


def _closed(region: shapely.Geometry, gap: float) -> Outline:
    return region.buffer(gap, join_style="mitre").buffer(-gap, join_style="mitre").simplify(0.002)


def _carriageway(outline: Outline, carried: list[Piece], layout: Layout) -> tuple[Outline, Outline]:
    beside = [piece for piece in carried if piece.role in _BESIDE_THE_ROAD and piece.solid.box.size[0] > 1]
    # What runs across the deck, such as a joint cover, does not narrow the road.
    beside = [piece for piece in beside if layout.runs_along(piece.solid.plan_box.axes[0])]
    if not beside:
        return outline, Polygon()
    prints = {piece: _footprint(piece, layout) for piece in beside}
    clear = outline.difference(shapely.union_all(list(prints.values())))
    half = _NARROWEST_ROAD / 2
    road = clear.buffer(-half, join_style="mitre").buffer(half, join_style="mitre").intersection(outline)
    if road.area < 0.2 * outline.area:
        road = max(shapely.get_parts(clear), key=lambda part: part.area, default=outline)
    barriers = [p for piece, p in prints.items() if piece.role in (Role.RAILING, Role.WALL)]
    walks = outline.difference(road).difference(shapely.union_all(barriers) if barriers else Polygon())
    walks = walks.buffer(-0.24, join_style="mitre").buffer(0.24, join_style="mitre")
    # Posts and anchors leave a ragged edge, and scraps that nobody walks along.
    hulls = [
        (part, part.convex_hull) for part in shapely.get_parts(walks) if part.bounds[2] - part.bounds[0] > 3
    ]
    walks = shapely.union_all([smooth if smooth.area < 2 * part.area else part for part, smooth in hulls])
    return _polygons(road), _polygons(walks)


def _polygons(region: shapely.Geometry) -> Outline:
    parts = [part for part in shapely.get_parts(region) if part.area > 0.5]
    return parts[0] if len(parts) == 1 else MultiPolygon(parts)


def _support_lines(framing: Framing, outline: Outline) -> tuple[tuple[float, ...], bool]:
    layout = framing.layout
    by_line: dict[int, list[float]] = {}
    for tie, line in layout.lines.items():
        by_line.setdefault(line, []).append(float(layout.local(tie.at_upper)[0]))
    places = [float(np.mean(line)) for line in by_line.values()]
    heads = [chain.stops[-1].point for chain in framing.with_role(Role.COLUMN)]
    heads += [
        t.at_upper
        for t in layout.ties
        if t.kind is Kind.RIGID
        and t.lower
        and t.lower.form is Form.BLOCK
        and (t.upper.is_level or t.upper.form is Form.SLAB)
    ]
    for place in sorted(float(layout.local(point)[0]) for point in heads):
        if all(abs(place - other) > 4 for other in places):
            places.append(place)
    if len(places) < 2:
        places = [outline.bounds[0], outline.bounds[2]]
    places.sort()
    main = [chain.pieces for chain in framing.with_role(Role.GIRDER, Role.CHORD)]
    main = main or [[piece] for piece in layout.pieces if piece.form is Form.SLAB]
    reaches = [
        layout.local(np.vstack([piece.solid.plan_box.corners for piece in line]))[:, 0] for line in main
    ]
    inner = np.array(places[1:-1])
    continuous = any(((reach.min() + 2 < inner) & (inner < reach.max() - 2)).any() for reach in reaches)
    return tuple(places), continuous


def _rail_lines(carried: list[Piece], layout: Layout) -> list[np.ndarray]:
    """Rails come in lengths; those on one line are one rail."""
    rails = [p for p in carried if p.role is Role.TRACK and p.material.kind is MaterialKind.STEEL]
    rails = [p for p in rails if p.solid.box.size[0] > 2 and layout.runs_along(p.solid.box.axes[0])]
    lengths = [
        layout.local(shell.laminae(max(2, int(shell.box.size[0] / 2)))[1])[:, :2]
        for p in rails
        for shell in p.solid.shells
    ]
    lines: list[np.ndarray] = []
    for points in sorted((p[p[:, 0].argsort()] for p in lengths), key=lambda p: p[0, 0]):
        same = [i for i, line in enumerate(lines) if abs(line[-1, 1] - points[0, 1]) < 0.3]
        if not same:
            lines.append(points)
        else:
            lines[same[0]] = np.vstack([lines[same[0]], points[points[:, 0] > lines[same[0]][-1, 0]]])
    return lines
