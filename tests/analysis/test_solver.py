from dataclasses import replace

import numpy as np
import pytest
from analysis.frames import EI, HINGES, SECTION, STEEL, Builder, one_case, rectangle
from Pynite import FEModel3D
from scipy.spatial.transform import Rotation

from ifccheck.analysis.loads import POINT, Loading, Loads, SegmentLoads
from ifccheck.analysis.placing import standing
from ifccheck.analysis.run import analyse
from ifccheck.model.arrays import UP
from ifccheck.model.effects import MY, VZ, Level, N, T
from ifccheck.model.frame import CONTINUOUS, PINNED

W = 10e3


def run(model, nodal=(), loaded=()):
    nodal = [(node, np.array(vector, float)) for node, vector in nodal]
    return analyse(
        model.structure, one_case(standing(model.frame, nodal, [(i, -W * UP, -W * UP) for i in loaded]))
    )


def random_frame(seed):
    """A rigid tree, so that it stands, with extra members that have releases of every kind."""
    rng, model = np.random.default_rng(seed), Builder()
    for point in rng.uniform(-6, 6, (9, 3)):
        model.node(*point)
    pairs = [(int(rng.integers(node)), node) for node in range(1, 9)]
    extra = [(a, b) for a in range(9) for b in range(a + 1, 9) if (a, b) not in pairs]
    for pair in pairs:
        model.segment(*pair, section=rectangle(*rng.uniform(0.1, 0.5, 2)), up=rng.normal(size=3))
    for index in rng.permutation(len(extra))[:10]:
        released = rng.random((2, 6)) < 0.35
        released[1, :4] &= ~released[0, :4]
        released[:, 1:3] &= ~released[:, [5, 4]].all(axis=0)
        model.segment(*extra[index], up=rng.normal(size=3), releases=tuple(map(tuple, released)))
    model.support(0, "xyzXYZ")
    model.support(4, "xz")
    model.support(7, [2e7, 0, 5e6, 0, 3e6, 0])
    nodal = [(node, rng.normal(size=6) * 1e4) for node in range(1, 9)]
    spread = [(i, *rng.normal(size=(2, 3)) * 3e3) for i in range(len(model.segments))]
    points = [
        (i, rng.uniform(0.1, 0.9) * s.length, rng.normal(size=6) * 1e4) for i, s in enumerate(model.segments)
    ]
    return model, nodal, spread, points


def in_pynite(model, nodal, spread, points):
    other = FEModel3D()
    other.add_material("steel", STEEL.modulus, STEEL.shear_modulus, 0.25, 0)
    for index, point in enumerate(model.points):
        other.add_node(f"n{index}", *point)
    for index, s in enumerate(model.segments):
        name = f"m{index}"
        other.add_section(name, s.section.area, s.section.iy, s.section.iz, s.section.torsion)
        other.add_member(name, *(f"n{node}" for node in s.nodes), "steel", name)
        _, y, z = other.members[name].T()[:3, :3]
        other.members[name].rotation = np.degrees(np.arctan2(-s.up @ y, s.up @ z))
        assert other.members[name].T()[2, :3] == pytest.approx(s.up)
        other.def_releases(name, *map(bool, (*s.releases[0], *s.releases[1])))
    for support in model.supports:
        other.def_support(f"n{support.node}", *map(bool, np.isinf(support.stiffness)))
        for freedom, k in zip(("DX", "DY", "DZ", "RX", "RY", "RZ"), support.stiffness, strict=True):
            if 0 < k < np.inf:
                other.def_support_spring(f"n{support.node}", freedom, k)
    names = ("FX", "FY", "FZ", "MX", "MY", "MZ")
    for axis, name in enumerate(names):
        for node, vector in nodal:
            other.add_node_load(f"n{node}", name, vector[axis])
        for index, at, vector in points:
            other.add_member_pt_load(f"m{index}", name, vector[axis], at)
        for index, start, end in spread if axis < 3 else ():
            other.add_member_dist_load(f"m{index}", name, start[axis], end[axis])
    other.analyze_linear(check_stability=False)
    return other


@pytest.mark.parametrize("seed", range(6))
def test_random_frames_agree_with_pynite(seed):
    model, nodal, spread, points = random_frame(seed)
    segments, at, vectors = map(np.array, zip(*points, strict=True))
    first = standing(model.frame, nodal, spread)
    second = Loads(
        first.nodal * 0, SegmentLoads(segments * 0, segments, at, np.full(len(at), POINT), vectors)
    )
    effects = analyse(model.structure, one_case(Loads.stacked([first, second]).total()))
    other, ours = in_pynite(model, nodal, spread, points), effects.diagrams["case"]
    assert effects.equilibrium_error < 1e-9

    ends = np.array([other.members[f"m{i}"].f().reshape(2, 6) for i in range(len(model.segments))])
    expected = ends * np.array([[-1], [1]]) * [1, -1, -1, 1, -1, 1]
    assert ours.forces[:, [0, -1], 0] == pytest.approx(expected, abs=1e-6 * np.abs(expected).max())
    reactions = [
        [getattr(other.nodes[f"n{s.node}"], f"RxnF{a}")["Combo 1"] for a in "XYZ"] for s in model.supports
    ]
    assert ours.reactions == pytest.approx(np.array(reactions), abs=1e-6 * np.abs(reactions).max())
    for index, segment in enumerate(model.segments[:8]):
        member = other.members[f"m{index}"]
        local = [member.deflection(name, segment.length * 3 / 8) for name in ("dx", "dy", "dz")]
        assert ours.displacements[index, 12] == pytest.approx(
            local @ member.T()[:3, :3], abs=1e-6 * np.abs(ours.displacements).max()
        )


