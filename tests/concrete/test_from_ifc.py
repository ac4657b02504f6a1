"""Every rule passes and fails on a model that went through an IFC file."""

import re

import numpy as np
import pytest
from concrete.bench import step

import ifccheck
from ifccheck import pipeline
from ifccheck.checking.rule import Context
from ifccheck.model.results import Status
from ifccheck.project.schema import Project
from ifccheck.project.starter import starter_text
from ifccheck_rules.concrete import PACK
from ifccheck_rules.concrete.reinforcement import reinforced
from ifccheck_rules.concrete.section import SAGGING
from ifccheck_samples.writer import Bridge, circle, rectangle

NO_TRAFFIC = '[traffic]\nkind = "none"\n'
FRAME_RULES = {r.info.id for r in PACK.rules if r.info.id.split(".")[1] in ("material", "beam", "column")}
FILLED = """
[[concrete.filled_piles]]
name = "Filled"
core_diameter = "{core} mm"
core_fc = "35 MPa"
bars = "{bars}"
bar_circle = "{ring} mm"
fy = "400 MPa"
"""
SOUND = """
[concrete]
ductile_piers = true
[[elements]]
name = ["Head", "Arm", "Light"]
bars = {top = "7D25", bottom = "7D25", side = "4D19", links = "D16-100", cover = "40 mm", fy = "400 MPa"}
[[elements]]
name = ["Left", "Right", "Post*", "Filled"]
bars = {main = "20D25", links = "D16-60", spiral = true, cover = "40 mm", fy = "400 MPa"}
""" + FILLED.format(core=700, bars="16D25", ring=600)
UNSOUND = """
[concrete]
ductile_piers = true
[[elements]]
name = "*"
fc = "8 MPa"
[[elements]]
name = "Arm"
unit_weight = "120 kN/m3"
[[elements]]
name = ["Head", "Arm", "Light"]
bars = {top = "14D25", bottom = "2D10", links = "D6-700", cover = "40 mm", fy = "240 MPa"}
[[elements]]
name = ["Left", "Right", "Post*", "Filled"]
bars = {main = "6D10", links = "D6-400", spiral = true, cover = "40 mm", fy = "240 MPa"}
[[elements]]
name = "Post 1"
buckling_length = "30 m"
[[elements]]
name = "Right"
bars.main = "40D32"
""" + FILLED.format(core=100, bars="4D6", ring=60)


def check(folder, bridge, project):
    bridge.write(folder / "model.ifc")
    (folder / "model.toml").write_text(project, encoding="utf-8")
    return ifccheck.check(folder / "model.ifc")


def column(bridge, name, x, y):
    bridge.block(
        f"Footing {name}", (x - 1.2, y - 1.2, -1), (x + 1.2, y + 1.2, 0), "K-350", ifc_class="IfcFooting"
    )
    bridge.member(name, (x, y, 0), (x, y, 4), circle(0.8), "K-400")


def portal(bridge, name, columns, y):
    for mark, x in zip(columns, (0, 8), strict=True):
        column(bridge, mark, x, y)
    bridge.member(name, (-0.4, y, 4.5), (8.4, y, 4.5), rectangle(1.0, 0.6), "K-400")


@pytest.fixture(scope="module")
def portals():
    """An arm twists the head of one portal; the other carries only itself."""
    bridge = Bridge()
    portal(bridge, "Head", ("Left", "Right"), 0)
    bridge.member("Arm", (4, 0.3, 4.5), (4, 4.3, 4.5), rectangle(1.0, 0.6), "K-400")
    portal(bridge, "Light", ("Post 1", "Filled"), -10)
    return bridge


def rules_with(results, status):
    return {
        check.rule
        for check in results.checks
        if check.status is status and check.rule.startswith("concrete.")
    }


def test_every_rule_can_pass(tmp_path, portals):
    results = check(tmp_path, portals, NO_TRAFFIC + SOUND)
    assert rules_with(results, Status.PASS) >= FRAME_RULES
    assert rules_with(results, Status.FAIL) == set()


