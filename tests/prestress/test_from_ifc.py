"""Every rule passes and fails on a model that went through an IFC file, and agrees with hand figures."""

import numpy as np
import pytest
from concrete.bench import step
from prestress.beams import BARS, GUIDEWAY, NO_TRAFFIC, checks_of, curve, guideway_spans, run, supports

from ifccheck.model.effects import MY, Level
from ifccheck.model.results import Status
from ifccheck_rules.prestress import PACK
from ifccheck_samples.monorail import CONCRETE, STRAND
from ifccheck_samples.writer import Bridge, rectangle

KN, MPA = 1e3, 1e6
SIMPLE = NO_TRAFFIC + GUIDEWAY + supports("Beam 0")
STEEL = 'fpu = "1860 MPa"\nmethod = "bonded"\njacked = "both"\n'
DRAWN = f"""
[[prestress.tendons]]
name = "Beam*"
heights = ["900 mm", "400 mm", "900 mm"]
count = 2
plate_spacing = "900 mm"
area = "1680 mm2"
force = "2100 kN"
{STEEL}
[[prestress.tendons]]
name = "Beam*"
continuous = true
heights = "900 mm"
area = "2000 mm2"
force = "2500 kN"
{STEEL}
"""
SOUND = (
    DRAWN + '[[prestress.beams]]\njoints = "bonded_steel"\ndesign_loss = "35 %"\nbursting_bars = "24D22"\n'
)
UNSOUND = """
[[elements]]
name = "Beam*"
unit_weight = "120 kN/m3"
fc = "20 MPa"
bars.links = "D6-900"
[[prestress.beams]]
design_loss = "10 %"
bursting_bars = "2D10"
[[prestress.tendons]]
name = "Beam*"
heights = ["900 mm", "50 mm", "900 mm"]
area = "500 mm2"
force = "900 kN"
fpu = "1860 MPa"
plate = "100 mm"
"""


def near(expected, unit=1.0, rel=0.005):
    return pytest.approx(np.multiply(expected, unit), rel=rel)


def joined_spans(count=2):
    """Made continuous by one parabola to a span, from 500 mm above the centroid to 500 mm below it."""
    bridge, x = guideway_spans(count), np.linspace(0, 20 * count, 80 * count + 1)
    path = np.column_stack([x, 0 * x, 5.5 - 4 * (x % 20 / 20) * (1 - x % 20 / 20)])
    bridge.tendon("C", path, 2600e-6, STRAND, force=3300e3, name="Continuity tendon")
    return bridge


def two_spans(bridge, more, folder):
    project = NO_TRAFFIC + GUIDEWAY + 'jacked = "both"\n' + supports("Beam 0", "Beam 1") + more
    return run(bridge, project, folder)


@pytest.fixture(scope="module")
def simple(tmp_path_factory):
    bare = '[[elements]]\nname = "Beam*"\nbars.top = "none"\nbars.bottom = "none"\n'
    return run(guideway_spans(), SIMPLE + bare, tmp_path_factory.mktemp("simple"))


@pytest.fixture(scope="module")
def verdicts(tmp_path_factory):
    runs = (two_spans(joined_spans(), more, tmp_path_factory.mktemp("spans")) for more in (SOUND, UNSOUND))
    return [checks_of(finished, "Beam 0") for finished in runs]


@pytest.mark.parametrize("rule", [rule.info.id.removeprefix("prestress.") for rule in PACK.rules])
def test_each_rule_passes_and_fails(verdicts, rule):
    assert [checks[rule].status for checks in verdicts] == [Status.PASS, Status.FAIL]
    assert verdicts[1][rule].remedy


def test_the_losses_of_the_worked_example(simple):
    check = checks_of(simple, "Beam 0")["tendon_stress"]
    forces = [curve(check, state, 10) for state in ("After anchor set", "At transfer", "After all losses")]
    assert forces == near([5939.3, 5821.2, 4950.7], KN)
    assert curve(check, "After anchor set", 0) == near(5738, KN)
    assert check.ratio == near(0.96565)


def test_the_camber_of_the_worked_example(simple):
    check = checks_of(simple, "Beam 0")["deflection"]
    assert step(check, "dg") == near(6.0649e-3)
    # The example has the jacking force throughout, where the beam has what is left at transfer.
    assert step(check, "dp") == near(-13.712e-3 * 5821.2 / 6179.6, rel=0.01)


def test_the_strength_of_the_worked_example(simple):
    check = checks_of(simple, "Beam 0")["cracking_moment"]
    # The governing station lies a little off midspan, where both moments are smaller.
    lever = step(check, "dp") - 0.23881 / 2
    assert step(check, "fps") == near(1705.8, MPA)
    assert check.capacity == near(9032.8 * KN * lever / (1.51 - 0.23881 / 2))
    assert check.ratio == near(0.88633, rel=0.01)


