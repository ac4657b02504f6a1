"""Welded girders with unequal flanges, against AISC 360-10 F4 and F5 worked out in N and mm."""

import math

import pytest
from shapely import affinity, box
from steel.given_forces import checked, near

from ifccheck.geometry.recognise import measure_section
from ifccheck_rules.steel.profile import profile_of

FY, E = 345, 200e3


def girder(top, web, bottom):
    """Each plate as (width, height) in mm."""
    outline, level = box(0, 0, 0, 0), 0
    for width, height in (bottom, web, top):
        outline, level = outline | box(-width / 2, level, width / 2, level + height), level + height
    return measure_section(affinity.scale(outline, 1e-3, 1e-3, origin=(0, 0))).section


def by_hand(top, web, bottom):
    """The moduli to the top and to the bottom, and hc, with the top in compression."""
    levels = bottom[1] + web[1] + top[1] / 2, bottom[1] + web[1] / 2, bottom[1] / 2
    plates = list(zip((top, web, bottom), levels, strict=True))
    centre = sum(b * t * z for (b, t), z in plates) / sum(b * t for (b, t), _ in plates)
    inertia = sum(b * t**3 / 12 + b * t * (z - centre) ** 2 for (b, t), z in plates)
    reach = bottom[1] + web[1] + top[1] - centre
    return inertia / reach, inertia / centre, 2 * (reach - top[1])


def moments(plates, length, moment=100):
    found = checked(girder(*plates), FY, standard="SNI 1729", length=length, my=moment, moving=True)
    return found["flexure"], found["ltb"]


def test_a_slender_web_sheds_stress():
    plates = (350, 25), (10, 1500), (500, 35)
    top, _, hc = by_hand(*plates)
    aw = hc * 10 / (350 * 25)
    rpg = 1 - aw / (1200 + 300 * aw) * (hc / 10 - 5.7 * math.sqrt(E / FY))
    rt = 350 / math.sqrt(12 * (1 + aw / 6))
    flexure, ltb = moments(plates, 12)
    assert flexure.capacity * 1e3 == near(0.9 * rpg * FY * top)
    assert ltb.capacity * 1e3 == near(0.9 * rpg * top * math.pi**2 * E / (12000 / rt) ** 2)


def test_hogging_yields_the_small_flange_in_tension():
    plates = (400, 25), (10, 1300), (450, 28)
    _, small, hc = by_hand(*plates[::-1])
    plastic = 12600 * 534 + 10 * 520**2 / 2 + 10 * 780**2 / 2 + 10000 * 792.5  # hp is 1040 mm
    compact = hc / 1040 * math.sqrt(E / FY) / (0.54 * plastic / small - 0.09) ** 2
    rpt = plastic / small - (plastic / small - 1) * (hc / 10 - compact) / (5.7 * math.sqrt(E / FY) - compact)
    assert moments(plates, 1, -100)[0].capacity * 1e3 == near(0.9 * rpt * FY * small)


def test_a_compact_girder_reaches_its_plastic_moment():
    """Half of the 26000 mm2 lies in the top flange and 350 mm of web."""
    plates = (300, 20), (20, 600), (400, 20)
    plastic = 6000 * 360 + 20 * 350**2 / 2 + 20 * 250**2 / 2 + 8000 * 260
    flexure, ltb = moments(plates, 1)
    assert (flexure.capacity * 1e3, ltb.capacity * 1e3) == near((0.9 * FY * plastic,) * 2)


def test_elastic_tipping_lies_below_the_exact_solution():
    """Kitipornchai and Trahair's monosymmetric beam, with the smaller flange compressed."""
    plates, length = ((300, 20), (12, 800), (400, 20)), 20000
    small, large = 20 * 300**3 / 12, 20 * 400**3 / 12
    iz, torsion = small + large, girder(*plates).torsion * 1e12
    beta, warping = 0.9 * 820 * (2 * small / iz - 1), 820**2 * small * large / iz
    euler = math.pi**2 * E * iz / length**2
    exact = euler * (beta / 2 + math.sqrt(beta**2 / 4 + warping / iz + 77.2e3 * torsion / euler))
    top, _, hc = by_hand(*plates)
    squared = length**2 * 12 * (1 + hc * 12 / 6000 / 6) / 300**2
    by_f4 = top * math.pi**2 * E / squared * math.sqrt(1 + 0.078 * torsion / (top * 820) * squared)
    found = moments(plates, 20)[1].capacity * 1e3 / 0.9
    assert found == near(by_f4)
    assert found < exact
    assert profile_of(girder(*plates)).warping * 1e18 == near(warping)


def test_a_tee_with_a_token_flange_is_outside_the_formulas():
    assert moments(((150, 12), (12, 800), (600, 30)), 3)[0].status == "not_checked"


@pytest.mark.parametrize("standard", ["T-03", "SNI 1729", "PPBBI"])
def test_every_member_rule_covers_it(standard):
    section, forces = girder((350, 25), (12, 1200), (500, 35)), {"vy": 5, "vz": 50, "t": 0.1, "mz": 5}
    found = checked(section, 240, standard=standard, length=4, n=[[-100], [100]], my=500, **forces)
    assert {check.status for check in found.values()} == {"pass"}
