"""A slab as a grillage: strips along and across the bridge, as stiff and heavy as the solid is there."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely
from scipy import ndimage

from ..geometry.box import axes_along
from ..geometry.probe import plumb
from ..model.arrays import Floats, Ints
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
    present = _main_patch(cells.area > 0.2 * np.outer(*cells.sizes))
    # One level for each row keeps the strips in bending alone.
    levels = (cells.centres[..., 2] * volume).sum(axis=1) / np.maximum(volume.sum(axis=1), 1e-12)
    nodes = np.full(present.shape, -1)
    owners = cells.volumes.argmax(axis=0)
    for i, j in np.argwhere(present):
        point = layout.origin + grid.s[i] * layout.axes[0] + grid.t[j] * layout.axes[1]
        nodes[i, j] = builder.node(np.append(point[:2], levels[i]))
    nearest = tuple(ndimage.distance_transform_edt(~present, return_distances=False, return_indices=True))
    for slab, volumes in zip(slabs, cells.volumes, strict=True):
        builder.nodes_of[slab] = list(np.unique(nodes[nearest][volumes > 0])) or list(nodes[present])
        if not volumes.any():  # too narrow for any plumb line
            centre = slab.solid.centroid
            builder.weigh(
                slab, slab.role or Role.DECK, builder.nearest_node(slab, centre), centre, slab.weight
            )
        for i, j in np.argwhere(volumes > 0):
            share = slab.weight * volumes[i, j] / volumes.sum()
            builder.weigh(
                slab,
                slab.role or Role.DECK,
                nodes[nearest[0][i, j], nearest[1][i, j]],
                cells.centres[i, j],
                share,
            )
    for way, strips in enumerate((builder.along, builder.across)):
        for i, j in np.argwhere(present[: -1 if way == 0 else None, : -1 if way == 1 else None]):
            pair = ((i, j), (i + 1 - way, j + way))
            if present[pair[1]]:
                slab = slabs[owners[i, j]]
                ends = int(nodes[pair[0]]), int(nodes[pair[1]])
                start, end = (builder.nodes[node] for node in ends)
                section = _strip(cells, volume, pair, way)
                up = axes_along(end - start)[2]
                segment = Segment(
                    slab.global_id,
                    ends,
                    start,
                    end,
                    up,
                    section,
                    slab.material,
                    bending_factor=grid.factors[way],
                )
                strips[slab].append(builder.segment(segment))
    return Grillage(slabs, grid, nodes, cells.top)


def _main_patch(present: np.ndarray) -> np.ndarray:
    """Stray corner cells would be loose nodes, so their weight goes to their neighbours."""
    labels, count = ndimage.label(present)
    sizes = np.bincount(labels.ravel(), minlength=count + 1)
    sizes[0] = 0
    return sizes[labels] >= min(4, sizes.max())


def _strip(cells: _Cells, volume: Floats, pair: tuple[tuple[int, int], ...], way: int) -> Section:
    width = min(cells.area[cell] / cells.sizes[way][cell[way]] for cell in pair)
    width = max(width, 0.5 * cells.sizes[1 - way][pair[0][1 - way]])
    values = [(cells.depth[cell], volume[cell] / cells.area[cell], cells.inertia[cell]) for cell in pair]
    depth, thickness, inertia = np.mean(values, axis=0)
    return _strip_section(
        round(float(width), 4), round(float(depth), 4), round(float(thickness), 4), float(f"{inertia:.4g}")
    )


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
