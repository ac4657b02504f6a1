"""The loads on a small bridge that is read from an IFC file, as a user runs it."""

import pytest

from ifccheck import check
from ifccheck.errors import InputError
from ifccheck.model.effects import Level
from ifccheck.model.results import Status
from ifccheck.pipeline import run
from ifccheck_samples.writer import Bridge, rectangle
from ifccheck_samples.writer.profiles import h_section

NONE = '[traffic]\nkind = "none"\n'
TABLE = NONE + '[forces]\nfile = "forces.csv"\nfactored = "ULS*"\n'
SAP = """TABLE:  Element Forces - Frames
Frame;Station;OutputCase;CaseType;P;V2;V3;T;M2;M3
Text;m;Text;Text;KN;KN;KN;KN-m;KN-m;KN-m
Main beam;0;ULS1;Combination;0;-40,5;0;0;0;0
Main beam;2,7;ULS1;Combination;0;0;0;0;0;{moment}
Main beam;6;ULS1;Combination;0;40,5;0;0;0;0
Main beam;0;DEAD;LinStatic;0;-9;0;0;0;0
B99;0;ULS1;Combination;0;1;0;0;0;0
"""


def write(folder, bridge, toml):
    (folder / "model.toml").write_text(toml, encoding="utf-8")
    return bridge.write(folder / "model.ifc")


def beam(folder, table, toml=TABLE):
    bridge = Bridge("beam")
    bridge.member("B1", (0, 0, 0), (6, 0, 0), h_section(0.4, 0.2, 0.008, 0.013), "BJ 37", name="Main beam")
    (folder / "forces.csv").write_text(table, encoding="utf-8")
    return write(folder, bridge, toml)


def left_open(results, rule):
    """The names of the elements that ask for what this load lacks."""
    names = {item.global_id: item.name for item in (*results.members, *results.others)}
    return {
        names[c.global_id] for c in results.checks if c.rule == rule and c.need and c.status == "not_checked"
    }


def viaduct(folder, toml):
    bridge, concrete = Bridge("viaduct"), "Concrete f'c 35 MPa"
    for x in (0, 10):
        bridge.block(
            f"F{x}", (x - 2, -2, -1), (x + 2, 2, 0), concrete, name="Footing", ifc_class="IfcFooting"
        )
        bridge.member(f"C{x}", (x, 0, 0), (x, 0, 5), rectangle(1, 1), concrete, name="Column")
        bridge.bearing(f"P{x}", (x, 0, 5.05))
    bridge.member("G", (-0.4, 0, 5.55), (10.4, 0, 5.55), rectangle(1, 0.6), concrete, name="Girder")
    return write(folder, bridge, toml)


def test_every_surrounding_load_reaches_a_viaduct_and_is_listed(tmp_path):
    (tmp_path / "log.csv").write_text("top,bottom,soil,n_spt\n0,31,sand,20\n")
    toml = (
        '[traffic]\nkind = "monorail"\ncars = 1\n[seismic]\npga = 0.25\nss = 0.4\ns1 = 0.25\n'
        '[[boreholes]]\nfile = "log.csv"\nground_level = "0 m"\n'
        '[[loads]]\ncase = "store"\naction = "superimposed"\non = { name = "Footing*" }\n'
        'pressure = "10 kPa"\n[collision]\napplies = true\n'
    )
    results = check(viaduct(tmp_path, toml))
    assert {rule.id for rule in results.rules} >= {
        *(f"load.{name}" for name in ("given", "wind.sni1725", "monorail.wind", "temperature", "collision")),
        *(f"seismic.{name}" for name in ("site_class", "amplification", "spectrum", "zone", "force")),
        "load.bearing_friction",
        "combo.monorail",
    }
    assert not any(rule.id.startswith(("load.road", "load.rail")) for rule in results.rules)
    assert sum(support.reactions["store"][2] for support in results.supports) == pytest.approx(320e3)
    assert any("site class is SD" in sentence for sentence in results.basis)
    assert results.equilibrium_error < 1e-6


def test_piers_are_not_struck_until_the_project_says_that_traffic_passes_them(tmp_path):
    results = check(viaduct(tmp_path, '[traffic]\nkind = "monorail"\ncars = 1\n'))
    assert left_open(results, "load.collision") == {"Footing", "Column", "Bearing P0", "Bearing P10"}
    assert all("TC" not in member.forces for member in results.members)


def test_with_no_hazard_values_nothing_below_the_deck_can_pass(tmp_path):
    for toml, expected in (
        ('[traffic]\nkind = "monorail"\ncars = 1\n', {"Footing", "Column", "Bearing P0", "Bearing P10"}),
        (NONE, set()),
    ):
        assert left_open(check(viaduct(tmp_path, toml)), "seismic.spectrum") == expected


def test_with_no_hazard_values_and_no_substructure_the_model_cannot_pass(tmp_path):
    checks = check(beam(tmp_path, "", NONE + "[seismic]\nkh = 0.1\n")).checks
    assert [(c.global_id, c.status) for c in checks if c.rule == "seismic.spectrum"] == [
        ("", Status.NOT_CHECKED)
    ]


@pytest.mark.parametrize(("moment", "status"), [("60,5", Status.PASS), ("600,5", Status.FAIL)])
def test_forces_from_elsewhere_decide_the_verdict(tmp_path, moment, status):
    results = check(beam(tmp_path, SAP.format(moment=moment)))
    size = 1e3 * float(moment.replace(",", "."))
    bending = [c for c in results.checks if c.demand == pytest.approx(size) and c.unit == "N*m"]
    assert {(c.status, c.combination) for c in bending} == {(status, "ULS1")}
    (side,) = results.comparisons
    assert side.given["moment_major"] == (0, size)
    assert side.ours["moment_major"][1] == pytest.approx(1.1 * results.members[0].weight * 6 / 8, rel=0.01)
    assert any("B99" in c.message and c.status is Status.NOT_CHECKED for c in results.checks)
    assert any("DEAD" in sentence for sentence in results.basis)


MIDAS = "Elem,Load,Part,Axial (kN),Shear-z (kN),Moment-y (kN*m)\n"


def test_an_envelope_pairs_the_least_axial_force_with_the_greatest_moment(tmp_path):
    rows = "B1,ULS(max),,10,0,50\nB1,ULS(min),,-200,0,5\n".replace("B1", "main BEAM")
    done = run(beam(tmp_path, MIDAS + rows))
    forces = done.effects.demand(done.structure.members[0].segments, Level.FACTORED).forces
    assert (-200e3, 50e3) in {(f[0], f[4]) for f in forces[:, 0]}


def test_the_ends_of_a_beam_alone_prove_nothing(tmp_path):
    results = check(beam(tmp_path, MIDAS + "Main beam,ULS,I[1],0,9,0\nMain beam,ULS,J[2],0,-9,0\n"))
    assert results.verdicts()[results.members[0].global_id].status is Status.NOT_CHECKED


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (MIDAS.replace(" (kN)", "") + "Main beam,ULS,I,0,9,0\n", "no unit"),
        (MIDAS + "Main beam,ULS,I,0,,0\n", "force is blank"),
        (MIDAS + "Main beam,SLS,I,0,9,0\n", "no combination is called"),
        (MIDAS + "17,ULS,I,0,9,0\n", "no row names"),
    ],
)
def test_a_table_that_cannot_be_used_is_refused(tmp_path, table, message):
    with pytest.raises(InputError, match=message):
        check(beam(tmp_path, table))
