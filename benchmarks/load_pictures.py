"""Remakes docs/images/road-loads.png: where lane D and truck T stand on a deck of two spans."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from analysis.frames import Builder  # noqa: E402
from loads.loaded import effects_of  # noqa: E402

from ifccheck.model.effects import MY, VZ  # noqa: E402

SPAN, WIDTH, STEP = 20, 7, 0.5
EXTREMES = {
    "Sagging at 8 m": (8.0, 2 * MY),
    "Hogging over the pier": (20.0, 2 * MY + 1),
    "Shear at 5 m": (5.0, 2 * VZ),
    "Torque at the abutment": (0.0, 6),
}


def main() -> None:
    model = Builder()
    model.spine([SPAN, SPAN], WIDTH, STEP)
    effects = effects_of(model)
    figure, grid = plt.subplots(len(EXTREMES), 2, figsize=(10, 5.4), sharex=True, layout="constrained")
    for row, (title, (at, direction)) in zip(grid, EXTREMES.items(), strict=True):
        for axes, (case, name) in zip(row, (("TD", "Lane D"), ("TT", "Truck T")), strict=True):
            (stand,) = effects.envelopes[case].stands(round(at / STEP), 0.0, direction)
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


if __name__ == "__main__":
    main()
