"""Strain compatibility against an independent library, on seeded sections."""

import numpy as np
import pytest
import shapely
from concreteproperties import stress_strain_profile as profiles
from concreteproperties.concrete_section import ConcreteSection
from concreteproperties.material import Concrete, SteelBar
from concreteproperties.pre import add_bar
from sectionproperties.pre.geometry import Geometry
from shapely import affinity

from ifccheck.project.bars import Bars
from ifccheck_rules.concrete.interaction import biaxial
from ifccheck_rules.concrete.layout import bar_section


def outline_of(kind, b, h):
    whole = shapely.box(0, 0, b, h)
    shape = {
        "rectangle": whole,
        "wall": shapely.box(0, 0, 6 * b, 0.5),
        "circle": shapely.Point(0, 0).buffer(h / 2, quad_segs=6),
        "tee": whole | shapely.box(-b, h - 0.2, 2 * b, h),
        "ell": whole | shapely.box(0, h - 0.25, 2 * b, h),
        "hollow": whole.buffer(0.2, join_style="mitre") - whole,
    }[kind]
    return affinity.translate(shape, -shape.centroid.x, -shape.centroid.y)


def oracle(section, fc, fy):
    """In N and mm."""
    beta1 = np.clip(0.85 - 0.05 * (fc - 30) / 7, 0.65, 0.85)
    block = profiles.RectangularStressBlock(fc, 0.85, beta1, 0.003)
    concrete = Concrete("concrete", 2.4e-6, profiles.ConcreteLinear(3e4), "grey", block, 3.0)
    steel = SteelBar("steel", 7.85e-6, profiles.SteelElasticPlastic(fy, 2e5, 10.0), "black")
    geometry = Geometry(affinity.scale(section.outline, 1e3, 1e3, origin=(0, 0)), concrete)
    for (y, z), area in zip(section.centres * 1e3, section.areas * 1e6, strict=True):
        geometry = add_bar(geometry, area, steel, y, z)
    return ConcreteSection(geometry, moment_centroid=(0, 0))


@pytest.mark.parametrize(
    ("seed", "kind"), list(enumerate(["rectangle", "wall", "circle", "tee", "ell", "hollow"]))
)
def test_biaxial_strength_agrees_within_one_percent(seed, kind):
    random = np.random.default_rng(seed)
    fc, fy = random.uniform(20, 60), random.uniform(240, 500)
    outline = outline_of(kind, random.uniform(0.4, 0.8), random.uniform(0.7, 1.5))
    is_beam = kind in ("rectangle", "tee", "ell")
    bars = Bars(top="3D22", bottom="4D32") if is_beam else Bars(main="8D36")
    section = bar_section(outline, fc * 1e6, bars, 0.05, fy * 1e6)
    theirs = oracle(section, fc, fy)
    for share in (-0.01, 0.0, 0.15, 0.5):
        axial = share * section.squash_load * (0.1 if share < 0 else 1)
        result = theirs.ultimate_bending_capacity(theta=random.uniform(-np.pi, np.pi), n=axial)
        moments = np.array([[result.m_y, result.m_x]]) / 1e3
        ours = biaxial(section, np.array([axial]), moments)
        assert ours.moment[0] == pytest.approx(ours.demand[0], rel=0.01)
