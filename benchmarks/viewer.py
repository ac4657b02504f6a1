"""How long the viewer takes to open a large model, and to answer a click.

    python benchmarks/viewer.py [ELEMENTS]

Needs the dev dependencies and Chromium on PATH, which draws without a graphics card.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pyvista as pv
from playwright.sync_api import Page, sync_playwright

from ifccheck.bcf.issues import write_issues
from ifccheck.model.diagrams import Diagram
from ifccheck.model.results import Check, MemberResult, Results, SectionResult, Source, Status, Step
from ifccheck.model.scene import Scene
from ifccheck.report.results_file import results_json
from ifccheck.report.scene_file import scene_bytes

RULES, STEPS, CASES, ROW = 8, 8, 8, 20
VIEW = [shutil.which("ifccheck", path=Path(sys.executable).parent) or "ifccheck", "view"]
RANDOM = np.random.default_rng(0)


def large_scene(count: int) -> Scene:
    """Rows of 4 m beams, each an H of three plates (36 triangles) and one segment."""
    plates = [(0, 4, -0.1, 0.1, -0.2, -0.18), (0, 4, -0.01, 0.01, -0.18, 0.18), (0, 4, -0.1, 0.1, 0.18, 0.2)]
    beam = pv.merge([pv.Box(plate, quads=False) for plate in plates], merge_points=False)
    index = np.arange(count)
    starts = np.column_stack([4.1 * (index // (5 * ROW)), index % ROW, 2.0 * (index // ROW % 5)])
    ends = np.stack([starts, starts + np.array([4, 0, 0])], axis=1)
    diagrams = {
        f"case {case}": Diagram(
            np.sort(RANDOM.normal(0, 1e5, (count, 5, 2, 6)), axis=2),
            RANDOM.normal(0, 0.01, (count, 5, 3)),
            np.empty((0, 3)),
            np.empty((0, 4)),
        )
        for case in range(CASES)
    }
    return Scene(
        global_ids=tuple(f"{i:022}" for i in index),
        vertices=(starts[:, None] + np.asarray(beam.points)).reshape(-1, 3),
        faces=(beam.n_points * index[:, None, None] + beam.regular_faces).reshape(-1, 3),
        face_owners=index.repeat(beam.n_cells),
        nodes=ends.reshape(-1, 3),
        joints=2 * index,
        segment_ends=ends,
        segment_nodes=np.arange(2 * count).reshape(-1, 2),
        segment_ups=np.tile([0.0, 0.0, 1.0], (count, 1)),
        segment_owners=index,
        segment_released=np.zeros((count, 2), dtype=bool),
        link_points=np.empty((0, 3)),
        link_nodes=np.empty((0, 2), dtype=int),
        support_points=np.empty((0, 3)),
        support_nodes=np.empty(0, dtype=int),
        support_held=np.empty((0, 6), dtype=bool),
        diagrams=diagrams,
    )


def large_results(scene: Scene) -> Results:
    section = SectionResult(0.01, 2e-4, 2e-5, "H", "H 400x200x20x20")
    forces = {case: {"axial": (-1e5, 1e5), "moment_major": (0.0, 1e5)} for case in scene.diagrams}
    members = tuple(
        MemberResult(
            i, f"Beam {int(i)}", "girder", True, section, forces, "IfcBeam", "", "", None, 4, 1, (0, 0, 0)
        )
        for i in scene.global_ids
    )
    checks = []
    for global_id in scene.global_ids:
        for rule, ratio in enumerate((RANDOM.uniform(0.1, 1.1) * RANDOM.uniform(0.5, 1, RULES)).tolist()):
            steps = tuple(Step(f"M{k}", 1e5 * ratio * k, "N*m", "Z * fy", "moment") for k in range(STEPS))
            status = Status.FAIL if ratio > 1 else Status.PASS
            checks.append(Check(global_id, f"rule{rule}", status, 1e5 * ratio, 1e5, ratio, steps=steps))
    return Results(Source("large.ifc", "IFC4", "", "", None), members, (), (), tuple(checks))


@contextmanager
def timed(what: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    print(f"{what:36}{time.perf_counter() - start:6.1f} s")


def drawn(page: Page, selector: str) -> None:
    """A screenshot waits for the frame to be finished."""
    page.wait_for_selector(selector, state="attached")
    page.evaluate("new Promise((done) => setTimeout(() => requestAnimationFrame(done), 20))")
    page.screenshot(clip={"x": 0, "y": 0, "width": 1, "height": 1})


def review(page: Page, folder: Path) -> None:
    with subprocess.Popen([*VIEW, folder, "--no-browser"], stdout=subprocess.PIPE, text=True) as server:
        try:
            with timed("From the command to the model drawn"):
                page.goto(server.stdout.readline().split()[-1])
                drawn(page, ".vtk-polydata")
            with timed("Click an element"):
                page.locator(".sheet").click()
                drawn(page, ".steps")
            with timed("Filter by status"):
                page.get_by_label("Status filter").select_option("pass")
                drawn(page, ".element")
            with timed("Show a diagram"):
                page.get_by_label("Load case").select_option("case 1")
                drawn(page, ".pin")
        finally:
            server.terminate()


def main(count: int) -> None:
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder, scene = Path(name), large_scene(count)
        results = large_results(scene)
        (folder / "scene.npz").write_bytes(scene_bytes(scene))
        (folder / "results.json").write_bytes(results_json(results))
        (folder / "issues.bcf").write_bytes(write_issues(results, scene, catalogue={}))
        print(f"{count} elements, {len(scene.faces)} triangles, {len(results.checks)} checks")
        flags = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        page = browser.new_page()
        review(page, folder)
        for option, file in (("--screenshot", "a.png"), ("--html", "a.html")):
            with timed(f"ifccheck view {option}"):
                subprocess.run([*VIEW, folder, option, folder / file], check=True, capture_output=True)
        with timed(f"Open the HTML file ({(folder / 'a.html').stat().st_size / 1e6:.0f} MB)"):
            page.goto((folder / "a.html").as_uri())
            drawn(page, ".vtk-polydata")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 5000)
