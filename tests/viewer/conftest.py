"""A footbridge written out by hand, far from the origin, with one element in every state."""

import os
import shutil
import subprocess
import sys
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest

from ifccheck.bcf.issues import write_issues
from ifccheck.model.diagrams import Diagram
from ifccheck.model.effects import MY, Placement
from ifccheck.model.elements import Element, Mesh, Model
from ifccheck.model.frame import CONTINUOUS, PINNED, RIGID, Frame, Link, Segment, Support
from ifccheck.model.notes import Finding, Need
from ifccheck.model.results import (
    Check,
    MemberResult,
    OtherResult,
    Results,
    RuleInfo,
    SectionResult,
    Source,
    Status,
    Step,
    Waiver,
)
from ifccheck.report.results_file import results_json
from ifccheck.report.scene_file import build_scene, scene_bytes

SURVEY = np.array([698_000.0, 9_310_000.0, 40.0])
HOSTILE = '<img src=x onerror="window.hacked=1"></script>{{ 7*7 }}'
SPAN = 12.0
GIRDERS = {"failing": -3.0, "passing": -1.0, "partly": 1.0, "waived": 3.0}  # and where each lies across
SIDES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]


def global_id(name):
    return name.ljust(22, "0").replace(name[0], "1", 1)


def placed(points, heading):
    cos, sin = np.cos(np.radians(heading)), np.sin(np.radians(heading))
    return np.array(points, dtype=float) @ [[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]] + SURVEY


def box(name, low, high, heading):
    faces = np.array([half for a, b, c, d in SIDES for half in ((a, b, c), (a, c, d))])
    mesh = Mesh(placed(list(product(*zip(low, high, strict=True))), heading), faces)
    return Element(global_id(name), 1, "IfcBeam", name, None, mesh)


def make_scene(heading=30.0):
    elements = [box(n, (0, y - 0.2, -0.4), (SPAN, y + 0.2, 0.4), heading) for n, y in GIRDERS.items()]
    elements.append(box("unchecked", (5.8, -3.5, 0.4), (6.2, 3.5, 0.8), heading))
    elements.append(box("sign", (11, 3, 0.4), (11.2, 3.2, 2.4), heading))
    elements.append(Element(global_id("shapeless"), 1, "IfcBeam", "shapeless", None, None))
    nodes = placed([(x, y, 0) for y in GIRDERS.values() for x in (0, 6, SPAN)], heading)
    up, lift = np.array([0.0, 0, 1]), np.array([0, 0, 0.6])
    segments = [
        Segment(global_id(name), (n, n + 1), nodes[n], nodes[n + 1], up, None, None)
        for index, name in enumerate(GIRDERS)
        for n in (3 * index, 3 * index + 1)
    ]
    ends = nodes[1] + lift, nodes[10] + lift
    segments.append(Segment(global_id("unchecked"), (1, 10), *ends, up, None, None, 0, (PINNED, CONTINUOUS)))
    held = {0: [RIGID] * 3 + [0] * 3, 2: [0, RIGID, RIGID, 0, 0, 0]}
    supports = [
        Support("", n, nodes[n] - 0.4 * up, np.eye(3), np.array(held[n % 3])) for n in range(12) if n % 3 != 1
    ]
    link = Link("", (4, 7), (nodes[4] + nodes[7]) / 2, np.eye(3), np.full(6, RIGID))
    frame = Frame(nodes, tuple(segments), (link,), tuple(supports))
    diagrams = {"MS": diagram(np.empty((0, 4))), "TT": diagram([[*nodes[1], 1e5]])}
    return build_scene(Model("a.ifc", "IFC4", "", tuple(elements)), frame, diagrams)


def diagram(loads):
    """10 kN/m on each girder: wL²/8 = 180 kNm. The cross beam is unsolved."""
    x = np.tile([np.linspace(0, 6, 5), np.linspace(6, SPAN, 5)], (4, 1))
    forces, displacements = np.zeros((9, 5, 2, 6)), np.zeros((9, 5, 3))
    forces[:8, :, :, MY] = (1e4 * x * (SPAN - x) / 2)[..., None]
    displacements[:8, :, 2] = -0.02 * np.sin(np.pi * x / SPAN)
    forces[8] = displacements[8] = np.nan
    return Diagram(forces, displacements, np.tile([0, 0, 6e4], (8, 1)), np.array(loads))


