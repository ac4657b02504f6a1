"""Force diagrams and the deflected shape of one load case."""

from dataclasses import dataclass

import numpy as np

from ifccheck.model.arrays import UP, Floats
from ifccheck.model.diagrams import Diagram
from ifccheck.model.effects import MY, MZ, VY, VZ, N, T
from ifccheck.model.scene import Scene

from ..options import Quantity
from .layer import Layer, bounds, lines
from .rebuilt import support_layers

HEIGHT = 0.03  # of the largest value, as a share of the model's diagonal
NEGLIGIBLE = 1.0  # N or Nm: below it, a diagram would only magnify rounding
COLOURS = {
    "positive": "#0072b2",
    "negative": "#d55e00",
    "deflected": "#7b3294",
    "axis": "#69737d",
    "unsolved": "#f5c400",
    "load": "#111111",
}


@dataclass(frozen=True)
class Force:
    title: str
    index: int
    unit: str  # a thousand of the SI unit
    side: tuple[float, float]  # local (y, z) towards which a positive value is drawn
    positive: str = "Positive"
    negative: str = "Negative"


FORCES = {
    Quantity.AXIAL: Force("Axial force", N, "kN", (0, 1), "Tension", "Compression"),
    Quantity.SHEAR: Force("Shear Vz", VZ, "kN", (0, 1)),
    Quantity.MOMENT: Force("Moment My", MY, "kN m", (0, -1), "Sagging", "Hogging"),
    Quantity.LATERAL_SHEAR: Force("Lateral shear Vy", VY, "kN", (1, 0)),
    Quantity.LATERAL_MOMENT: Force("Lateral moment Mz", MZ, "kN m", (-1, 0)),
    Quantity.TORSION: Force("Torsion", T, "kN m", (0, 1)),
}


def local_axes(scene: Scene) -> Floats:
    """Each segment's y and z, (segments, 2, 3)."""
    along = scene.segment_ends[:, 1] - scene.segment_ends[:, 0]
    along /= np.linalg.norm(along, axis=1, keepdims=True).clip(1e-12)
    return np.stack([np.cross(scene.segment_ups, along), scene.segment_ups], axis=1)


def diagram_layers(scene: Scene, case: str, quantity: Quantity) -> tuple[list[Layer], str]:
    """The layers, and a caption with the extreme values. Unsolved segments get no diagram."""
    diagram = scene.diagrams[case]
    solved = np.isfinite(diagram.forces).all(axis=(1, 2, 3))
    steps = np.linspace(0, 1, diagram.forces.shape[1])[:, None]
    starts, ends = scene.segment_ends[solved, None, 0], scene.segment_ends[solved, None, 1]
    stations = starts + steps * (ends - starts)
    height = HEIGHT * bounds(scene)[1]
    layers = [
        lines(scene.segment_ends[solved], COLOURS["axis"], width=1.0),
        lines(scene.segment_ends[~solved], COLOURS["unsolved"], "Not solved", width=3.0),
        *support_layers(scene),
    ]
    if not solved.any():
        return layers, f"{case}: nothing was solved"
    if quantity is Quantity.DEFLECTION:
        drawn, caption = _deflected(stations, diagram.displacements[solved], height)
        drawn.append(_load_arrows(diagram, height))
    else:
        force = FORCES[quantity]
        sides = np.array(force.side) @ local_axes(scene)[solved]
        drawn, caption = _forces(stations, sides, diagram.forces[solved, :, :, force.index], force, height)
    return layers + drawn, f"{case}: {caption}"


def _deflected(stations: Floats, movements: Floats, height: float) -> tuple[list[Layer], str]:
    largest = float(np.linalg.norm(movements, axis=2).max())
    scale = height / largest if largest > 1e-9 else 1.0
    shape = lines(_chain(stations + scale * movements), COLOURS["deflected"], "Deflected shape")
    return [shape], f"largest movement {1000 * largest:,.2f} mm, drawn {scale:,.0f} times larger"


def _forces(
    stations: Floats, sides: Floats, values: Floats, force: Force, height: float
) -> tuple[list[Layer], str]:
    scale = height / max(float(np.abs(values).max()), NEGLIGIBLE)
    layers = []
    for part, colour, label in (
        (values[..., 1].clip(min=0), COLOURS["positive"], force.positive),
        (values[..., 0].clip(max=0), COLOURS["negative"], force.negative),
    ):
        seen = np.abs(scale * part).max(axis=1) > height / 500
        tips = (stations + scale * part[..., None] * sides[:, None])[seen]
        hatching = np.stack([stations[seen], tips], axis=2)
        layers += [lines(_chain(tips), colour, label, width=1.6), lines(hatching, colour, width=0.8)]
    low, high = values.min() / 1000, values.max() / 1000
    return layers, f"{force.title}, {low:z,.1f} to {high:z,.1f} {force.unit}, unfactored"


def _chain(points: Floats) -> Floats:
    return np.stack([points[:, :-1], points[:, 1:]], axis=2)


def _load_arrows(diagram: Diagram, height: float) -> Layer:
    tips, sizes = diagram.loads[:, :3], np.abs(diagram.loads[:, 3:])
    lengths = height * (0.3 + 0.7 * sizes / sizes.max(initial=1e-9))
    barbs = height * np.array([[0.05, 0, 0.15], [-0.05, 0, 0.15], [0, 0.05, 0.15], [0, -0.05, 0.15]])
    tails = np.stack([tips + lengths * UP, *(tips + barb for barb in barbs)])
    return lines(
        np.stack([np.broadcast_to(tips, tails.shape), tails], axis=2), COLOURS["load"], "Moving load"
    )
