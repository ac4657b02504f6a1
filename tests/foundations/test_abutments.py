"""Abutments and footings, from their IFC files."""

from dataclasses import replace
from math import radians, tan

import numpy as np
import pytest
from foundations.bridges import BOREHOLE, TF, check, pier, span, step, uniform

from ifccheck_rules.foundations.abutments import abutments_of
from ifccheck_rules.foundations.cuts import base_cuts, stem_cuts
from ifccheck_rules.foundations.earth_loads import Earth, pushes
from ifccheck_rules.foundations.settings import Settings
from ifccheck_rules.foundations.stability import Footing, check_eccentricity, check_overturning
from ifccheck_rules.foundations.working import Sets
from ifccheck_samples.writer import Bridge

RULES = ("overturning", "sliding", "eccentricity", "base_pressure")
WEIGHTS = '[[elements]]\nname = "Abutment*"\nunit_weight = "2.4 tf/m3"\n'
FILL = """
[[abutments]]
name = "Abutment*"
fill_weight = "1.8 tf/m3"
fill_angle = "34 deg"
front_level = "1.4 m"
"""
GROUND = (
    '[[footings]]\nallowable_pressure = "30 tf/m2"\nfriction_angle = "34 deg"\nadhesion = "0.204 tf/m2"\n'
)
DEAD = '[[elements]]\nname = "Girder"\nunit_weight = "5.0857 tf/m3"\n'  # 20.18 tf on each abutment
SOIL, CONCRETE, EARTH, SURCHARGE = 93.798, 174.46, 92.882, 14.29


def near(value, rel=0.005):
    return pytest.approx(value, rel=rel)


@pytest.fixture(scope="module")
def worked(tmp_path_factory):
    return check(tmp_path_factory.mktemp("worked"), span(), WEIGHTS + FILL + GROUND + DEAD)


@pytest.fixture(scope="module")
def shaken(tmp_path_factory):
    project = WEIGHTS + FILL + GROUND + DEAD + "[seismic]\nkh = 0.14\n"
    return check(tmp_path_factory.mktemp("shaken"), span(), project)


def walls(checked):
    return sorted(
        abutments_of(checked.context.structure, checked.context.project), key=lambda w: w.body.centre[0]
    )


def test_weights_come_from_the_solids(worked):
    for wall, side in zip(walls(worked), (-1, 1), strict=True):
        assert wall.axes[0] == pytest.approx((side, 0, 0))
        concrete, soils = wall.lump("concrete"), [wall.lump("fill"), wall.lump("front")]
        assert (2.4 * concrete.size, *(concrete.point + 2 * np.eye(3)[0])[::2]) == near(
            (CONCRETE, 2.1144, 3.0317)
        )
        volume = sum(soil.size for soil in soils)
        x, _, z = sum(soil.size * soil.point for soil in soils) / volume
        assert (1.8 * volume, x + 2, z) == near((SOIL, 3.2313, 4.0243))


def test_earth_forces_and_their_moments(worked):
    found = [
        (p.kind, -p.force[0] / TF, -p.force[0] * p.point[2] / TF) for p in pushes(walls(worked)[0], 0.14, 0)
    ]
    assert [kind for kind, *_ in found[:3]] == [Earth.PRESSURE, Earth.SURCHARGE, Earth.EARTHQUAKE]
    assert np.array([row[1:] for row in found[:3]]) == near(
        np.array([(EARTH, 241.49), (SURCHARGE, 55.729), (27.679, 129.54)])
    )


def test_stability_agrees_with_statics(worked):
    load, resisting, overturning = 20.18 + CONCRETE + SOIL, 20.18 * 2 + 368.87 + 303.09, 241.49 + 55.729
    tipping, sliding, eccentric, pressure = (worked.worst(f"abutment.{rule}", "Abutment B") for rule in RULES)
    assert (step(tipping, "Mr") / TF, step(tipping, "Mo") / TF) == near((resisting, overturning))
    assert step(sliding, "H") / TF == near(EARTH + SURCHARGE)
    assert sliding.capacity / TF == near(load * tan(radians(34)) + 0.204 * 24)
    e = 2 - (resisting - overturning) / load
    assert (eccentric.demand, eccentric.capacity) == near((e, 4 / 6))
    assert pressure.demand / TF == near(load / 24 * (1 + 6 * e / 4), rel=0.01)
    assert {worked.statuses(f"abutment.{rule}").pop() for rule in RULES} == {"pass"}


