"""Real exports, against what the files state and against ifcopenshell's own meshing."""

from functools import cache

import ifcopenshell
import ifcopenshell.geom
import numpy as np
import pytest
from ifc.step_builder import MAPPINGS, kinds, volume

from ifccheck.ifc.read import read_model


@pytest.fixture(scope="module")
def real(corpus):
    return cache(lambda name: read_model(corpus / "ifc" / f"{name}.ifc", MAPPINGS))


@pytest.mark.parametrize("name", ["pgsuper-bridge-girders", "tekla-steel-bolted-roof"])
def test_concrete_volumes_match_those_stated(real, name):
    """Steel is left out, because Tekla's stated volumes do not follow the fillets that it draws."""
    concrete = [e for e in real(name).elements if e.stated_volume and e.material.kind == "concrete"]
    assert len(concrete) >= 5
    assert [volume(e.mesh) for e in concrete] == pytest.approx([e.stated_volume for e in concrete], rel=1e-4)


@pytest.mark.parametrize("name", ["tekla-bridge-concrete", "revit-steel-2x3", "pgsuper-bridge-girders"])
def test_solids_lie_where_the_kernel_puts_them(real, corpus, name):
    file, settings = ifcopenshell.open(corpus / "ifc" / f"{name}.ifc"), ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    for element in real(name).elements[::3]:
        shape = ifcopenshell.geom.create_shape(settings, file.by_id(element.step_id))
        theirs, ours = np.reshape(shape.geometry.verts, (-1, 3)), element.mesh.vertices
        assert np.r_[ours.min(0), ours.max(0)] == pytest.approx(
            np.r_[theirs.min(0), theirs.max(0)], abs=0.003
        )


def test_two_export_views_give_the_same_members(real):
    transfer = {element.global_id: element for element in real("revit-steel-design-transfer").elements}
    members = [element for element in real("revit-steel-reference-view").elements if element.named_section]
    assert len(members) == 47
    for member in members:
        twin = transfer[member.global_id]
        assert volume(member.mesh) == pytest.approx(volume(twin.mesh), rel=0.002)
        if member.prism:
            assert member.prism.outline.area == pytest.approx(member.named_section.area, rel=0.005)
        assert (member.material.fy, member.material.modulus) == (pytest.approx(275e6), twin.material.modulus)


def test_stirrups_that_the_kernel_cannot_mesh(real):
    bars = real("rc-beam-stirrups").bars
    assert [(len(group.paths), group.diameter, group.fy) for group in bars] == [(1, 0.012, None)] * 34
    assert np.ptp(bars[0].paths[0], axis=0) == pytest.approx([0.138, 0.012, 0.338], abs=0.001)


def test_bolt_groups_hold_as_many_bolts_as_they_state(real):
    model = real("tekla-steel-bolted-roof")
    stated = {e.global_id: e.properties.get("Tekla Bolt.Bolt count") for e in model.elements}
    assert len(model.bolts) == 107
    assert all(len(group.starts) == stated[group.global_id] and group.grade == "8.8" for group in model.bolts)


@pytest.mark.parametrize(
    ("name", "count"), [("kit-bridge-piles-bearings", 39), ("revit-dynamo-bridge-girders", 81)]
)
def test_relabelled_schemas_lose_no_solid(real, name, count):
    assert sum(element.mesh is not None for element in real(name).elements) == count
    assert "schema_relabelled" in kinds(real(name))
