import math

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element
import ifcopenshell.validate
import numpy as np
import pytest

from ifccheck_samples import writer
from ifccheck_samples.writer import Bridge, Style

STYLES = [
    Style(),
    Style("IFC2X3", "mm", "brep", "tekla", rotation=33, offset=(700_000, 9_200_000, 12)),
    Style("IFC2X3", "ft", "outline", "revit"),
    Style("IFC2X3", "m", "profile", "plain"),
    Style("IFC4", "inch", "mapped", "revit", rotation=-120),
    Style("IFC4X3_ADD2", "m", "faceset", "plain", rotation=90),
]
# Each profile with its area by hand.
PROFILES = {
    "h": (writer.h_section(0.4, 0.4, 0.013, 0.021, 0.022), 218.7e-4),
    "channel": (writer.channel(0.2, 0.08, 0.008, 0.01), 30.4e-4),
    "angle": (writer.angle(0.15, 0.1, 0.01), 24e-4),
    "tee": (writer.tee(0.2, 0.15, 0.01, 0.02), 48e-4),
    "double": (writer.double_angle(0.1, 0.1, 0.01), 38e-4),
    "box": (writer.box(0.2, 0.1, 0.01), 56e-4),
    "pipe": (writer.pipe(0.2, 0.01), math.pi * 0.19 * 0.01),
    "rectangle": (writer.rectangle(0.6, 0.3), 0.18),
    "circle": (writer.circle(0.5), math.pi / 16),
    "outline": (writer.outline([(0, 0), (0, 0.6), (0.4, 0)]), 0.12),
}


def everything():
    bridge = Bridge()
    for mark, (profile, _) in PROFILES.items():
        bridge.member(mark, (1, 2, 3), (3, 5, 9), profile, "Baja ü", up=(0, 1, 0), setback=(0.5, 1.5))
    bridge.block("slab", (0, 0, 0), (4, 2, 0.25), properties={"Data": {"Cover": writer.length(0.04), "N": 2}})
    bridge.plate("plate", [(0, 0, 0), (1, 0, 0), (0, 0, 2)], 0.02)
    bridge.member("pile", (0, 0, 0), (0, 0, -5), writer.circle(0.3), ifc_class="IfcPile")
    bridge.bearing("pad", (0, 0, 0))
    bridge.bolts("bolts", [(0.1, -0.01, 0.1), (0.2, -0.01, 0.1)], (0, 0.02, 0), 0.02, "A325")
    bridge.bars("bars", [(0, 0, 0.1), (4, 0, 0.1)], 0.016, "BjTS 420", offsets=[(0, 0.1, 0), (0, 0.3, 0)])
    bridge.tendon("tendon", [(0, 1, 0.1), (2, 1, 0.05), (4, 1, 0.1)], 1e-3, force=1e6, anchor_set=0.006)
    return bridge


def measure(file, global_id):
    """Volume and centroid of the solid as IfcOpenShell meshes it."""
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("mesher-angular-deflection", 0.1)
    shape = ifcopenshell.geom.create_shape(settings, file.by_guid(global_id))
    points = np.reshape(shape.geometry.verts, (-1, 3))
    corners = (points - points[0])[np.reshape(shape.geometry.faces, (-1, 3))]
    volumes = np.linalg.det(corners) / 6
    return volumes.sum(), points[0] + volumes @ corners.sum(axis=1) / 4 / volumes.sum()


@pytest.mark.parametrize("style", STYLES, ids=lambda style: f"{style.schema}-{style.geometry}")
def test_every_style_is_valid_and_holds_the_same_solids(style, tmp_path):
    bridge = everything()
    file = ifcopenshell.open(bridge.write(tmp_path / "all.ifc", style))
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(file, log)
    assert log.statements == []

    middle = np.array([1, 2, 3]) + np.array([2, 3, 6]) * 3 / 7
    expected = {mark: (5 * area, middle) for mark, (_, area) in PROFILES.items()}
    expected |= {"slab": (2, (2, 1, 0.125)), "plate": (0.02, (1 / 3, 0, 2 / 3))}
    expected["bars"] = (8 * math.pi * 0.008**2, (2, 0.2, 0.1))
    for mark, (volume, centre) in expected.items():
        found, centroid = measure(file, bridge.global_id(mark))
        assert found == pytest.approx(volume, rel=0.003), mark
        assert centroid == pytest.approx(style.to_world(centre), abs=1e-4), mark


def test_lengths_in_properties_follow_the_unit(tmp_path):
    bridge = everything()
    file = ifcopenshell.open(bridge.write(tmp_path / "all.ifc", Style(unit="inch", exporter="tekla")))
    slab, bolts = (file.by_guid(bridge.global_id(mark)) for mark in ("slab", "bolts"))
    assert ifcopenshell.util.element.get_pset(slab, "Data", "Cover") == pytest.approx(40 / 25.4)
    assert bolts.NominalDiameter == pytest.approx(20 / 25.4)
    assert ifcopenshell.util.element.get_pset(bolts, "Tekla Bolt", "Bolt count") == 2


def test_the_same_bridge_gives_the_same_bytes(tmp_path):
    first, second = (everything().write(tmp_path / name).read_bytes() for name in ("a.ifc", "b.ifc"))
    assert first == second


def test_a_resized_member_keeps_its_identity_and_axis(tmp_path):
    bridge = everything()
    identity = bridge.global_id("angle")
    _, before = measure(ifcopenshell.open(bridge.write(tmp_path / "a.ifc")), identity)
    bridge.resize("angle", PROFILES["tee"][0])
    bridge.remove("h")
    volume, after = measure(ifcopenshell.open(bridge.write(tmp_path / "b.ifc")), identity)
    assert volume == pytest.approx(5 * 48e-4)
    assert after == pytest.approx(before, abs=1e-6)


def test_a_mark_cannot_be_used_twice():
    with pytest.raises(ValueError, match="already has"):
        everything().bearing("pad", (1, 0, 0))