def test_the_fixed_abutment_takes_the_inertia_of_the_whole_deck(shaken):
    """Its own share is 40.381 tf with 146.1 tf·m, of which the soil over the toe would give 0.5 tf."""
    toe = 0.14 * 1.8 * 1.8
    fixed, free = (shaken.worst("abutment.overturning", f"Abutment {name}") for name in "AB")
    still = 241.49 + 55.729 + 129.54 + 146.1 - toe * 1.27
    assert "earthquake" in fixed.combination
    assert step(fixed, "SF,min") == 1.1
    assert step(fixed, "Mo") / TF == near(still + 0.14 * 20.18 * 6.8, rel=0.01)
    assert step(free, "Mo") / TF == near(still - 0.14 * 20.18 * 6.8, rel=0.01)
    push = EARTH + SURCHARGE + 27.679 + 40.381 - toe + 0.14 * 20.18
    assert step(shaken.worst("abutment.sliding", "Abutment A"), "H") / TF == near(push)


@pytest.mark.parametrize(
    ("traction", "required", "moment", "factor", "status"),
    [(146.1 / 6.8, 2.5, 443.32, 1.8504, "fail"), (13.5 * 6.73 / 6.8, 2.0, 388.08, 2.1138, "pass")],
)
def test_overturning_under_a_train(worked, traction, required, moment, factor, status):
    wall, project = walls(worked)[1], worked.context.project
    project = replace(project, tables={**project.tables, "foundations": Settings(overturning=required)})
    about_centre = 241.49 + 55.729 + traction * 6.8 - CONCRETE * 0.1144 - SOIL * 1.2313
    forces = TF * np.array([[EARTH + SURCHARGE + traction, 0, 342.44, 0, about_centre, 0]])
    footing = Footing(
        wall.body, wall, replace(worked.context, project=project), Sets(forces, ("train",), np.array([False]))
    )
    found = check_overturning(footing, "")
    assert (step(found, "Mr") / TF, step(found, "Mo") / TF, step(found, "SF")) == near(
        (820.33, moment, factor)
    )
    assert found.status == status
    eccentric = check_eccentricity(footing, "")
    assert (eccentric.demand, eccentric.status) == (near(2 - (820.33 - moment) / 342.44), "fail")


def test_every_rule_fails_under_wet_fill(tmp_path):
    checked = check(tmp_path, span(), GROUND + '[[abutments]]\nwater_level = "5 m"\n')
    assert [checked.statuses(f"abutment.{rule}") for rule in RULES] == [{"fail"}] * 4
    water = 9.81e3 * 5**2 / 2 * 6 * (1 - 1 / 3)
    thrust = 18e3 / 3 * 6 * (7.8**2 / 2 + 0.6 * 7.8)
    assert step(checked.worst("abutment.sliding"), "H") == near(thrust + water)


def test_the_ground_is_never_guessed(tmp_path):
    checked = check(tmp_path, span())
    for rule in ("sliding", "base_pressure"):
        assert checked.statuses(f"abutment.{rule}") == {"not_checked"}
        assert checked.worst(f"abutment.{rule}").need.table == "footings"
    assert any("granular" in note for note in checked.worst("abutment.overturning").assumptions)


def test_a_lone_wall_is_asked_which_side_its_fill_is_on(tmp_path):
    bridge = pier(None)
    bridge.block(
        "wall", (20, 0, 0), (21.5, 10, 4), "Concrete K-300", name="Retaining wall", ifc_class="IfcWall"
    )
    checked = check(tmp_path, bridge, GROUND)
    assert checked.worst("abutment.overturning", "wall").need.cause == "fill-side"
    checked = check(tmp_path, bridge, GROUND + '[[abutments]]\nname = "Retaining*"\nfill_side = "-x"\n')
    tipping = checked.worst("abutment.overturning", "wall")
    assert step(tipping, "Mr") == near(25e3 * 60 * 0.75)
    assert step(tipping, "Mo") == near(6e3 * 10 * (4**3 / 6 + 0.6 * 4**2 / 2))


def test_a_footing_carries_its_column_and_the_soil_over_it(tmp_path):
    checked = check(tmp_path, pier(None), GROUND + BOREHOLE.replace("0 m", "2.2 m"), uniform("sand", 30))
    load = 25e3 * (4.4**2 * 1.2 + 1.2**2 * 5.8) + 18e3 * 4.4**2
    assert checked.worst("abutment.base_pressure").demand == near(load / 4.4**2)


def test_fill_that_cannot_stand_in_the_earthquake_gives_no_pass(tmp_path):
    results = check(tmp_path, span(), GROUND + "[seismic]\nkh = 0.7\n").run.results
    assert {c.status for c in results.checks if c.rule == "earth.seismic"} == {"not_checked"}


