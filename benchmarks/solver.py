"""Times 200 load positions on a 20,000-member truss against OpenSeesPy, for docs/speed.md.

pip install openseespy        (on Debian it also needs the package libblas3)
python benchmarks/solver.py [--members 20000] [--positions 200]

OpenSeesPy is installed for this comparison only: its licence bars commercial redistribution.
Each side builds its model from the same arrays, and ends with every member's forces at every position.
"""

import argparse
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import openseespy.opensees as opensees
from scipy import sparse
from shapely import box
from threadpoolctl import threadpool_limits

from ifccheck.analysis.influence import BLOCK
from ifccheck.analysis.solver import Solver
from ifccheck.model.arrays import Floats, Ints
from ifccheck.model.frame import CONTINUOUS, PINNED, RIGID, Frame, Segment, Support
from ifccheck.model.materials import Material, MaterialKind
from ifccheck.model.sections import Section, Shape

PANEL, WIDTH, HEIGHT, PANELS_IN_A_SPAN, LOAD = 5.0, 7.0, 6.0, 10, 100e3
STEEL = Material("steel", MaterialKind.STEEL, 78.5e3, 200e9, 80e9)
SECTION = Section(Shape.BOX, box(-0.15, -0.15, 0.15, 0.15), 0.012, 1.7e-4, 1.7e-4, 2.5e-4, 0.3, 0.3)
# Nodes 0 to 3 are the corners of one cross frame, and 4 to 7 those of the next.
FRAME_BARS = [(0, 1), (1, 2), (2, 3), (3, 0), (0, 2)]
PANEL_BARS = [(0, 4), (1, 5), (2, 6), (3, 7), (0, 7), (1, 6), (0, 5), (3, 6)]


class Truss(NamedTuple):
    nodes: Floats
    bars: Ints
    ups: Floats
    supports: Ints
    loaded: Ints  # the node of each position


def box_truss(members: int, positions: int) -> Truss:
    """One continuous space truss, held at both bottom chords every ten panels."""
    panels = PANELS_IN_A_SPAN * max(1, round(members / 13 / PANELS_IN_A_SPAN))
    corners = [(0, 0), (WIDTH, 0), (WIDTH, HEIGHT), (0, HEIGHT)]
    nodes = np.array([(PANEL * index, y, z) for index in range(panels + 1) for y, z in corners])
    firsts = 4 * np.arange(panels + 1)[:, None, None]
    bars = np.vstack([*(firsts + FRAME_BARS), *(firsts[:-1] + PANEL_BARS)])
    runs = nodes[bars[:, 1]] - nodes[bars[:, 0]]
    ups = np.cross(runs, [1.0, 2.0, 3.0])
    supports = (4 * np.arange(0, panels + 1, PANELS_IN_A_SPAN)[:, None] + [0, 1]).ravel()
    free = np.setdiff1d(4 * np.arange(panels), supports)
    loaded = free[np.linspace(0, len(free) - 1, positions).astype(int)]
    return Truss(nodes, bars, ups / np.linalg.norm(ups, axis=1, keepdims=True), supports, loaded)


def ours(truss: Truss, pinned: bool) -> Floats:
    """(members, positions): the axial forces."""
    releases = (PINNED, PINNED) if pinned else (CONTINUOUS, CONTINUOUS)
    points, held, axes = list(truss.nodes), np.array([RIGID] * 3 + [0.0] * 3), np.eye(3)
    segments = tuple(
        Segment("", (a, b), points[a], points[b], up, SECTION, STEEL, releases=releases)
        for (a, b), up in zip(truss.bars.tolist(), truss.ups, strict=True)
    )
    supports = tuple(Support("", node, points[node], axes, held) for node in truss.supports.tolist())
    solver, count = Solver(Frame(truss.nodes, segments, (), supports)), len(truss.loaded)
    entries = np.full(count, -1.0), (6 * truss.loaded + 2, np.arange(count))
    loads, axial = sparse.csc_array(entries, (solver.freedoms, count)), np.zeros((len(segments), count))
    for block in (slice(first, first + BLOCK) for first in range(0, count, BLOCK)):
        reached, forces, _ = solver.forces_near(loads[:, block])
        axial[reached, block] = LOAD * forces[..., 0].T
    return axial


def theirs(truss: Truss, pinned: bool) -> Floats:
    """At its best: one factorisation, a symmetric band solver, RCM numbering and a binary recorder."""
    count, freedoms = len(truss.loaded), 3 if pinned else 6
    opensees.wipe()
    opensees.model("basic", "-ndm", 3, "-ndf", freedoms)
    for tag, point in enumerate(truss.nodes.tolist(), 1):
        opensees.node(tag, *point)
    for node in truss.supports.tolist():
        opensees.fix(node + 1, *[1, 1, 1, 0, 0, 0][:freedoms])
    opensees.uniaxialMaterial("Elastic", 1, STEEL.modulus)
    if not pinned:
        opensees.geomTransf("Linear", 1, 1.0, 2.0, 3.0)
    beam = SECTION.area, STEEL.modulus, STEEL.shear_modulus, SECTION.torsion, SECTION.iy, SECTION.iz, 1
    for tag, (a, b) in enumerate((truss.bars + 1).tolist(), 1):
        if pinned:
            opensees.element("Truss", tag, a, b, SECTION.area, 1)
        else:
            opensees.element("elasticBeamColumn", tag, a, b, *beam)
    opensees.system("BandSPD")
    opensees.numberer("RCM")
    opensees.constraints("Plain")
    opensees.integrator("LoadControl", 1.0)
    opensees.algorithm("Linear", "-factorOnce")
    opensees.analysis("Static")
    for tag, node in enumerate(truss.loaded.tolist(), 1):
        opensees.timeSeries("Rectangular", tag, tag - 0.5, tag + 0.5)
        opensees.pattern("Plain", tag, tag)
        opensees.load(node + 1, *[0.0, 0.0, -LOAD, 0.0, 0.0, 0.0][:freedoms])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "forces.bin"
        opensees.recorder("Element", "-binary", str(path), "-eleRange", 1, len(truss.bars), "basicForce")
        opensees.analyze(count)
        opensees.wipe()
        steps = np.fromfile(path, np.uint8).reshape(count, -1)[:, :-1]  # each ends with a line feed
    return steps.copy().view(float).reshape(count, len(truss.bars), -1)[:, :, 0].T


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--members", type=int, default=20_000)
    parser.add_argument("--positions", type=int, default=200)
    arguments = parser.parse_args()
    truss = box_truss(arguments.members, arguments.positions)
    print(f"{len(truss.bars)} members, {len(truss.loaded)} positions, one thread\n")
    print("| Joints | OpenSeesPy, s | ifccheck, s | Times faster | Largest difference, of the peak force |")
    print("|---|--:|--:|--:|--:|")
    for name, pinned in (("rigid", False), ("pinned", True)):
        seconds, forces = [], []
        for solve in (theirs, ours):
            with threadpool_limits(1):
                start = time.process_time()
                forces.append(solve(truss, pinned))
                seconds.append(time.process_time() - start)
        error = np.abs(forces[0] - forces[1]).max() / np.abs(forces[0]).max()
        print(
            f"| {name} | {seconds[0]:.1f} | {seconds[1]:.1f} | {seconds[0] / seconds[1]:.1f} | {error:.0e} |"
        )


if __name__ == "__main__":
    main()
