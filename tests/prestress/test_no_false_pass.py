"""Missing data, cases outside the rules, and slips in the project file."""

import tomllib

import numpy as np
import pytest
from prestress.beams import GUIDEWAY, NO_TRAFFIC, checks_of, guideway_spans, run, supports
from pydantic import ValidationError
from report.translations import untranslated

import ifccheck_rules.prestress as pack
from ifccheck.errors import InputError
from ifccheck.model.results import Status
from ifccheck.project.starter import starter_text
from ifccheck.text import load_catalogue
from ifccheck_rules.prestress.settings import Settings
from ifccheck_samples.monorail import BEAM, CONCRETE, STRAND
from ifccheck_samples.writer import Bridge, Measure, rectangle

BARE = NO_TRAFFIC + supports("Beam 0")
SIMPLE = NO_TRAFFIC + GUIDEWAY + supports("Beam 0")
DRAWN = '[[prestress.tendons]]\nname = "Beam*"\narea = "1000 mm2"\nforce = "1200 kN"\nfpu = "1860 MPa"\n'
DRAPED = 'heights = ["900 mm", "300 mm", "900 mm"]\n'


def with_tendon(levels, **data):
    bridge = guideway_spans(tendons=False)
    path = np.column_stack([np.linspace(0, 20, len(levels)), np.zeros(len(levels)), levels])
    bridge.tendon("T", path, 1e-3, STRAND, **data)
    return bridge


@pytest.mark.parametrize(
    ("bridge", "project", "words"),
    [
        (guideway_spans(), BARE, "at stressing is not given"),
        (with_tendon([5, 4.5, 5]), SIMPLE, "lack force"),
        (with_tendon([4.5, 4.5], force=1e6), SIMPLE, "pretensioned or post-tensioned"),
        (with_tendon([5, 3.5, 5], force=1e6), SIMPLE, "outside its concrete"),
        (with_tendon([5, 4.3, 5.7, 4.3, 5.7, 4.3, 5], force=1e6), SIMPLE, "jacked ends"),
        (with_tendon([5, 4.5, 5], force=1e6, friction=20), SIMPLE, "friction cannot be used"),
    ],
)
def test_what_is_unknown_stops_every_rule(tmp_path, bridge, project, words):
    checks = checks_of(run(bridge, project, tmp_path), "Beam 0")
    assert {check.status for check in checks.values()} == {Status.NOT_CHECKED}
    assert words in checks["flexure"].message


def test_the_starter_file_asks_for_tendons_in_a_form_that_loads(tmp_path):
    bridge = Bridge("girder")
    bridge.member("B", (0, 0, 5), (20, 0, 5), BEAM, CONCRETE, name="Beam 0 PCI")
    project = BARE.replace("Beam 0", "Beam*")
    for table in ("prestress.tendons", "prestress.beams"):
        starter = starter_text(run(bridge, project, tmp_path).results)
        block = starter[starter.index(f"# [[{table}]]") :].split("\n\n")[0]
        project += "\n".join(line.removeprefix("# ") for line in block.splitlines()) + "\n"
    checks = checks_of(run(bridge, project, tmp_path), "Beam 0 PCI")
    assert checks["stress_service"].status is Status.PASS
    asked = {rule: check.need.cause for rule, check in checks.items() if check.status is Status.NOT_CHECKED}
    assert asked == {
        "shear": "concrete-beam-bars",
        "anchorage_bearing": "prestress-plates",
        "anchorage_bursting": "prestress-plates",
    }


def test_the_model_can_carry_the_data(tmp_path):
    bridge = with_tendon([5, 4.5, 5], force=1e6, properties={"Data": {"PrestressMethod": "Unbonded"}})
    bridge.remove("B0")
    release = {"Precast": {"ReleaseStrength": Measure("IfcPressureMeasure", 30e6)}}
    bridge.member("B0", (0, 0, 5), (20, 0, 5), BEAM, CONCRETE, name="Beam 0", properties=release)
    finished = run(bridge, BARE, tmp_path)
    assert checks_of(finished, "Beam 0")["stress_transfer"].capacity == pytest.approx(0.25 * 30**0.5 * 1e6)
    assert any("unbonded" in omission for omission in finished.results.omissions)


def test_a_pier_waits_for_the_prestress_of_the_beam_that_it_restrains(tmp_path):
    bridge = Bridge("frame")
    bridge.member("B", (0, 0, 6.9), (40, 0, 6.9), BEAM, CONCRETE, name="Post-tensioned beam")
    for x in (0.5, 20, 39.5):
        bridge.member(f"C{x}", (x, 0, 0), (x, 0, 6), rectangle(0.8, 0.8), CONCRETE, name=f"Column {x}")
    waiting = checks_of(run(bridge, NO_TRAFFIC, tmp_path), "Column 0.5")
    assert waiting["secondary_moment"].status is Status.NOT_CHECKED

    tendon = DRAWN.replace("Beam*", "Post*") + 'heights = "900 mm"\nmethod = "bonded"\njacked = "both"\n'
    finished = run(bridge, NO_TRAFFIC + GUIDEWAY.replace("Beam*", "Post*") + tendon, tmp_path)
    assert not checks_of(finished, "Column 0.5")
    # A tendon on the centroid only shortens the beam, which bends the outer columns and not the middle one.
    sway = {m.name.split(":")[0]: m.forces["PR"] for m in finished.results.members}
    bent = {name: np.abs([f["moment_major"], f["moment_minor"]]).max() for name, f in sway.items()}
    shortening, rigidity = 1e6 * 19.5 / (1.3896 * 33.2e9), 33.2e9 * 0.8**4 / 12
    assert 3 < bent["Column 0.5"] / (rigidity * shortening / 6**2) < 6
    assert bent["Column 20"] < 0.01 * bent["Column 0.5"]


def test_plates_that_overlap_fail(tmp_path):
    project = SIMPLE + '[[prestress.tendons]]\nplate = "360 mm"\n'
    check = checks_of(run(guideway_spans(), project, tmp_path), "Beam 0")["anchorage_bearing"]
    assert (check.status, check.capacity) == (Status.FAIL, pytest.approx(0.34))


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ('heights = "2 m"', "these heights leave"),
        (DRAPED + 'at = ["0 m", "10 m", "25 m"]', "is 20.00 m long"),
        (DRAPED + "continuous = true", "not joined to another"),
    ],
)
def test_a_tendon_that_does_not_fit_is_refused(tmp_path, entry, words):
    with pytest.raises(InputError, match=f"model.toml.*{words}"):
        run(guideway_spans(tendons=False), BARE + DRAWN + entry, tmp_path)


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ('name = "a"\nheights = ["1 m", "1 m", "1 m", "1 m"]', "parabolas need"),
        ('name = "a"\nheights = "1 m"\nat = ["5 m", "2 m"]', "must rise"),
        ('heights = "1 m"', "which beams"),
        ("count = 3", "Add its heights"),
        ('area = "1680 m2"', "Check the unit"),
    ],
)
def test_slips_in_a_tendon_are_named(entry, words):
    with pytest.raises(ValidationError, match=words):
        Settings.model_validate(tomllib.loads(f"[[tendons]]\n{entry}"))


def test_every_text_is_in_indonesian():
    assert untranslated(load_catalogue("id"), *pack.__path__) == []