def flexure(name, ratio, **more):
    steps = (
        Step("Zx", 1.2e-3, "m3", note="plastic modulus"),
        Step("fy", 250e6, "Pa"),
        Step("Mn", 300e3, "N*m", "Zx * fy"),
    )
    status = Status.FAIL if ratio > 1 else Status.PASS
    more |= {"unit": "N*m", "steps": steps, "placement": Placement("Truck at midspan", (tuple(SURVEY),))}
    return Check(global_id(name), "flexure", status, ratio * 270e3, 270e3, ratio, "Strength I", **more)


def make_results():
    need = Need("steel-grade", "steel grade", "elements", 'grade = "BJ 41"')
    checks = (
        flexure("failing", 1.25, remedy="Use a deeper section."),
        flexure("passing", 0.6),
        flexure("partly", 0.3),
        Check(global_id("partly"), "shear", Status.NOT_CHECKED, message="The web is too slender."),
        flexure("waived", 1.05, waiver=Waiver("checker@example.com", "2026-01-31", "Propped.", 1.05)),
        Check(global_id("unchecked"), "flexure", Status.NOT_CHECKED, message="No grade.", need=need),
    )
    section, centre = SectionResult(0.32, 0.017, 0.004, "rectangle", "400x800"), tuple(SURVEY)
    members = tuple(
        MemberResult(
            *(global_id(name), HOSTILE if name == "waived" else name.capitalize()),
            *("girder" if name in GIRDERS else "cross_beam", True, section),
            *({"MS": {"moment_major": (0, 180e3)}}, "IfcBeam", "", "Steel", "BJ 41", SPAN, 1.2e5, centre),
        )
        for name in (*GIRDERS, "unchecked")
    )
    return Results(
        Source(f"{HOSTILE}.ifc", "IFC4", "", "", None),
        members,
        (OtherResult(global_id("sign"), "Sign", "equipment", "Carried.", "IfcSign", "", 100.0, centre),),
        (),
        checks,
        (
            Finding(
                "loose_end", "An end is loose.", (global_id("unchecked"),), tuple(placed((6, 3.5, 0.6), 30))
            ),
        ),
        (RuleInfo("flexure", "Bending", "Clause 1", True), RuleInfo("shear", "Shear", "Clause 2", False)),
    )


@pytest.fixture(scope="session")
def bridge():
    return SimpleNamespace(
        scene=make_scene(),
        results=make_results(),
        turned=make_scene,
        id=global_id,
        hostile=HOSTILE,
        at=placed,
    )


def write_folder(folder, scene, results):
    (folder / "results.json").write_bytes(results_json(results))
    (folder / "scene.npz").write_bytes(scene_bytes(scene))
    (folder / "issues.bcf").write_bytes(write_issues(results, scene, catalogue={}))
    return folder


@pytest.fixture
def folder(bridge, tmp_path):
    return write_folder(tmp_path, bridge.scene, bridge.results)


@pytest.fixture(scope="session")
def served(bridge, tmp_path_factory):
    """`ifccheck view` at work in a process of its own."""
    folder = write_folder(tmp_path_factory.mktemp("served"), bridge.scene, bridge.results)
    command = [sys.executable, "-m", "ifccheck", "view", str(folder), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield SimpleNamespace(
                command=command, folder=folder, address=process.stdout.readline().split()[-1]
            )
        finally:
            process.terminate()


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import Error, sync_playwright

    paths = filter(None, map(shutil.which, ("chromium", "chromium-browser")))
    choices = [*({"executable_path": path} for path in paths), {"channel": "chrome"}, {"channel": "msedge"}]
    flags = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
    with sync_playwright() as playwright:
        for choice in choices:
            try:
                launched = playwright.chromium.launch(args=flags, **choice)
            except Error:
                continue
            yield launched
            launched.close()
            return
    reason = "no Chromium, Chrome or Edge could be started"
    if os.environ.get("IFCCHECK_REQUIRE_BROWSER"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def empty_scene():
    frame = Frame(np.empty((0, 3)), ())
    return build_scene(Model("a.ifc", "IFC4", "", ()), frame, {})