def warren():
    model = Builder()
    places = {
        "A": (0, 0),
        "C": (4, 0),
        "D": (8, 0),
        "B": (12, 0),
        "E": (2, 5.85),
        "F": (6, 5.85),
        "G": (10, 5.85),
    }
    nodes = {name: model.node(x, 0, z) for name, (x, z) in places.items()}
    for name in ["AC", "CD", "DB", "EF", "FG", "AE", "EC", "CF", "FD", "DG", "GB"]:
        model.segment(nodes[name[0]], nodes[name[1]], name, releases=HINGES)
    for name, node in nodes.items():
        model.support(node, {"A": "xyz", "B": "yz"}.get(name, "y"))
    return model, [
        (nodes[name], [0, 0, -load, 0, 0, 0]) for name, load in zip("ACDB", (9, 18, 18, 9), strict=True)
    ]


def test_pin_jointed_warren_truss():
    effects = run(*warren())
    expected = [6.1538, 12.308, 6.1538, -12.308, -12.308, -19.023, 19.023, 0, 0, 19.023, -19.023]
    assert effects.findings == ()
    assert effects.diagrams["case"].forces[:, 0, 0, N] == pytest.approx(expected, abs=1e-3)
    assert effects.diagrams["case"].reactions[0, 2] == pytest.approx(27)


def test_a_missing_diagonal_is_a_mechanism_and_the_other_structure_is_solved():
    model, loads = warren()
    del model.segments[7]
    beam = model.beam([10], y=5.0)
    effects = run(model, loads, beam)
    (finding,) = effects.findings
    assert finding.blocking and finding.kind == "mechanism"
    assert "FD" in finding.global_ids and "beam" not in finding.global_ids
    assert not effects.is_solved([0]) and effects.is_solved(beam)
    assert np.isnan(effects.diagrams["case"].forces[0]).all()
    assert effects.reaction(Level.WORKING, support=0) is None
    assert effects.demand(beam, Level.WORKING).forces[..., MY].max() == pytest.approx(W * 100 / 8)


@pytest.mark.parametrize("seed", range(20))
def test_a_space_truss_stands_when_its_bars_have_full_rank(seed):
    rng, model = np.random.default_rng(seed), Builder()
    points = rng.uniform(-10, 10, (10, 3))
    for point in points:
        model.node(*point)
    for node in range(3):
        model.support(node, "xyz")
    pairs = [(a, b) for b in range(3, 10) for a in range(b)]
    stretch = np.zeros((23, 10, 3))
    for row, (a, b) in enumerate(rng.permutation(pairs)[:23]):
        model.segment(a, b, releases=HINGES)
        stretch[row, a], stretch[row, b] = points[a] - points[b], points[b] - points[a]
    effects = run(model, loaded=range(23))
    stands = np.linalg.matrix_rank(stretch[:, 3:].reshape(23, -1)) == 21
    assert effects.is_solved(range(23)) == stands
    assert effects.equilibrium_error < 1e-8


def test_a_token_spring_holds_nothing():
    model = Builder()
    model.beam([10])
    model.supports.pop()
    model.support(1, [0, np.inf, 1e-6, 0, 0, 0])
    assert not run(model, loaded=[0]).is_solved([0])


def test_only_the_swinging_bar_is_named():
    model = Builder()
    model.beam([10], cuts=2)
    model.segment(1, model.node(5, 3, 0), "flap", releases=(PINNED, CONTINUOUS))
    assert run(model).findings[0].global_ids == ("flap",)


def test_a_floating_bar_is_named():
    model = Builder()
    model.segment(model.node(0, 0, 0), model.node(4, 0, 0), "adrift")
    assert run(model, loaded=[0]).findings[0].global_ids == ("adrift",)


def test_a_bar_may_spin_on_its_axis_until_a_load_twists_it():
    model = Builder()
    model.bar([model.node(x, x, x / 3) for x in range(5)])
    model.support(0, "xyz")
    model.support(4, "xyz")
    assert run(model, loaded=range(4)).findings == ()
    assert not run(model, [(2, [0, 0, 0, 50, 0, 0])], range(4)).is_solved([0])


def test_a_segment_released_in_itself_is_a_mechanism():
    model, sliding = Builder(), (True, False, False, False, False, False)
    model.beam([10], releases=(sliding, sliding))
    model.support(1, "x")
    assert not run(model).is_solved([0])


