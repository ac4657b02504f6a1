from dataclasses import replace

import numpy as np
import pytest
from analysis.frames import EI, SECTION, STEEL, Builder, one_case

from ifccheck.analysis.placing import gravity
from ifccheck.analysis.run import analyse
from ifccheck.model.effects import MY
from ifccheck.model.frame import CONTINUOUS, PINNED
from ifccheck.model.roles import Role
from ifccheck.model.structure import Weight

AREA = SECTION.area / 20
SLIP = 1 / (STEEL.shear_modulus * AREA)


def test_a_weight_beside_a_pinned_joint_bears_on_its_bars():
    model = Builder()
    left, top, right = model.node(0, 0, 0), model.node(2, 0, 2), model.node(4, 0, 0)
    for pair in ((left, top), (top, right), (left, right)):
        model.bar(pair, hinged=True)
    for node, freedoms in ((left, "xyz"), (top, "y"), (right, "yz")):
        model.support(node, freedoms)
    weight = Weight("lamp", Role.EQUIPMENT, STEEL, top, np.array([2.4, 0, 2.0]), 1000.0)
    effects = analyse(model.structure, one_case(gravity(model.frame, (), [weight])))
    assert not effects.findings
    assert effects.diagrams["case"].reactions[:, 2] == pytest.approx([400, 0, 600])


def test_shear_adds_to_the_deflection_of_a_simple_beam():
    model = Builder()
    model.beam([4], weight=1e4, shear_area=AREA)
    diagram = analyse(model.structure, one_case(gravity(model.frame, [0], ()))).diagrams["case"]
    assert -diagram.displacements[..., 2].min() == pytest.approx(5e4 * 4**4 / (384 * EI) + 2e4 * SLIP)


@pytest.mark.parametrize("hinge", [None, 0, 1])
def test_shear_eases_a_propped_cantilever_however_its_pin_is_modelled(hinge):
    model = Builder()
    ends = [model.node(0, 0, 0), model.node(4, 0, 0)]
    model.bar(ends[::-1] if hinge == 0 else ends, weight=1e4, shear_area=AREA)
    releases = tuple(PINNED if end == hinge else CONTINUOUS for end in range(2))
    model.segments[0] = replace(model.segments[0], releases=releases)
    model.support(0, "xyzXYZ")
    model.support(1, "yz" if hinge is None else "yzYZ")
    diagram = analyse(model.structure, one_case(gravity(model.frame, [0], ()))).diagrams["case"]
    assert -diagram.forces[..., MY].min() == pytest.approx(2e4 / (1 + 3 * EI * SLIP / 16))
