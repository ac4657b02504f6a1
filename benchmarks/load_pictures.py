"""Remakes the pictures in docs/loads.md from the loads that are really applied."""

import sys
from dataclasses import replace
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from analysis.frames import CONCRETE, Builder, rectangle  # noqa: E402
from loads.loaded import NONE, effects_of, loading_of  # noqa: E402

from ifccheck.analysis.beams import Beams  # noqa: E402
from ifccheck.analysis.loads import POINT, Loads  # noqa: E402
from ifccheck.model.effects import MY, VZ  # noqa: E402
from ifccheck.model.frame import Frame  # noqa: E402
from ifccheck.model.roles import Role  # noqa: E402
from ifccheck.model.structure import Bearing  # noqa: E402

SPAN, WIDTH, STEP = 20, 7, 0.5
EXTREMES = {
    "Sagging at 8 m": (8.0, 2 * MY),
    "Hogging over the pier": (20.0, 2 * MY + 1),
    "Shear at 5 m": (5.0, 2 * VZ),
    "Torque at the abutment": (0.0, 6),
}


def road_traffic() -> None:
    model = Builder()
    model.spine([SPAN, SPAN], WIDTH, STEP)
    effects = effects_of(model)
    figure, grid = plt.subplots(len(EXTREMES), 2, figsize=(10, 5.4), sharex=True, layout="constrained")
    for row, (title, (at, direction)) in zip(grid, EXTREMES.items(), strict=True):
        for axes, (case, name) in zip(row, (("TD", "Lane D"), ("TT", "Truck T")), strict=True):
            [[(_, stand)]] = effects.traffic(0).stands([[case]], [(round(at / STEP), 0.0, direction)])
            axes.add_patch(plt.Rectangle((0, -WIDTH / 2), 2 * SPAN, WIDTH, color="0.92"))
            axes.vlines([0, SPAN, 2 * SPAN], -4.2, 4.2, color="0.3", linewidth=2)
            axes.scatter(*stand.pressure[:, :2].T, s=5, color="tab:blue", linewidths=0)
            axes.scatter(
                *stand.forces[:, :2].T, s=np.sqrt(stand.forces[:, 3]) / 12, color="tab:red", zorder=3
            )
            axes.plot(at, -4.6, "k^")
            axes.set(title=f"{name}: {title.lower()}", aspect="equal", yticks=[], frame_on=False)
    figure.supxlabel(
        "m, in plan. Blue: pressure. Red: knife edges and wheels. Triangle: the section.", size=10
    )
    figure.savefig(ROOT / "docs" / "images" / "road-loads.png", dpi=90)


def viaduct() -> Builder:
    """Two spans of girder, fixed to the first pier and sliding on the others."""
    model, concrete = Builder(), {"material": CONCRETE, "weight": 36e3}
    girder = [model.node(x, 0, 9) for x in np.linspace(0, 2 * SPAN, 21)]
    model.bar(girder, "girder", section=rectangle(0.8, 1.8), **concrete)
    for place, x in enumerate((0, SPAN, 2 * SPAN)):
        nodes = [model.node(x, 0, z) for z in (0, 4, 8)]
        model.bar(nodes, f"pier {place + 1}", Role.COLUMN, section=rectangle(1.2, 1.2), **concrete)
        model.support(nodes[0], "xyzXYZ")
        model.link(girder[10 * place], nodes[-1], "yzX" if place else "xyzX", point=(x, 0, 8.1))
    return model


def draw(axes: plt.Axes, frame: Frame, loads: Loads, row: int) -> None:
    """In oblique projection: x to the right, y into the page."""
    view, beams = np.array([[1, 0], [0.55, 0.45], [0, 1]]), Beams.of(frame)
    for line in beams.ends @ view:
        axes.plot(*line.T, color="0.55", linewidth=3, solid_capstyle="butt")
    own = loads.mixed(np.eye(len(loads))[[row]])
    along, chosen = own.along, own.along.kinds == POINT
    points = np.vstack([frame.nodes, beams.points(along.segments[chosen], along.at[chosen])])
    forces = np.vstack([own.nodal.toarray().reshape(-1, 6), along.vectors[chosen]])[:, :3]
    # Arrows that would overlap are drawn as one.
    cells, cell_of = np.unique(np.floor(points / [2, 2, 1] + 0.25), axis=0, return_inverse=True)
    sums = np.array([forces[cell_of == cell].sum(axis=0) for cell in range(len(cells))])
    weights = np.linalg.norm(forces, axis=1) + 1e-9
    tips = np.array([np.average(points[cell_of == c], 0, weights[cell_of == c]) for c in range(len(cells))])
    sizes = np.linalg.norm(sums, axis=1)
    shown = sizes > 0.02 * sizes.max()
    arrows = 4.5 * sums[shown] / sizes.max() @ view
    style = {"angles": "xy", "scale_units": "xy", "scale": 1, "width": 0.004, "zorder": 3}
    axes.quiver(*(tips[shown] @ view).T, *arrows.T, pivot="tip", color="tab:red", **style)
    axes.set(aspect="equal", xlim=(-5, 45), ylim=(-1, 14), xticks=[], yticks=[], frame_on=False)


def standing_loads() -> None:
    model = viaduct()
    structure = replace(model.structure, bearings=tuple(Bearing("", i, None, True, i) for i in range(3)))
    given = '[[loads]]\ncase = "mine"\naction = "superimposed"\non = { name = "girder" }\n'
    given += 'line = "10 kN/m"\nat = ["5 m", "0 m", "9.9 m"]\nto = ["15 m", "0 m", "9.9 m"]\n'
    hazard = '[seismic]\npga = 0.25\nss = 0.4\ns1 = 0.25\nsite_class = "SD"\n'
    actions = {
        a.case: a
        for a in loading_of(structure, f"{NONE}{given}{hazard}[wind]\n[friction]\n[collision]").actions
    }
    along, across = (np.abs(actions["EQ"].shaking.amplitudes) > 0.99).argmax(axis=1)
    pictures = {
        "A given line load, between at and to": ("mine", 0),
        "EWs: wind on the girder and the columns": ("EWs", 0),
        "BF: on the deck, and the other way on each sliding pier": ("BF", 0),
        "TC: one column at a time": ("TC", 8),
        "EQ along: the inertia of the first mode": ("EQ", along),
        "EQ across: the inertia of the first mode": ("EQ", across),
    }
    figure, grid = plt.subplots(3, 2, figsize=(10, 5.4), layout="constrained")
    for axes, (title, (case, row)) in zip(grid.ravel(), pictures.items(), strict=True):
        draw(axes, structure.frame, actions[case].loads, row)
        axes.set_title(title, size=11)
    figure.savefig(ROOT / "docs" / "images" / "standing-loads.png", dpi=90)


if __name__ == "__main__":
    road_traffic()
    standing_loads()
