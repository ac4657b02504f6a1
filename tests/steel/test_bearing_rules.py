"""One pad under reactions that the test states, taken through the real rules."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.spatial import ConvexHull
from steel.given_forces import near, steps

from ifccheck.checking.rule import Context
from ifccheck.geometry.box import Box
from ifccheck.model.effects import Reaction
from ifccheck.model.elements import Element, Mesh, Model
from ifccheck.model.frame import Frame, Support
from ifccheck.model.materials import Material, MaterialKind
from ifccheck.model.roles import Role
from ifccheck.model.structure import Bearing, Other, Structure
from ifccheck.project.schema import Project
from ifccheck_rules.bearings import PACK
from ifccheck_rules.bearings.settings import BearingSettings

TF = 9806.65
LAYERS = {"layers": 4, "layer_thickness": "21.59 mm"}


def checked(horizontal, vertical, movement=0.0, kind=MaterialKind.RUBBER, **data):
    corners = Box(np.zeros(3), np.eye(3), np.array([0.4064, 0.4572, 0.1])).corners
    material = Material("Pad", kind, 1e4, 1e6, 1e6)
    element = Element("B", 1, "IfcBearing", "B", material, Mesh(corners, ConvexHull(corners).simplices))
    frame = Frame(np.zeros((1, 3)), (), (), (Support("B", 0, np.zeros(3), np.eye(3), np.ones(6)),))
    others, bearings = (Other(element, Role.BEARING, material, ""),), (Bearing("B", None, 0, True, 0),)
    forces, movements = np.outer(horizontal, np.eye(6)[0]) * TF, np.outer(movement, np.eye(6)[1])
    forces[:, 2], names = np.multiply(vertical, TF), ("Given",) * len(forces)
    effects = SimpleNamespace(findings=(), reaction=lambda *_, **__: Reaction(forces, movements, names))
    project = Project(tables={"bearings": BearingSettings.model_validate({"data": [data]})})
    structure = Structure(frame, (), others, bearings=bearings)
    context = Context(Model("m.ifc", "IFC4", "", (element,)), structure, effects, project)
    return {check.rule.split(".")[1]: check for rule in PACK.rules for check in rule.run(context)}


def test_a_pad_cannot_carry_traction():
    found = checked(27, 40.927, **LAYERS)
    assert (found["compression"].ratio, found["compression"].status) == near((0.31328, "pass"))
    assert (steps(found["shape"])["S"], found["shape"].status) == near((4.9827, "pass"))
    assert (found["shear_strain"].ratio, found["shear_strain"].status) == near((4.1305, "fail"))
    assert (found["sliding"].demand, found["sliding"].status) == near((0.65971, "fail"))


@pytest.mark.parametrize(("restraint", "status"), [("28 tf", "pass"), ("26 tf", "fail")])
def test_a_restraint_must_carry_the_whole_force(restraint, status):
    found = checked(27, 40.927, restraint=restraint, **LAYERS)
    assert (found["sliding"].status, found["shear_strain"].status) == (status, status)


def test_a_movement_shears_the_rubber_unless_the_bearing_slides():
    found = checked(0, 10, 0.04, restraint="100 tf", **LAYERS)
    assert found["shear_strain"].demand == near(40 / 86.36)
    assert (steps(found["sliding"])["H"], found["sliding"].status) == near((59380, "fail"))
    assert checked(0, 10, 0.04, slides=True, **LAYERS)["sliding"].status == "pass"


def test_the_lightest_load_meets_the_greatest_movement_of_its_combination():
    sliding = checked([0, 0], [10, 40], [0.0, 0.04], **LAYERS)["sliding"]
    assert (steps(sliding)["H"], steps(sliding)["V"], sliding.status) == near((59380, 10 * TF, "fail"))


def test_a_bearing_that_lifts_fails():
    assert checked(0, -1, restraint="100 tf", **LAYERS)["sliding"].status == "fail"


def test_missing_data_is_asked_for():
    assert checked(1, 40)["shape"].need.cause == "bearing-layers"
    assert checked(1, 40, layers=9, layer_thickness="20 mm")["shape"].status == "not_checked"
    assert {check.need.cause for check in checked(1, 40, kind=MaterialKind.STEEL).values()} == {
        "bearing-rating"
    }


def test_any_other_bearing_is_checked_by_its_ratings():
    found = checked(5, 40, kind=MaterialKind.STEEL, rated_load="50 tf", restraint="4 tf")
    assert {name: check.ratio for name, check in found.items()} == near({"compression": 0.8, "sliding": 1.25})