def test_the_web_loses_both_ducts(simple):
    assert step(checks_of(simple, "Beam 0")["shear"], "bw") == near(
        0.716 - 2 * np.sqrt(2.5 * 2380e-6 * 4 / np.pi)
    )


def test_concrete_rules_keep_only_torsion_and_detailing(simple):
    kept = checks_of(simple, "Beam 0", "concrete.")
    assert "beam.torsion_threshold" in kept
    assert not [
        rule for rule in kept if not rule.startswith(("material.", "beam.torsion", "beam.bar_spacing"))
    ]


def test_spans_made_continuous(tmp_path):
    finished = two_spans(joined_spans(), "", tmp_path)
    check = checks_of(finished, "Beam 0")["stress_staged"]
    assert (check.status, check.capacity, check.position) == (Status.FAIL, 0.0, near(20))
    force, secondary, creep = (step(check, symbol) for symbol in ("P", "Msec", "Mcreep"))
    # Three-moment equation, with forces that vary by a few per cent along the spans.
    assert secondary == near(force * 0.25, rel=0.05)
    # The span tendons keep 4951 kN, less 62 MPa for the shortening and creep that the second stage brings.
    assert creep == near(1.5 / 2.2 * (4653 * 0.61 - 1667.5), KN, rel=0.05)
    assert step(check, "Aps") == near(2600e-6)
    assert check.demand == near((force * 0.5 + secondary + creep) / 0.4303 - force / 1.3896)

    # The middle support gives up what the restraint moments put on the two outer ones.
    reactions = sorted((s.position[0], s.reactions["PR"][2]) for s in finished.results.supports)
    assert [lift for _, lift in reactions] == near([1, -2, 1], secondary / 20)
    first = next(m for m in finished.structure.members if m.element.name.startswith("Beam 0"))
    ultimate = finished.effects.demand(first.segments, Level.FACTORED).forces[:, -1, MY]
    assert ultimate.max() == near(secondary + creep + (1 - 0.85) * 1667.5 * KN)


def test_five_spans_on_knife_edges(tmp_path):
    weight = '[[elements]]\nname = "Beam*"\nunit_weight = "2.4 tf/m3"\n'
    names = [f"Beam {number}" for number in range(5)]
    project = '[traffic]\nkind = "monorail"\n' + GUIDEWAY + 'jacked = "both"\n' + weight + supports(*names)
    forces = {m.name[:6]: m.forces for m in run(joined_spans(5), project, tmp_path).results.members}
    assert forces["Beam 0"]["MS"]["moment_major"] == near([-140.4, 103.9], 9806.65, 0.01)
    assert forces["Beam 2"]["MS"]["moment_major"][0] == near(-105.3, 9806.65, 0.01)
    assert forces["Beam 0"]["train"]["moment_major"] == near([-167.2, 139.5], 9806.65 / (1 + 20 / 70), 0.01)


def girders_under_a_slab():
    bridge = Bridge("deck")
    for number in range(3):
        ends = (0, 1.5 * number, 5), (16, 1.5 * number, 5)
        bridge.member(f"G{number}", *ends, rectangle(1.0, 0.4), CONCRETE, name=f"Girder {number}")
        for x in (0.3, 15.7):
            bridge.bearing(f"P{number}{x}", (x, 1.5 * number, 4.5))
    bridge.block("S", (0, -0.75, 5.5), (16, 3.75, 5.7), "Concrete f'c 32 MPa", name="Deck")
    return bridge


STRANDS = f"""
[[elements]]
name = "Girder*"
{BARS}
[[prestress.beams]]
fci = "40 MPa"
[[prestress.beams]]
name = "Girder 2"
composite = false
[[prestress.tendons]]
name = "Girder*"
heights = "300 mm"
method = "pretensioned"
strand = "low relaxation"
strand_diameter = "12.7 mm"
count = 20
area = "98.7 mm2"
force = "135 kN"
fpu = "1860 MPa"
"""


