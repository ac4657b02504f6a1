"""Piles, from their IFC files."""

from math import pi

import numpy as np
import pytest
from foundations.bridges import BOREHOLE, HEADINGS, TF, check, pier, span, step, uniform

from ifccheck.errors import InputError
from ifccheck.model.effects import MY, MZ, VY, VZ, Level
from ifccheck.project.starter import starter_text
from ifccheck.report.plot import plot
from ifccheck_rules.foundations.pack import PACK

PILE_RULES = [rule.info.id for rule in PACK.rules if rule.info.id.startswith("pile.")]
DRIVEN = '[[piles]]\ninstallation = "driven"\npenetration = "2 m"\n'
RESERVE = "[foundations]\nreserve = 1.1\n"
LOW_FILL = '[[abutments]]\nfill_level = "1.5 m"\n'
HEAVY = '[[elements]]\nname = "Abutment*"\nunit_weight = "{} kN/m3"\n'
BARS = """
[[elements]]
role = "pile"
bars = {main = "16D25", links = "D10-100", spiral = true, cover = "50 mm", fy = "400 MPa"}
"""
BARE_FILL = '[[abutments]]\nsurcharge_height = "0 m"\n'
SAND = uniform("sand", 35)
ALOFT = BOREHOLE.replace("0 m", "-1 m")


def near(value, rel=0.005):
    return pytest.approx(value, rel=rel)


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    def run(bridge, project, log):
        return check(tmp_path_factory.mktemp("piles"), bridge, project, log)

    crowded = span("spun", 9, grid=((0.5, 1.7), (-2, 2)))
    weak = '[[piles]]\nallowable_load = "500 kN"\n'
    return {
        "sound": run(span("spun"), BOREHOLE + DRIVEN + RESERVE + LOW_FILL, SAND),
        "pulled": run(span("spun", 25), BOREHOLE + DRIVEN + HEAVY.format(10) + BARE_FILL, SAND),
        "aloft": run(pier(), ALOFT + DRIVEN, SAND),
        "unsound": run(crowded, BOREHOLE + DRIVEN + RESERVE + weak + HEAVY.format(60), SAND),
        "short": run(span("spun", 4), ALOFT + DRIVEN + HEAVY.format(5), uniform("clay", 2, cu=10)),
    }


@pytest.mark.parametrize("rule", PILE_RULES)
def test_each_rule_passes_and_fails(cases, rule):
    assert {"pass"} in [cases[name].statuses(rule) for name in ("sound", "pulled", "aloft")]
    assert "fail" in cases["unsound"].statuses(rule) | cases["short"].statuses(rule)


def test_a_sound_foundation_passes_whole(cases):
    checks = [c for c in cases["sound"].run.results.checks if c.rule.startswith("pile.")]
    assert {str(c.status) for c in checks} == {"pass"}


def test_the_methods_stand_side_by_side_and_the_lowest_governs(cases):
    found = cases["sound"].worst("pile.axial")
    area, shaft = pi * 0.09, pi * 0.6
    by_hand = {
        "cpt": (1400 * area / 3 + 14 * 16 * shaft / 5) * TF,
        "meyerhof": (40 * 35 * area + 7 * 16 * shaft) / 3 * TF,
        "decourt": (40 * 35 * area + (35 / 3 + 1) * 16 * shaft) / 3 * TF,
        "nakazawa": ((10 + 4 / 0.6) * 35 * area + 7 * 14 * shaft) / 3 * TF - 25e3 * 0.1571 * 16,
    }
    assert {name: step(found, f"Qa,{name}") for name in by_hand} == near(by_hand)
    efficiency = 1 - np.degrees(np.arctan(0.3)) / 90 * 7 / 6
    assert found.capacity == near(efficiency * by_hand["nakazawa"])
    assert "Nakazawa" in found.message
    assert cases["sound"].worst("pile.reserve").ratio == near(1.1 * found.ratio)


def test_the_report_plots_capacity_beside_the_log(cases):
    log, capacity = cases["sound"].worst("pile.axial").figures
    assert "sand" in plot(log, str)
    assert {"Cone", "Meyerhof", "Decourt", "Nakazawa"} <= {trace.label for trace in capacity.traces}
    (curve,) = (trace.points for trace in capacity.traces if trace.label == "Decourt")
    assert {depth: load for load, depth in curve}[16] == near(
        step(cases["sound"].worst("pile.axial"), "Qa,decourt")
    )


