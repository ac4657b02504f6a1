"""The worst that a vehicle does to one panel, or to one cantilever."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ifccheck.model.arrays import Floats

from . import plate
from .loads import Wheels

_REACH = 3  # spans along the beams, beyond which a wheel adds nothing


@dataclass(frozen=True)
class Patches:
    """A vehicle as a slab sees it. Hashable, so that equal panels share their results."""

    wheels: Wheels
    across: bool  # the slab spans across the traffic
    u: float  # the side of a patch in the span's direction, at mid-depth
    v: float

    def placings(self, low: float, high: float, length: float) -> tuple[Floats, Floats]:
        """The centres and loads of the wheels, (placings, wheels), as the axles move from low to high."""
        wheels, step = self.wheels, 0.02 * length
        if self.across:
            offsets = np.concatenate([wheels.track, wheels.track + min(wheels.pitch, 1e3)])
            start, end = (
                max(low, -offsets[offsets < 100].max() - self.u),
                min(high, length - offsets[0] + self.u),
            )
            if start > end:
                return np.zeros((1, 1)), np.zeros((1, 1))
            origins = np.append(np.arange(start, end, step), end)[:, None]
            is_there = (np.arange(len(offsets)) < len(wheels.track)) | (origins + wheels.pitch <= high + 0.05)
            return origins + offsets, is_there * wheels.loads.max()
        start, end = max(low, -self.u), min(high, length + self.u)
        origins = np.append(np.arange(start, end, step), end)[:, None]
        gaps = np.concatenate([sign * (wheels.axles - wheels.axles[:, None]) for sign in (1, -1)])
        order = np.abs(gaps).argsort(axis=1)[:, : (np.abs(gaps) < length + self.u).sum(axis=1).max()]
        groups = np.unique(
            np.stack([np.take_along_axis(gaps, order, 1), wheels.loads[order]], 1).round(3), axis=0
        )
        centres = (origins + groups[:, None, 0]).reshape(-1, order.shape[1])
        return centres, np.repeat(groups[:, 1], len(origins), axis=0) * (start <= end)

    def beside(self, length: float) -> plate.Beside:
        """The wheels in line along the beams, from the one that has the most load near it."""
        wheels = self.wheels
        places, shares = wheels.axles, wheels.loads / wheels.loads.max()
        if not self.across:
            places = np.concatenate([wheels.track, wheels.track + min(wheels.pitch, 1e3)])
            shares = 1.0 * (places < 100)
        gaps = places - places[:, None]
        nearest = gaps[(np.exp(-2 * np.abs(gaps) / length) @ shares).argmax()]
        return [
            (gap, share) for gap, share in zip(nearest, shares, strict=True) if abs(gap) < _REACH * length
        ]

    def per_metre(self, width: Floats | float, length: float) -> Floats:
        """The share of a wheel on a metre, where each of those in line is spread over this width."""
        distance, share = np.transpose(self.beside(length))
        return np.asarray((1 - np.abs(distance) / np.asarray(width)[..., None]).clip(0) @ share / width)


@dataclass(frozen=True, eq=False)
class OnPanel:
    sagging: Floats  # at plate.PLACES
    lengthways: Floats
    hogging: tuple[float, float]  # at its start and its end
    shear: float


@lru_cache(maxsize=1024)
def on_panel(patches: Patches, span: float, low: float, high: float, ends: tuple[bool, bool]) -> OnPanel:
    """`ends` marks the edges over which the slab is not continuous."""
    centres, loads = patches.placings(low, high, span)
    u, v, places = patches.u / span, patches.v / span, centres / span
    line = [(gap / span, share) for gap, share in patches.beside(span)]
    # The next axle relieves the lengthways moment, and may have left the bridge.
    options = line, [(gap, share) for gap, share in line if abs(gap) < v]
    moments = np.array([plate.wheel_sagging(places, u, v, beside) for beside in options])
    sagging, lengthways = (moments * loads[..., None]).sum(axis=3).max(axis=(0, 2)).clip(0)
    start, end = (
        float(
            max((plate.wheel_hogging(x, u, v, beside, far) * loads).sum(axis=1).max() for beside in options)
        )
        for x, far in ((places, ends[1]), (1 - places, ends[0]))
    )
    first, last = (places - u / 2).clip(0, 1), (places + u / 2).clip(0, 1)
    inside, middle = loads * (last - first) / u, (first + last) / 2
    reaction = max((inside * lever).sum(axis=1).max() for lever in (middle, 1 - middle))
    shear = reaction * patches.per_metre(patches.v + 2 * span, span)
    return OnPanel(sagging, lengthways, (start * (not ends[0]), end * (not ends[1])), float(shear))


@lru_cache(maxsize=1024)
def on_cantilever(patches: Patches, length: float, low: float, high: float) -> tuple[float, float]:
    """The moment and shear at its root, from which low and high run outwards."""
    centres, loads = patches.placings(low, high, length)
    loads = loads * (centres <= length)
    first, last = (centres - patches.u / 2).clip(0), (centres + patches.u / 2).clip(0)
    arms = (first + last) / 2
    widths = plate.cantilever_width(arms, patches.across)
    shears = loads * (last - first) / patches.u * patches.per_metre(widths, max(length, 1.0))
    spread = widths / np.maximum(widths, patches.v + 2 * length)
    return float((shears * arms).sum(axis=1).max()), float((shears * spread).sum(axis=1).max())