def test_a_pretensioned_girder_acts_with_its_slab_once_it_has_hardened(tmp_path):
    finished = run(girders_under_a_slab(), STRANDS, tmp_path)
    checks, alone = checks_of(finished, "Girder 1"), checks_of(finished, "Girder 2")
    service = checks["stress_service"]
    # 1500 x 200 of slab at n = 0.8 lifts the centroid by 0.225 m.
    inertia = 0.4 / 12 + 0.4 * 0.225**2 + 0.24 * (0.2**2 / 12 + 0.375**2)
    assert step(service, "Ic") == near(inertia)
    assert step(service, "Mg") == near(17.5 * KN * (15.4**2 / 8 - 0.3**2 / 2), rel=0.015)
    force, bare, later = (step(service, symbol) for symbol in ("P", "Mg", "Mc"))
    assert later > bare
    shared = step(service, "N") / 0.64 - later * 0.725 / inertia
    assert step(service, "f") == near(force / 0.4 + (force * 0.2 - bare) / (0.4 / 6) + shared)
    assert (service.status, alone["stress_service"].status) == (Status.PASS, Status.FAIL)

    # At midspan, ES = (Ep/Eci) (P/A + P e²/I - Mg e/I), with only the girder's own weight.
    fcir = 2700 * KN * (1 / 0.4 + 0.04 * 30) - 10 * KN * (15.4**2 / 8 - 0.045) * 0.2 * 30
    initial = 2700 * KN - 1974e-6 * 195e3 / (4700 * 40**0.5) * fcir
    assert curve(checks["tendon_stress"], "At transfer", [0, 8]) == near([0, initial])
    assert step(checks["flexure"], "dp") == near(0.9)
    assert step(checks["flexure"], "b") == near(1.5 * 32 / 50)
    assert not {"anchorage_bearing", "anchorage_bursting", "stress_staged"} & checks.keys()


def test_a_segmental_girder_may_have_no_tension_at_its_joints(tmp_path):
    bridge, x = Bridge("segments"), np.linspace(0, 24, 49)
    for number in range(3):
        ends = (8 * number, 0, 5), (8 * number + 8, 0, 5)
        bridge.member(f"B{number}", *ends, rectangle(1.2, 0.5), CONCRETE, name=f"Beam {number}")
    bridge.tendon("T", np.column_stack([x, 0 * x, 5 - x * (24 - x) / 480]), 1400e-6, STRAND, force=1800e3)
    project = (
        NO_TRAFFIC
        + GUIDEWAY
        + supports("Beam 0", "Beam 2").replace('"Beam 0"\nat = "end"', '"Beam 2"\nat = "end"')
    )
    dry = checks_of(run(bridge, project, tmp_path), "Beam 1")["stress_service"]
    assert (dry.status, dry.capacity) == (Status.FAIL, 0.0)
    assert step(dry, "M") == near(14.4 * KN * 8 * 16 / 2)
    crossed = project + '[[prestress.beams]]\njoints = "bonded steel"\n'
    assert checks_of(run(bridge, crossed, tmp_path), "Beam 1")["stress_service"].status is Status.PASS


def test_an_unbonded_tendon_takes_the_unbonded_formula(tmp_path):
    project = SIMPLE + '[[prestress.tendons]]\nmethod = "unbonded"\n'
    checks = checks_of(run(guideway_spans(), project, tmp_path), "Beam 0")
    check = checks["cracking_moment"]
    fse = curve(checks["tendon_stress"], "After all losses", check.position) / 4760e-6
    assert step(check, "fps") == near(fse + 70 * MPA + 50 * MPA * 0.8 * step(check, "dp") / (100 * 4760e-6))


@pytest.mark.parametrize(("bars", "status"), [("9D25", Status.PASS), ("6D25", Status.FAIL)])
def test_bars_may_carry_the_tension_at_transfer(tmp_path, bars, status):
    """About 3.5 MN pulls the top of each end by 3.6 MPa over 530 mm: 760 kN, where a bar takes 103 kN."""
    tendon = '[[prestress.tendons]]\nname = "Beam*"\nheights = "150 mm"\narea = "3200 mm2"\nforce = "4 MN"\n'
    project = SIMPLE + tendon + STEEL + f'[[elements]]\nname = "Beam*"\nbars.top = "{bars}"\n'
    checks = checks_of(run(guideway_spans(tendons=False), project, tmp_path), "Beam 0")
    assert (checks["stress_transfer"].status, checks["cable_zone"].status) == (status, status)


def test_a_post_tensioned_pier_head_lifts_its_cantilevers(tmp_path):
    bridge = Bridge("pier")
    bridge.member("C", (0, 0, 0), (0, 0, 6), rectangle(1.2, 1.2), CONCRETE, name="Column")
    bridge.member("H", (0, -6, 6.6), (0, 6, 6.6), rectangle(1.2, 1.2), CONCRETE, name="Beam head")
    tendon = DRAWN[DRAWN.rindex("[[") :].replace("continuous = true\n", "").replace("900 mm", "800 mm")
    checks = checks_of(run(bridge, NO_TRAFFIC + GUIDEWAY + tendon, tmp_path), "Beam head")
    rigidity, camber = 4700 * 39.84**0.5 * MPA * 1.2**4 / 12, checks["deflection"]
    assert step(camber, "dg") == near(24 * KN * 1.44 * 6**4 / (8 * rigidity), rel=0.01)
    force = curve(checks["tendon_stress"], "At transfer", 4.5)
    assert step(camber, "dp") == near(-force * 0.2 * 6**2 / (2 * rigidity), rel=0.01)
    assert all(check.status is not Status.NOT_CHECKED for check in checks.values())