def test_stem_forces(worked):
    foot = stem_cuts(walls(worked)[1], worked.context)[0]
    ka, height = 0.28271 * 1.8 * TF, 6.4
    assert (foot.point[2], foot.thickness) == near((1.4, 1.0), rel=0.01)
    assert foot.shear.max() == near(1.25 * ka * (height**2 / 2 + 0.6 * height))
    # The stem's own weight lies behind its middle, by 0.8 m for the part that juts out.
    jutting = 2.4 * TF * (0.18 * 0.767 + 0.76 * 0.9 + 0.55 * 0.8 + 0.225 * 0.55)
    assert foot.moment.max() == near(1.25 * ka * (height**3 / 6 + 0.3 * height**2) - 0.75 * jutting, rel=0.01)


def test_the_toe_sags_and_the_heel_hogs(worked):
    toe, heel = base_cuts(walls(worked)[1], worked.context)
    assert (toe.part, heel.part, toe.thickness) == ("toe", "heel", near(1.4))
    assert toe.moment.min() > 0 > heel.moment.min()


BARE = '[[abutments]]\nfill_level = "0.01 m"\nsurcharge_height = "0 m"\n'
TOE_WEIGHT, TOE_ARM = 2.4 * TF * 1.8, 0.708


def test_toe_forces_on_soil_follow_from_the_weights(tmp_path):
    checked = check(tmp_path, span(), WEIGHTS + DEAD + BARE)
    toe = base_cuts(walls(checked)[0], checked.context)[0]
    load, moment = (CONCRETE + 20.18) * TF, CONCRETE * 0.1144 * TF
    edge, root = load / 24 - moment / 16, load / 24 - moment / 64
    assert toe.shear.max() == near(1.3 * 1.5 * (edge + root) / 2 - 0.75 * TOE_WEIGHT, rel=0.02)
    bending = 1.5**2 * (2 * edge + root) / 6
    assert toe.moment.max() == near(1.3 * bending - 0.75 * TOE_WEIGHT * TOE_ARM, rel=0.02)


def test_toe_forces_on_piles_follow_from_the_weights(tmp_path):
    """The piles stand evenly about the resultant, 2.1025 m from the toe, so each takes a sixth."""
    bridge = span("spun", grid=((1.0, 3.205), (-2, 0, 2)))
    checked = check(tmp_path, bridge, WEIGHTS + DEAD + BARE + BOREHOLE, uniform("sand", 30))
    toe = base_cuts(walls(checked)[0], checked.context)[0]
    row = 1.3 * (CONCRETE + 20.18) * TF / 2 / 6
    assert toe.shear.max() == near(row - 0.75 * TOE_WEIGHT)
    assert toe.moment.max() == near(0.5 * row - 0.75 * TOE_WEIGHT * TOE_ARM, rel=0.02)


def test_a_hazard_shakes_the_wall_once_and_its_fill_with_half_the_ground_acceleration(tmp_path):
    hazard = '[seismic]\npga = 0.3\nss = 0.6\ns1 = 0.3\nsite_class = "SB"\n'
    checked = check(tmp_path, span(), GROUND + hazard)
    basis = " ".join(checked.run.results.basis)
    assert "kh = 0.150" in basis
    assert "Abutment earthquake" not in basis
    assert checked.worst("abutment.sliding", "Abutment A").combination == "Extreme I, unfactored"


def test_an_abutment_in_several_elements_is_one_body(tmp_path):
    bridge = Bridge()
    for x, side in ((0, -1), (12, 1)):
        bridge.block(f"base{x}", (x - 2, -3, 0), (x + 2, 3, 1), "Concrete K-300", ifc_class="IfcFooting")
        bridge.block(f"stem{x}", (x - 0.5, -3, 1), (x + 0.5, 3, 5), "Concrete K-300", ifc_class="IfcWall")
        for y in (-1.5, 1.5):
            bridge.bearing(f"B{x}{y}", (x - 0.1 * side, y, 5.05))
    for y in (-1.5, 1.5):
        bridge.block(
            f"G{y}", (-0.1, y - 0.2, 5.05), (12.1, y + 0.2, 5.85), "Concrete K-300", ifc_class="IfcBeam"
        )
    checked = check(tmp_path, bridge, '[[abutments]]\nfill_level = "5 m"\n')
    assert [wall.lump("fill").size for wall in walls(checked)] == near([1.5 * 4 * 6] * 2)
    assert len(checked.all("abutment.overturning", "base")) == 2
