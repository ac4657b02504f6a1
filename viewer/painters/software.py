"""Pictures without OpenGL: a scan-line z-buffer in numpy.

Points are in camera axes (right, down, ahead), scaled so that a pixel is at (x/z, y/z). Triangles are
tested against each pixel's ray, so one that reaches behind the camera needs no clipping.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageColor

from ifccheck.model.arrays import Floats, Ints
from ifccheck.model.scene import Camera

from ..drawing.layer import Layer
from ..palette import BACKGROUND
from .job import AMBIENT, DIFFUSE, LIGHT, OVERSAMPLING

NEAR = 0.01  # m
BATCH = 1_000_000  # rows or pixels at a time, which bounds the memory


class Spans(NamedTuple):
    """Runs of pixels in a row. Nearness is 1/z, which is linear along a run."""

    triangles: Ints
    starts: Ints  # index of the first pixel in the flattened picture
    counts: Ints
    nearness: Floats
    slopes: Floats


def paint(layers: Sequence[Layer], camera: Camera, size: tuple[int, int]) -> Image.Image:
    """See-through layers are laid down first, so they never veil what is solid."""
    width, height = size
    ahead = np.array(camera.direction) / np.linalg.norm(camera.direction)
    right = np.cross(ahead, camera.up) / np.linalg.norm(np.cross(ahead, camera.up))
    axes = np.array([right, np.cross(ahead, right), ahead])
    focal = width / 2 / np.tan(np.radians(camera.field_of_view / 2))
    lens = np.array([[focal, 0, 0], [0, focal, 0], [width / 2 - 0.5, height / 2 - 0.5, 1]])
    pixels = np.full((width * height, 3), ImageColor.getrgb(BACKGROUND), dtype=np.uint8)
    nearest = np.zeros(width * height)
    for layer in sorted(layers, key=lambda layer: layer.opacity):
        corners = ((layer.points - camera.position) @ axes.T)[layer.cells]
        colour = np.array(ImageColor.getrgb(layer.colour))
        if layer.is_lines:
            corners = _ribbons(corners, OVERSAMPLING * layer.width / focal)
        spans = _spans(corners @ lens, size)
        if layer.opacity < 1:
            _tint(pixels, spans, colour, layer.opacity)
        else:
            light = np.ones(len(corners)) if layer.is_lines else _light(corners)
            _cover(pixels, nearest, spans, (light[:, None] * colour).clip(0, 255).astype(np.uint8))
    return Image.fromarray(pixels.reshape(height, width, 3))


def _light(corners: Floats) -> Floats:
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True).clip(1e-30)
    normals *= -np.sign((normals * corners[:, 0]).sum(axis=1, keepdims=True))  # meshes may be inside out
    return AMBIENT + DIFFUSE * (normals @ (np.array(LIGHT) * (1, -1, -1))).clip(0)


def _ribbons(ends: Floats, angle: float) -> Floats:
    """Two triangles for each line, as wide as `angle` and just in front of the faces it lies on."""
    ends = ends[ends[:, :, 2].max(axis=1) > NEAR]
    inwards = ends[:, ::-1] - ends
    ends = ends + inwards * (NEAR - ends[..., 2:]).clip(0) / np.abs(inwards[..., 2:]).clip(1e-12)
    ends *= 1 - 1.5 * angle
    across = np.cross(ends[:, 0], ends[:, 1]) * (1, 1, 0)
    across /= np.linalg.norm(across, axis=1, keepdims=True).clip(1e-30)
    half = across[:, None] * ends[..., 2:] * angle / 2
    return np.concatenate([ends - half, ends + half], axis=1)[:, [[0, 1, 2], [1, 2, 3]]].reshape(-1, 3, 3)


def _spans(corners: Floats, size: tuple[int, int]) -> Iterator[Spans]:
    width, height = size
    sides = np.cross(np.roll(corners, -1, axis=1), np.roll(corners, -2, axis=1))
    volumes = (sides[:, 0] * corners[:, 0]).sum(axis=1)
    x, y, z = corners.transpose(2, 0, 1)
    outside = np.array([z < NEAR, x < -z, x > width * z, y < -z, y > height * z]).all(axis=2).any(axis=0)
    kept = np.flatnonzero(~outside & (np.abs(volumes) > 1e-12))
    # A pixel's ray meets the triangle where all three weights are positive, and their sum is 1/z.
    weights = sides[kept] / volumes[kept, None, None]
    rows, in_front = y[kept] / z[kept].clip(1e-9), (z[kept] > 1e-9).all(axis=1)
    first = np.where(in_front, np.ceil(rows.min(axis=1)), 0).clip(0, height).astype(int)
    last = np.where(in_front, np.floor(rows.max(axis=1)), height).clip(-1, height - 1).astype(int)
    for which, step in _expand((last - first + 1).clip(0)):
        row = first[which] + step
        slopes = weights[which, :, 0]
        levels = weights[which, :, 1] * row[:, None] + weights[which, :, 2]
        crossings = -levels / np.where(slopes == 0, 1e-30, slopes)
        left = np.ceil(np.where(slopes >= 0, crossings, 0).max(axis=1).clip(0, width)).astype(int)
        end = np.ceil(np.where(slopes < 0, crossings, width).min(axis=1).clip(0, width)).astype(int)
        slope = slopes.sum(axis=1)
        spans = Spans(kept[which], row * width + left, end - left, levels.sum(axis=1) + slope * left, slope)
        yield Spans(*(column[end > left] for column in spans))


def _expand(counts: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Every (item, step) with step < counts[item], in batches."""
    totals = np.cumsum(counts)
    for items in np.split(np.arange(len(counts)), np.flatnonzero(np.diff(totals // BATCH)) + 1):
        sizes = counts[items]
        yield np.repeat(items, sizes), np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)


def _cover(pixels: np.ndarray, nearest: Floats, batches: Iterator[Spans], colours: np.ndarray) -> None:
    for spans in batches:
        for which, step in _expand(spans.counts):
            at = spans.starts[which] + step
            nearness = spans.nearness[which] + spans.slopes[which] * step
            np.maximum.at(nearest, at, nearness)
            won = nearness >= nearest[at]
            pixels[at[won]] = colours[spans.triangles[which[won]]]


def _tint(pixels: np.ndarray, batches: Iterator[Spans], colour: Ints, opacity: float) -> None:
    changes = np.zeros(len(pixels) + 1, dtype=np.int64)
    for spans in batches:
        np.add.at(changes, spans.starts, 1)
        np.add.at(changes, spans.starts + spans.counts, -1)
    coats = np.cumsum(changes[:-1])
    at = np.flatnonzero(coats)
    cover = 1 - np.float32(1 - opacity) ** coats[at, None].astype(np.float32)
    pixels[at] = pixels[at] * (1 - cover) + colour.astype(np.float32) * cover