def test_springs_give_the_moment_of_a_beam_on_an_elastic_bed(cases):
    """Hetényi: a head shear V and moment M0 give M = e^(-βz) (M0 (cos βz + sin βz) + V/β sin βz)."""
    run = cases["pulled"].run
    pile = next(member for member in run.structure.members if member.role == "pile")
    k = 0.2 * 28 * 35 * 60**-0.75 * 9.80665e6
    beta = (k * 0.6 / (4 * pile.material.modulus * pile.section.iy)) ** 0.25
    demand = run.effects.demand(pile.segments, Level.WORKING)
    moment, shear = max(((MY, VZ), (MZ, VY)), key=lambda pair: np.abs(demand.forces[..., pair[0]]).max())
    forces = demand.forces[np.abs(demand.forces[:, -1, moment]).argmax()]
    push = 18e3 / 3 * 6 * 7.8**2 / 2 / 6
    z, head = -beta * demand.points[:, 2], forces[-1, moment]
    exact = np.exp(-z) * (head * (np.cos(z) + np.sin(z)) - forces[-1, shear] / beta * np.sin(z))
    assert np.abs(forces[:, moment] - exact).max() < 0.04 * np.abs(exact).max()
    assert np.abs(forces[:, shear]).max() == near(push)
    assert cases["pulled"].worst("pile.lateral").demand == near(push)
    assert len(pile.segments) <= 14
    assert any("soil springs" in note for note in pile.assumptions)
    assert not any("held sideways" in note for note in run.results.assumptions)


def test_each_pile_is_one_support_and_the_reactions_balance(cases):
    results = cases["pulled"].run.results
    piles = {member.global_id for member in results.members if member.role == "pile"}
    supports = [support for support in results.supports if support.global_id in piles]
    assert len(supports) == len(piles) == 6
    assert abs(sum(s.reactions["TA"][0] for s in supports)) == near(18e3 * 7.8**2)
    weight = sum(item.weight for item in (*results.members, *results.others))
    assert sum(support.reactions["MS"][2] for support in results.supports) == near(weight)


def test_the_frame_and_the_rigid_cap_agree_under_a_central_load(cases):
    load = 25e3 * (4.4**2 * 1.2 + 1.2**2 * 5.8) / 4
    assert [cases["aloft"].worst(rule).demand for rule in ("pile.axial", "pile.group.load")] == near(
        [load] * 2
    )


def test_spacing_and_edge_distance(cases):
    spacing, edge = (cases["unsound"].worst(f"pile.group.{rule}") for rule in ("spacing", "edge"))
    assert (spacing.demand, spacing.capacity, edge.demand, edge.capacity) == near((1.5, 1.2, 0.9, 0.5))


def test_a_free_pile_buckles_as_an_equivalent_cantilever(cases):
    pile = next(member for member in cases["aloft"].run.structure.members if member.role == "pile")
    fixity = 1.8 * (pile.material.modulus * pile.section.iy / 12e6) ** 0.2
    assert (pile.bays_y[-1].length, pile.bays_y[-1].factor) == near((1 + fixity, 1.2))


def test_a_bored_pile_is_a_column_that_the_soil_braces(tmp_path):
    checked = check(
        tmp_path, span("bored"), BOREHOLE + BARS + LOW_FILL + "[foundations]\nconcrete_stress = 0.33\n", SAND
    )
    assert checked.worst("pile.material").capacity == near(0.33 * 25e6 * 0.28274)
    assert checked.worst("pile.material").capacity / TF == near(233.26 * 25 / 24.517)
    assert step(checked.worst("concrete.column.axial_bending", "Pile"), "Ag") == near(0.28274)
    assert checked.worst("concrete.column.slenderness", "Pile").demand < 22
    piles = {member.global_id for member in checked.run.results.members if member.role == "pile"}
    assert {str(c.status) for c in checked.run.results.checks if c.global_id in piles} == {"pass"}
    assert 400e3 < step(checked.worst("pile.lateral.broms"), "My") < 700e3


def test_a_steel_tube_has_an_open_tip_unless_it_is_closed(tmp_path):
    ring = pi * 0.588 * 0.012
    checked = check(tmp_path, pier("steel"), BOREHOLE + DRIVEN, SAND)
    assert checked.worst("pile.material").capacity == near(0.35 * 240e6 * ring, rel=0.01)
    assert step(checked.worst("pile.axial.decourt"), "Ab") == near(ring, rel=0.01)
    closed = check(tmp_path, pier("steel"), BOREHOLE + DRIVEN + "closed_tip = true\n", SAND)
    assert step(closed.worst("pile.axial.decourt"), "Ab") == near(pi * 0.09)


