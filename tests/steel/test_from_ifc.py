"""Every member rule, reached from an IFC file as a user would reach it."""

from itertools import pairwise

import pytest

import ifccheck
from ifccheck_rules.steel.catalogue import MEMBER_RULES
from ifccheck_rules.steel.settings import Standard
from ifccheck_samples.writer import Bridge, h_section

PANEL, HEIGHT, WIDTH = 4.0, 3.0, 4.0
STOUT = h_section(0.4, 0.4, 0.013, 0.021, 0.022)
DEEP = h_section(0.588, 0.3, 0.012, 0.02, 0.028)
SLIGHT = h_section(0.1, 0.05, 0.004, 0.005, 0.006)
PAPER = h_section(0.588, 0.3, 0.002, 0.02)
SETTINGS = {Standard.T03: "RSNI T-03", Standard.SNI_1729: "SNI 1729", Standard.PPBBI: "PPBBI"}


def half_through_truss(bars, beams, grade="BJ 50"):
    """Two Warren trusses of three panels, with a concrete deck on their cross beams."""
    bridge = Bridge()
    for side, y in enumerate((0, WIDTH)):
        low = [(i * PANEL, y, 0) for i in range(4)]
        high = [((i + 0.5) * PANEL, y, HEIGHT) for i in range(3)]
        zigzag = [low[0], high[0], low[1], high[1], low[2], high[2], low[3]]
        for name, line in (("Bottom", low), ("Top", high), ("Web", zigzag)):
            for number, (start, end) in enumerate(pairwise(line)):
                bridge.member(f"{name}{side}{number}", start, end, bars, grade, up=(0, 1, 0))
        for number in (0, 3):
            bridge.bearing(f"Bearing{side}{number}", (number * PANEL, y, -bars.sizes[1] / 2))
    for number, beam in enumerate(beams):
        x, z = number * PANEL, 0.15 - beam.sizes[0] / 2
        bridge.member(f"Beam{number}", (x, 0, z), (x, WIDTH, z), beam, grade, setback=bars.sizes[0] / 2)
    bridge.block("Deck", (-0.1, 0.3, 0.15), (3 * PANEL + 0.1, WIDTH - 0.3, 0.4), "Concrete fc 30 MPa")
    return bridge


def steel_checks(bridge, folder, project):
    (folder / "bridge.toml").write_text(project, encoding="utf-8")
    results = ifccheck.check(bridge.write(folder / "bridge.ifc"))
    return [check for check in results.checks if check.rule.startswith("steel.")]


@pytest.mark.parametrize("standard", SETTINGS)
def test_a_stout_truss_passes_every_rule(standard, tmp_path):
    bridge = half_through_truss(STOUT, [DEEP] * 4)
    checks = steel_checks(bridge, tmp_path, f'[steel]\nstandard = "{SETTINGS[standard]}"')
    assert {check.status for check in checks} == {"pass"}
    assert {check.rule for check in checks} == {r.info.id for r in MEMBER_RULES if standard in r.references}
    assert len({check.global_id for check in checks}) == 26


@pytest.mark.parametrize("standard", [Standard.T03, Standard.PPBBI])
def test_a_slight_truss_fails_every_rule(standard, tmp_path):
    bridge = half_through_truss(SLIGHT, [PAPER, SLIGHT, SLIGHT, SLIGHT], "BJ 34")
    bridge.member("Outrigger", (6, 0, 0), (6, -2, 0), STOUT, "BJ 34", setback=(0.05, 0))  # twists a chord
    checks = steel_checks(bridge, tmp_path, f'[steel]\nstandard = "{SETTINGS[standard]}"')
    failures = [check for check in checks if check.status == "fail"]
    assert {check.rule for check in failures} == {r.info.id for r in MEMBER_RULES if standard in r.references}
    assert all(check.remedy for check in failures)


def test_the_project_file_supplies_a_missing_grade(tmp_path):
    bridge = half_through_truss(STOUT, [DEEP] * 4, "Steel")
    needs = {check.need.cause for check in steel_checks(bridge, tmp_path, "") if check.status != "pass"}
    assert needs == {"steel-grade"}
    supplied = steel_checks(bridge, tmp_path, '[[elements]]\nmaterial = "steel"\ngrade = "BJ 50"')
    assert {check.status for check in supplied} == {"pass"}