def test_nearly_straight_hinged_bars_cannot_pass():
    model = Builder()
    for x in (0, 10):
        model.segment(model.node(x, 0, 0), model.node(5, 0, 0.001), releases=HINGES)
        model.support(model.node(x, 0, 0), "xyz")
    model.support(1, "y")
    assert [finding.blocking for finding in run(model, loaded=[0, 1]).findings] == [True]


def test_one_segment_gives_the_span_maxima():
    model = Builder()
    model.beam([8])
    effects = run(model, loaded=[0])
    forces = effects.demand([0], Level.WORKING).forces
    assert forces[0, :, MY].max() == pytest.approx(W * 8)
    assert forces[0, [0, -1], VZ] == pytest.approx([4 * W, -4 * W])
    assert effects.diagrams["case"].displacements[0, 16, 2] == pytest.approx(-5 * W * 8**4 / (384 * EI))


def test_five_spans():
    model = Builder()
    moments = run(model, loaded=model.beam([20] * 5)).diagrams["case"].forces[:3, [16, 32], 0, MY].ravel()[:5]
    assert moments * 3.0755 / W == pytest.approx([89.028, -129.49, 40.468, -97.12, 56.655], rel=1e-4)


@pytest.mark.parametrize("sliver", [1e-2, 1e-4, 1e-6])
def test_slivers_and_survey_coordinates_cost_no_precision(sliver):
    model, origin = Builder(), np.array([712345.0, 9312345.0, 850.0])
    xs = (0, 25, 25 + sliver, 50)
    segments = model.bar([model.node(*(origin + np.array([0.6 * x, 0.8 * x, 0]))) for x in xs])
    model.support(0, "xyzXYZ")
    effects = run(model, loaded=segments)
    assert effects.equilibrium_error < 1e-8
    assert effects.diagrams["case"].forces[1, 0, 0, [VZ, MY]] == pytest.approx(
        [25 * W, -W * 625 / 2], rel=1e-6
    )
    assert effects.diagrams["case"].displacements[2, -1, 2] == pytest.approx(-W * 50**4 / (8 * EI), rel=1e-6)


def test_offsets_are_rigid():
    model = Builder()
    root, tip = model.node(0, 0, 0), model.node(6, 1, 0)
    model.segment(root, tip, start=np.array([1.0, 0, 0]), end=np.array([5.0, 0, 0]))
    model.support(root, "xyzXYZ", point=(-1, 0, 0))
    effects = run(model, [(tip, [0, 0, -W, 0, 0, 0])])
    assert effects.diagrams["case"].forces[0, 0, 0, [VZ, T, MY]] == pytest.approx([W, -W, -5 * W])
    assert effects.reaction(Level.WORKING, support=0).forces[0] == pytest.approx(
        [0, 0, W, W, -7 * W, 0], abs=1e-3
    )


def test_a_roller_on_a_slope_pushes_square_to_it():
    model = Builder()
    model.beam([10])
    model.supports.pop()
    model.support(1, "yz", axes=Rotation.from_euler("y", 30, degrees=True).as_matrix().T)
    effects = run(model, loaded=[0])
    assert effects.diagrams["case"].reactions[1] == pytest.approx(
        [5 * W * np.tan(np.pi / 6), 0, 5 * W], abs=1e-3
    )


def test_redundant_rigid_links_share_load_through_a_rigid_body_on_a_spring():
    model = Builder()
    model.beam([10])
    model.supports.pop()
    block = model.node(10, 0, -2)
    for y in (-1, 0, 1):
        model.link(1, block, "yz", point=(10, y, -0.3))
    model.support(block, [np.inf, np.inf, 1e7, np.inf, np.inf, np.inf])
    effects = run(model, loaded=[0])
    for link in range(3):
        assert effects.reaction(Level.WORKING, link=link).forces[0, 2] == pytest.approx(5 * W / 3, rel=1e-4)
    assert effects.reaction(Level.WORKING, support=1).movements[0, 2] == pytest.approx(-5 * W / 1e7)
    slide = 0.3 * (W * 1000 / (24 * EI) - 5 * W / 1e7 / 10)
    assert effects.reaction(Level.WORKING, link=0).movements[0, 0] == pytest.approx(slide, rel=1e-5)


def test_cracking_softens_major_bending():
    model = Builder()
    model.beam([8], bending_factor=0.5)
    assert run(model, loaded=[0]).diagrams["case"].displacements[0, 16, 2] == pytest.approx(
        -10 * W * 8**4 / (384 * EI)
    )


def test_a_section_with_no_stiffness_is_a_mechanism():
    model = Builder()
    model.beam([8], cuts=2, section=replace(SECTION, iy=float("nan")))
    assert not run(model, loaded=[0, 1]).is_solved([0])


def test_empty_frames():
    effects = analyse(Builder().structure, Loading())
    assert (effects.findings, dict(effects.diagrams), effects.equilibrium_error) == ((), {}, 0.0)
    assert effects.demand([], Level.FACTORED).forces.shape == (0, 0, 6)


def test_a_rigid_body_alone():
    model = Builder()
    model.support(model.node(0, 0, 0), "xyzXYZ")
    assert run(model, [(0, [0, 0, -W, 0, 0, 0])]).diagrams["case"].reactions[0, 2] == pytest.approx(W)