def test_raked_piles_take_some_thrust_along_their_axes(tmp_path, cases):
    raked = check(
        tmp_path, span("spun", 25, rake=0.25), BOREHOLE + DRIVEN + HEAVY.format(10) + BARE_FILL, SAND
    )
    assert raked.worst("pile.lateral").demand < cases["pulled"].worst("pile.lateral").demand
    assert step(raked.worst("pile.axial.decourt"), "L") == near(25 * np.hypot(1, 0.25))
    assert not raked.all("pile.group.load")


def test_a_spliced_pile_is_one_pile(tmp_path):
    checked = check(tmp_path, pier(splice=6), BOREHOLE + DRIVEN, SAND)
    assert [step(found, "L") for found in checked.all("pile.axial.decourt")] == near([16] * 8)
    assert checked.statuses("pile.group.spacing") == {"pass"}
    assert len(checked.run.results.supports) == 4


@pytest.mark.parametrize(
    ("log", "reason"),
    [
        (None, "No soil log"),
        ("0,12,sand,30\n", "ends at a depth of 12.00 m"),
        ("0,5,sand,30\n6,30,sand,30\n", "gap from 5.00 to 6.00 m"),
        ("0,5,sand,30\n5,6,sand,\n6,30,sand,30\n", "no SPT count from 5.00 to 6.00 m"),
    ],
)
def test_missing_soil_is_named_and_never_filled_in(tmp_path, log, reason):
    checked = check(tmp_path, pier(), BOREHOLE if log else "", log and HEADINGS + log)
    for rule in ("pile.axial", "pile.lateral", "pile.cracking"):
        assert checked.statuses(rule) == {"not_checked"}
        assert reason in checked.worst(rule).message
    assert "# [[boreholes]]" in starter_text(checked.run.results)


def test_a_spun_pile_of_an_unknown_class_cannot_pass(tmp_path):
    checked = check(tmp_path, pier(), BOREHOLE + '[[piles]]\npile_class = "Z"\n', SAND)
    for rule in ("pile.material", "pile.axial", "pile.cracking", "pile.lateral"):
        assert checked.worst(rule).need.cause == "pile-class"


def test_meyerhof_alone_cannot_pass_a_bored_pile(tmp_path):
    log = HEADINGS + "0,5,,30\n5,30,sand,20\n"
    checked = check(tmp_path, pier("bored"), BOREHOLE, log)
    assert checked.statuses("pile.axial") == checked.statuses("pile.axial.meyerhof") == {"not_checked"}


def test_each_borehole_serves_its_own_foundations(tmp_path):
    (tmp_path / "soft.csv").write_text(uniform("clay", 2), encoding="utf-8")
    soft = BOREHOLE.replace("log", "soft")
    by_name = check(tmp_path, pier(), BOREHOLE + soft + 'serves = { name = "Base" }\n', SAND)
    placed = f'{BOREHOLE}position = ["5 m", "0 m"]\n{soft}position = ["50 m", "0 m"]\n'
    by_place = check(tmp_path, pier(), placed)
    assert [step(c.worst("pile.axial.meyerhof"), "Ns") for c in (by_name, by_place)] == near([2, 35])
    with pytest.raises(InputError, match="which foundations this one is for"):
        check(tmp_path, pier(), BOREHOLE + soft)


def test_the_reserve_of_an_overloaded_pile(tmp_path):
    rest = 4 * 203.9 * TF - 25e3 * (4.4**2 * 1.2 + 1.2**2 * 5.8)
    load = '[[loads]]\ncase = "D"\naction = "self_weight"\non = { name = "Base" }\n'
    load += f'force = "{rest:.0f} N"\n'
    project = BOREHOLE + DRIVEN + 'allowable_load = "127.2 tf"\ngroup_efficiency = 1\n' + RESERVE + load
    found = check(tmp_path, pier(length=26), project, SAND).worst("pile.reserve")
    assert (found.demand / TF, step(found, "Q") / step(found, "Pmax")) == near((224.29, 0.62384))
    assert found.status == "fail"


def test_earthquake_raises_what_the_soil_allows_and_a_single_row_has_free_heads(tmp_path):
    checked = check(tmp_path, pier(xs=(0,)), BOREHOLE + DRIVEN + "[seismic]\ncoefficient = 0.5\n", SAND)
    axial, lateral = checked.worst("pile.axial"), checked.worst("pile.lateral.chang")
    assert axial.capacity == near(1.5 * step(axial, "Eg") * step(axial, "Qa,nakazawa"))
    assert step(lateral, "Hu,free") == near(step(lateral, "Hu,fixed") / 2)
    assert lateral.capacity == near(0.4 * 1.5 * step(lateral, "Hu") / 3)
    assert lateral.demand == near(0.5 * 25e3 * (4.4**2 * 1.2 + 1.2**2 * 5.8) * np.hypot(1, 0.3) / 2, rel=0.05)
