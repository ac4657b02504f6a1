"""Small results and scenes made by hand, for testing the outputs without running a check."""

import io

import numpy as np
from PIL import Image

from ifccheck.model.diagrams import Diagram
from ifccheck.model.effects import MY, VZ, Placement
from ifccheck.model.notes import Need
from ifccheck.model.results import Check, MemberResult, Results, RuleInfo, SectionResult, Source, Status, Step
from ifccheck.model.scene import Scene
from ifccheck.text import Text

FLEXURE, SHEAR = "steel.flexure", "steel.shear"
RULES = (RuleInfo(FLEXURE, "Flexure", "Code 7.2", True), RuleInfo(SHEAR, "Shear", "Code 7.8", False))
GRADE = Need(
    "steel-grade", "steel grade", "elements", 'grade = "BJ 37"', "Name the material after its grade."
)
HOSTILE = '=1+1 <script>alert("x")</script> [bold]{0}\x1b[2J\x00 [ifccheck 9 x] 橋'


def gid(number):
    return f"0{number:021d}"


def member(number, role="stringer", *, name=None, tag=None, centre=None):
    return MemberResult(
        gid(number),
        name or f"S{number}",
        role,
        True,
        SectionResult(0.01, 2e-4, 1e-5, "H", "H 400x200"),
        {"MS": {"axial": (0.0, 0.0)}},
        "IfcBeam",
        f"T{number}" if tag is None else tag,
        "steel",
        "BJ 37",
        5.0,
        4e3,
        centre or (2.5, 2.0 * number, 0.0),
    )


def rated(number, ratio, rule=FLEXURE):
    steps = (Step("fy", 250e6, "Pa"), Step("Z", 1e-3, "m3"), Step("φMn", 225e3, "N*m", "0.9 fy Z"))
    return Check(
        gid(number),
        rule,
        Status.FAIL if ratio > 1 else Status.PASS,
        ratio * 225e3,
        225e3,
        ratio,
        "Strength I",
        unit="N*m",
        position=2.5,
        placement=Placement("middle axle at midspan"),
        steps=steps,
        assumptions=("The ends are pinned.",),
        remedy="Use a deeper section." if ratio > 1 else "",
    )


def unchecked(number, need=GRADE, rule=FLEXURE):
    reason = "It has no grade." if need else Text("b/t is {ratio}, past the range.", ratio=50 + number)
    return Check(gid(number), rule, Status.NOT_CHECKED, message=reason, need=need)


def results(*checks, members=None, name="bridge.ifc", project=None, **fields):
    if members is None:
        members = [member(number) for number in sorted({int(check.global_id) for check in checks})]
    source = Source(name, "IFC4", "Revit", project or "1" * 22, None)
    return Results(source, tuple(members), (), (), checks, rules=RULES, **fields)


def scene_of(checked):
    """Each member is a simply supported line along x under 8 kN/m."""
    count = len(checked.members)
    centres = np.array([item.centre for item in checked.members]).reshape(-1, 1, 3)
    ends = centres + np.array([[-2.5, 0, 0], [2.5, 0, 0]])
    along = np.linspace(0, 5, 11)
    forces = np.zeros((count, 11, 2, 6))
    forces[..., MY] = (4e3 * along * (5 - along))[:, None]
    forces[..., VZ] = (8e3 * (2.5 - along))[:, None]
    no_points, no_indices = np.zeros((0, 3)), np.zeros(0, dtype=np.int64)
    return Scene(
        global_ids=tuple(item.global_id for item in checked.members),
        vertices=no_points,
        faces=no_indices.reshape(0, 3),
        face_owners=no_indices,
        nodes=ends.reshape(-1, 3),
        joints=no_indices,
        segment_ends=ends,
        segment_nodes=np.arange(2 * count).reshape(-1, 2),
        segment_ups=np.tile([0.0, 0.0, 1.0], (count, 1)),
        segment_owners=np.arange(count),
        segment_released=np.zeros((count, 2), dtype=bool),
        link_points=no_points,
        link_nodes=no_indices.reshape(0, 2),
        support_points=no_points,
        support_nodes=no_indices,
        support_held=np.zeros((0, 6), dtype=bool),
        diagrams={"MS": Diagram(forces, np.zeros((count, 11, 3)), no_points, np.zeros((0, 4)))},
    )


def blank_pictures(scene, checked, shots):
    buffer = io.BytesIO()
    Image.new("RGB", (8, 5)).save(buffer, "PNG")
    return [buffer.getvalue()] * len(shots)