def test_every_rule_can_fail(tmp_path, portals):
    # Torsion above the threshold is no failure: it calls in the other torsion rules.
    expected = FRAME_RULES - {"concrete.beam.torsion_threshold"}
    assert rules_with(check(tmp_path, portals, NO_TRAFFIC + UNSOUND), Status.FAIL) >= expected


def test_modelled_bars_in_a_slab_keep_their_cover_under_a_crossfall(tmp_path):
    bridge, fall = Bridge(), 0.03
    face = [(0, y, fall * y + z) for y, z in ((-3, 0), (3, 0), (3, 0.4), (-3, 0.4))]
    bridge.prism("Deck", face, (8, 0, 0), "K-350")
    for x in (0.3, 7.7):
        bridge.member(f"Sill {x}", (x, -3, -0.45), (x, 3, -0.45), rectangle(0.9, 0.5), "K-350")
    across = np.arange(-2.95, 3, 0.1)
    offsets = np.column_stack([0 * across, across, fall * across])
    bridge.bars(
        "Main",
        [(0.05, 0, 0.3), (0.05, 0, 0.05), (7.95, 0, 0.05), (7.95, 0, 0.3)],
        0.02,
        "BjTS 420",
        offsets=offsets,
    )
    lengthwise = [(x, 0, 0) for x in np.arange(0.05, 8, 0.1)]
    bridge.bars(
        "Across",
        [(0, -2.95, 0.07 - 2.95 * fall), (0, 2.95, 0.07 + 2.95 * fall)],
        0.02,
        "BjTS 420",
        offsets=lengthwise,
    )
    bridge.write(tmp_path / "model.ifc")
    (tmp_path / "model.toml").write_text(NO_TRAFFIC, encoding="utf-8")
    context = context_of(tmp_path / "model.ifc")
    (deck,) = (member for member in context.structure.members if member.is_slab)
    depths = [
        section.effective_depth(SAGGING)
        for section in reinforced(deck, context).sections
        if section.steel_area
    ]
    assert depths == pytest.approx([0.35] * len(depths), abs=0.02)
    assert np.median(depths) == pytest.approx(0.35, abs=0.003)


def context_of(path):
    run = pipeline.run(path)
    return Context(run.model, run.structure, run.effects, Project())


def test_a_real_bridge_asks_for_its_gaps_and_then_gets_verdicts(tmp_path, corpus):
    model = corpus / "ifc" / "tekla-bridge-concrete.ifc"
    (tmp_path / "p.toml").write_text(NO_TRAFFIC, encoding="utf-8")
    before = ifccheck.check(model, tmp_path / "p.toml")
    (deck,) = (member.global_id for member in before.members if member.role == "deck")
    causes = {check.need.cause for check in before.checks if check.need and check.global_id == deck}
    assert causes >= {"concrete-grade", "concrete-slab-bars"}

    # Its bearings are left alone, since one fixity for them all would be a mechanism.
    blocks = [block for block in starter_text(before).split("\n\n") if "fixity" not in block]
    filled = [re.sub("^# ", "", block, flags=re.MULTILINE) for block in blocks if "\n[[elements]]" in block]
    (tmp_path / "p.toml").write_text(
        "\n".join([NO_TRAFFIC, *filled]).replace("20D25", "8D25"), encoding="utf-8"
    )
    checks = {
        (check.global_id, check.rule): check for check in ifccheck.check(model, tmp_path / "p.toml").checks
    }
    assert step(checks[deck, "concrete.slab.flexure"], "As") == pytest.approx(1340e-6, rel=0.001)
    columns = [member.global_id for member in before.members if member.role == "column"]
    statuses = [checks[global_id, "concrete.column.axial_bending"].status for global_id in columns]
    assert len(statuses) == 3
    assert Status.NOT_CHECKED not in statuses
