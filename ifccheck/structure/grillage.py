"""A slab as a grillage: strips along and across the bridge, as stiff and heavy as the solid is there."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely

from ..geometry.probe import plumb
from ..model.arrays import UP, Bools, Floats, Ints
from ..model.frame import Segment
from ..model.roles import Role
from ..model.sections import Section, Shape
from .builder import Builder
from .layout import Layout
from .pieces import Piece

_SAMPLES = 3  # plumb lines each way in a cell


@dataclass(frozen=True, eq=False)
class Grid:
    """Lines in the layout's plan coordinates, and how much of its stiffness each set of strips keeps."""

    s: Floats
    t: Floats
    bounds: Floats  # (2, 2): the least s and t, then the greatest
    factors: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Grillage:
    slabs: list[Piece]
    grid: Grid
    nodes: Ints  # (s, t), or -1 off the slab
    tops: Floats


def grid_lines(
    low: float, high: float, required: list[float], step: float, *, between: bool = False
) -> Floats:
    """Lines on each required place and at most `step` apart; or, with `between`, clear of those places."""
    places: list[list[float]] = []
    for place in sorted(np.clip(required, low + 0.02, high - 0.02)):
        if places and place - places[-1][0] < 0.5 * step:
            places[-1].append(place)
        else:
            places.append([place])
    fixed = [float(np.mean(group)) for group in places]
    lines = [] if between else list(fixed)
    for index, (start, end) in enumerate(pairwise([low, *fixed, high])):
        length, is_edge = end - start, index in (0, len(fixed))
        if between and not is_edge:
            # Half cells at the ends keep a load near the support, for the beam's shear.
            count = max(1, int(np.ceil(length / step - 1.02)) // 2 * 2 + 1)
            edges = np.concatenate([[0], np.arange(count + 1) + 0.5, [count + 1]]) / (count + 1)
            lines += list(start + length * (edges[:-1] + edges[1:]) / 2)
        elif between or not fixed:
            count = int(np.ceil(length / step - 0.45))
            lines += list(start + length * (np.arange(count) + 0.5) / max(count, 1))
        elif is_edge:
            count = int(np.ceil(length / step - 0.52))
            offsets = length * np.arange(1, count + 1) / (count + 0.5)
            lines += list(end - offsets if index == 0 else start + offsets)
        else:
            lines += list(np.linspace(start, end, int(np.ceil(length / step - 0.02)) + 1)[1:-1])
    return np.sort(lines)


@dataclass(frozen=True, eq=False)
class _Cells:
    """Sums over each cell of the grid, (s, t)."""

    area: Floats
    volumes: Floats  # (slabs, s, t)
    centres: Floats  # (s, t, 3) in world coordinates
    inertia: Floats  # per unit width, about the cell's own centroid
    depth: Floats
    top: Floats
    sizes: tuple[Floats, Floats]


def _measure(slabs: list[Piece], grid: Grid, layout: Layout) -> _Cells:
    edges = [
        np.concatenate([[low], (lines[:-1] + lines[1:]) / 2, [high]])
        for lines, (low, high) in zip((grid.s, grid.t), grid.bounds.T, strict=True)
    ]
    shares = (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    s, t = ((edge[:-1, None] + np.diff(edge)[:, None] * shares).ravel() for edge in edges)
    plan = (
        layout.origin[:2]
        + np.stack(np.meshgrid(s, t, indexing="ij"), axis=-1).reshape(-1, 2) @ layout.axes[:2, :2]
    )
    runs = [plumb(slab.solid, plan) for slab in slabs]
    datum = float(layout.origin[2])
    thickness, first, second = (
        np.sum([run.moment(order, datum) for run in runs], axis=0) for order in range(3)
    )
    hit = thickness > 0
    sizes = np.diff(edges[0]), np.diff(edges[1])
    patch = np.outer(*sizes) / _SAMPLES**2

    def total(values: Floats) -> Floats:
        return (
            np.where(hit, values, 0).reshape(len(grid.s), _SAMPLES, len(grid.t), _SAMPLES).sum(axis=(1, 3))
            * patch
        )

    area, volume = total(np.ones(len(plan))), total(thickness)
    per_area, per_volume = 1 / np.maximum(area, 1e-12), 1 / np.maximum(volume, 1e-12)
    moments = (plan[:, 0] * thickness, plan[:, 1] * thickness, first + datum * thickness)
    top = np.fmax.reduce([run.highest for run in runs])
    return _Cells(
        area=area,
        volumes=np.array([total(run.moment(0)) for run in runs]),
        centres=np.stack([total(moment) * per_volume for moment in moments], axis=-1),
        inertia=total(second - first**2 / np.maximum(thickness, 1e-12)) * per_area,
        depth=total(top - np.fmin.reduce([run.lowest for run in runs])) * per_area,
        top=total(top) * per_area,
        sizes=sizes,
    )


def add_grillage(builder: Builder, slabs: list[Piece], grid: Grid, layout: Layout) -> Grillage:
    cells = _measure(slabs, grid, layout)
    volume = cells.volumes.sum(axis=0)
    present, nearest = _main_patch(cells.area > 0.2 * np.outer(*cells.sizes))
    # One level for each row keeps the strips in bending alone.
    levels = (cells.centres[..., 2] * volume).sum(axis=1) / np.maximum(volume.sum(axis=1), 1e-12)
    points = layout.origin + grid.s[:, None, None] * layout.axes[0] + grid.t[:, None] * layout.axes[1]
    points[..., 2] = levels[:, None]
    nodes = np.full(present.shape, -1)
    nodes[present] = builder.add_nodes(points[present])
    for slab, volumes in zip(slabs, cells.volumes, strict=True):
        carrying, role = nodes[nearest][volumes > 0], slab.role or Role.DECK
        builder.nodes_of[slab] = np.unique(carrying if len(carrying) else nodes[present]).tolist()
        if not volumes.any():  # too narrow for any plumb line
            centre = slab.solid.centroid
            builder.weigh(slab, role, builder.nearest_node(slab, centre), centre, slab.weight)
        shares = slab.weight * volumes[volumes > 0] / volumes.sum()
        _hang(builder, slab, role, carrying, cells.centres[volumes > 0], shares)
    grillage = Grillage(slabs, grid, nodes, cells.top)
    for way in (0, 1):
        _add_strips(builder, grillage, cells, points, way)
    return grillage


def _hang(builder: Builder, slab: Piece, role: Role, nodes: Ints, centres: Floats, shares: Floats) -> None:
    """Most cells are centred on their node. They share its point, as there are very many."""
    points = [builder.nodes[node] for node in nodes.tolist()]
    for index in np.flatnonzero(np.abs(centres - np.reshape(points, (-1, 3))).max(axis=1) > 1e-8).tolist():
        points[index] = centres[index].copy()
    for node, point, share in zip(nodes.tolist(), points, shares.tolist(), strict=True):
        builder.weigh(slab, role, node, point, share)


def _main_patch(present: Bools) -> tuple[Bools, tuple[Ints, ...]]:
    """The cells that have a node, and the nearest of them to each cell.

    Stray corner cells would be loose nodes, so their weight goes to their neighbours.
    """
    if present.all():
        return present, tuple(np.indices(present.shape))
    from scipy import ndimage  # slow to import

    labels, count = ndimage.label(present)
    sizes = np.bincount(labels.ravel(), minlength=count + 1)
    sizes[0] = 0
    kept = sizes[labels] >= min(4, sizes.max())
    return kept, tuple(ndimage.distance_transform_edt(~kept, return_distances=False, return_indices=True))


def _add_strips(builder: Builder, grillage: Grillage, cells: _Cells, points: Floats, way: int) -> None:
    """Along the bridge for way 0, and across it for way 1."""
    nodes, present = grillage.nodes, grillage.nodes >= 0
    i, j = np.nonzero(present[:-1] & present[1:] if way == 0 else present[:, :-1] & present[:, 1:])
    first, second = (i, j), (i + 1 - way, j + way)
    chords = points[second] - points[first]
    chords /= np.linalg.norm(chords, axis=1, keepdims=True)
    ups = UP - chords[:, 2:] * chords
    ups /= np.linalg.norm(ups, axis=1, keepdims=True)
    level = (np.abs(chords[:, 2]) < 1e-12).tolist()
    owners = [grillage.slabs[owner] for owner in cells.volumes.argmax(axis=0)[first].tolist()]
    numbers = nodes.astype(object)  # strips share these, as there are very many
    ends = zip(numbers[first], numbers[second], strict=True)
    sections, factor = _sections(cells, first, second, way), grillage.grid.factors[way]
    strips = builder.across if way else builder.along
    for index, (slab, pair, section) in enumerate(zip(owners, ends, sections, strict=True)):
        start, end, up = builder.nodes[pair[0]], builder.nodes[pair[1]], UP if level[index] else ups[index]
        segment = Segment(slab.global_id, pair, start, end, up, section, slab.material, bending_factor=factor)
        strips[slab].append(builder.segment(segment))


def _sections(cells: _Cells, first: tuple[Ints, Ints], second: tuple[Ints, Ints], way: int) -> list[Section]:
    """Of the strips between pairs of cells."""
    width = np.minimum(*(cells.area[cell] / cells.sizes[way][cell[way]] for cell in (first, second)))
    width = np.maximum(width, 0.5 * cells.sizes[1 - way][first[1 - way]])
    volume = cells.volumes.sum(axis=0)
    ends = [(cells.depth[c], volume[c] / cells.area[c], cells.inertia[c]) for c in (first, second)]
    strips = list(zip(width.tolist(), *np.mean(ends, axis=0).tolist(), strict=True))
    made = {
        strip: _strip_section(*(round(size, 4) for size in strip[:3]), float(f"{strip[3]:.4g}"))
        for strip in set(strips)
    }
    return [made[strip] for strip in strips]


@lru_cache(maxsize=4096)
def _strip_section(width: float, depth: float, thickness: float, inertia: float) -> Section:
    outline, shape = shapely.box(-width / 2, -depth / 2, width / 2, depth / 2), Shape.RECTANGLE
    if thickness < 0.98 * depth:  # voided or cellular
        void = (depth - thickness) / 2
        outline, shape = outline.difference(shapely.box(-width, -void, width, void)), Shape.OTHER
    # Each set of strips carries half of a plate's torsion, so J is twice I.
    iy, iz = width * inertia, thickness * width**3 / 12
    label = f"slab strip {width * 1e3:.0f}x{depth * 1e3:.0f}"
    return Section(shape, outline, width * thickness, iy, iz, 2 * iy, depth, width, label=label)
