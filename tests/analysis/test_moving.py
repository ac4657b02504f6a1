"""Envelopes against closed forms, and against a vehicle stepped along with a full solution at each step."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from analysis.frames import EI, Builder, one_case, rectangle

from ifccheck.analysis import search
from ifccheck.analysis.loads import POINT, Convoy, Loads, MovingAction, SegmentLoads, Spread
from ifccheck.analysis.paths import paths
from ifccheck.analysis.run import analyse
from ifccheck.analysis.solver import Solver
from ifccheck.analysis.statics import Solution
from ifccheck.analysis.strips import strip_of
from ifccheck.analysis.ways import DOWN, ways
from ifccheck.model.effects import MY, MZ, VZ, Level, N
from ifccheck.model.roles import Role
from ifccheck.model.structure import Span

P = 100e3
TRUCK, GAPS = (50e3, 225e3, 225e3), tuple((5.0, float(rear)) for rear in range(4, 10))


def along_members(model, axles, spacings, members=None):
    lines = paths(model.structure, members or model.members)
    return run(model, *(Convoy(line.line(DOWN), axles, spacings) for line in lines))


def run(model, *parts):
    return analyse(model.structure, one_case(MovingAction("case", "case", parts)))


def road(model):
    (way,) = ways(model.frame, [strip_of(deck, deck.carriageway) for deck in model.decks])
    return way


def spread(model, pressure, knife=None, **fields):
    route = road(model).surface()
    knives = None if knife is None else np.full(len(route.stations), knife)
    return Spread(
        route, search.tributary(route.offsets), lambda length: length * 0 + pressure, knives, **fields
    )


@pytest.mark.parametrize("cuts", [1, 3, 8])
def test_two_axles_on_a_simple_span(cuts):
    model = Builder()
    segments = model.beam([20], cuts)
    effects = along_members(model, (P, P), ((4.0,),))
    diagram = effects.diagrams["case"]
    assert diagram.forces[..., 1, MY].max() == pytest.approx(P * (20 - 2) ** 2 / 40, rel=1e-3)
    assert diagram.forces[..., 0, MY].min() == pytest.approx(0, abs=1)
    assert diagram.forces[[0, -1], [0, -1], [1, 0], VZ] == pytest.approx([1.8 * P, -1.8 * P], rel=1e-5)
    assert diagram.reactions[:, 2] == pytest.approx(1.8 * P, rel=1e-5)
    sag = P * 8 * (3 * 400 - 4 * 64) / (24 * EI)
    assert effects.deflection(model.members[0].spans[0]).value == pytest.approx(sag, rel=3e-3)
    assert -diagram.displacements[..., 2].min() == pytest.approx(sag, rel=3e-3)
    assert diagram.loads[:, 3].tolist() == [P, P]
    assert effects.demand(segments, Level.WORKING).forces[..., MY].max() == pytest.approx(810e3, rel=1e-3)
    assert effects.equilibrium_error < 1e-9


def test_concurrent_forces_and_the_position_that_gives_them():
    model = Builder()
    model.beam([20])
    effects = along_members(model, (2 * P, P), ((4.0,),))
    demand = effects.demand([0], Level.WORKING)
    quarter = int(np.flatnonzero(np.isclose(demand.positions, 5))[0])
    worst = int(demand.forces[:, quarter, VZ].argmin())
    assert demand.forces[worst, quarter, [VZ, MY]] == pytest.approx([-0.55 * P, 0.55 * P * 15], rel=1e-4)
    placement = effects.placement([0], Level.WORKING, worst, quarter)
    assert np.array(placement.points) == pytest.approx(np.array([[5, 0, 0.25], [1, 0, 0.25]]), abs=1e-3)


def test_one_axle_on_two_spans():
    model = Builder()
    model.beam([10, 10])
    effects = along_members(model, (P,), ((),))
    forces = effects.diagrams["case"].forces
    assert forces[0, -1, 0, MY] == pytest.approx(-P * 10 / (6 * np.sqrt(3)), rel=2e-3)
    assert forces[0, :, 1, MY].max() == pytest.approx(0.2074 * P * 10, rel=2e-3)
    assert effects.reaction(Level.WORKING, support=0).forces[:, 2].min() == pytest.approx(
        -0.0962 * P, rel=2e-3
    )


def test_beams_drawn_either_way_make_one_path():
    model = Builder()
    for start, end in ((20, 10), (0, 10), (20, 30)):
        model.bar([model.node(start, 0, 0), model.node(end, 0, 0)], f"from {start}")
    model.support(model.node(0, 0, 0), "xyzX")
    model.support(model.node(30, 0, 0), "yz")
    assert len(paths(model.structure, model.members)) == 1
    forces = along_members(model, (P, P), ((12.0,),)).diagrams["case"].forces
    assert forces[..., MY].max() == pytest.approx(P * 24**2 / 60, rel=2e-3)


def test_a_cantilever_deflects_from_its_root():
    model = Builder()
    model.bar([model.node(0, 0, 0), model.node(4, 0, 0)])
    model.support(0, [np.inf, np.inf, 1e6, np.inf, np.inf, np.inf])
    deflection = along_members(model, (P,), ((),)).deflection(Span((0,), 4.0, free_end=1))
    assert deflection.value == pytest.approx(P * 64 / (3 * EI), rel=1e-4)
    assert deflection.point == pytest.approx([4, 0, 0])


def test_a_structure_that_no_load_reaches_has_no_live_deflection():
    model = Builder()
    model.beam([10])
    model.beam([10], y=5.0)
    effects = along_members(model, (P,), ((),), model.members[:1])
    assert effects.deflection(model.members[1].spans[0]) is None


def pratt():
    model = Builder()
    bottom, top = ([model.node(4 * i, 0, z) for i in range(7)] for z in (0, 4))
    slender = {"section": rectangle(0.1, 0.1)}
    model.bar(bottom, "bottom")
    model.bar(top, "top", Role.CHORD, **slender)
    for i in range(7):
        model.bar([bottom[i], top[i]], "post", Role.DIAGONAL, hinged=True, **slender)
        model.support(top[i], "y")
    for i in range(6):
        model.bar([top[i + (i > 2)], bottom[i + (i < 3)]], "tie", Role.DIAGONAL, hinged=True, **slender)
    model.support(bottom[0], "xyzX")
    model.support(bottom[-1], "yzX")
    return model


def truck_positions(length, step):
    for front, way, (first, second) in product(np.arange(-14, length + 14, step), (1, -1), GAPS):
        yield front - way * np.array([0, first, first + second])


def test_a_truss_matches_stepping():
    model = pratt()
    ours = along_members(model, TRUCK, GAPS, model.members[:1]).diagrams["case"].forces[:, [0, 16, 32]]
    places = np.array([*truck_positions(24, 0.25)]) + np.array([-1e-4, 1e-4])[:, None, None]
    places = places.reshape(-1, 3)
    row, axle = np.nonzero((places > 0) & (places < 24))
    segment, at = np.divmod(places[row, axle], 4)
    vectors = np.outer(np.array(TRUCK)[axle], [0, 0, -1, 0, 0, 0])
    loads = SegmentLoads(row, segment.astype(int), at, np.full(len(row), POINT), vectors)
    solution = Solution(Solver(model.frame), Loads(search.sparse.csr_array((len(places), 84)), loads))
    count = len(model.segments)
    x = np.outer([segment.length for segment in model.segments], [0, 0.5, 1]).ravel()
    stepped = solution.forces(np.repeat(np.arange(count), 3), x).reshape(-1, count, 3, 6)
    expected = np.stack([stepped.min(axis=0), stepped.max(axis=0)], axis=2)
    for part in (N, VZ, MY):
        scale = np.abs(expected[..., part]).max(axis=(1, 2), keepdims=True) + 100
        excess = (ours[..., part] - expected[..., part]) / scale * [-1, 1]
        assert np.abs(excess[:6]).max() < 0.01 and np.abs(excess[:, [0, 2]]).max() < 0.01
        assert (
            excess.min() > -0.01
        )  # between the ends of an unloaded bar the envelope is a safe straight line


@pytest.mark.parametrize("skew", [0.0, 0.4])
def test_two_trucks_on_a_grillage_match_stepping(skew):
    model = Builder()
    model.grillage(12, 7, 12, 7, skew)
    ours = (
        run(model, Convoy(road(model).lanes(1.75, 2.75), TRUCK, GAPS, 2, 2.75)).diagrams["case"].forces[:, 0]
    )
    frame, deck, count = model.frame, model.decks[0], len(model.segments)
    solver, offsets, xs = Solver(frame), np.arange(-2.125, 2.2, 0.25), np.arange(-30, 42, 0.1)
    best = []
    for offset in offsets:
        axle = np.zeros((len(xs), count, 2))
        for y in (offset - 0.875, offset + 0.875):
            on = np.abs(xs - skew * y - 6) < 6 + 1e-6
            wheels = deck.transfer(np.column_stack([xs[on], xs[on] * 0 + y]), frame.nodes, DOWN / 2)
            axle[on] += Solution(solver, Loads(wheels)).forces(np.arange(count), np.zeros(count))[
                ..., [VZ, MY]
            ]
        middle = np.arange(190, 530)
        trucks = np.vstack(
            [
                50e3 * axle[middle + 50 * way] + 225e3 * (axle[middle] + axle[middle - rear * way])
                for way, rear in product((1, -1), range(40, 91, 10))
            ]
        )
        best.append(np.stack([-trucks.min(axis=0), trucks.max(axis=0)], axis=1))
    pairs = [best[i] + best[j] for i, j in product(range(len(offsets)), repeat=2) if j - i >= 11]
    expected = np.max(best + pairs, axis=0) * [[-1], [1]]
    for strips in (slice(0, 96), slice(96, None)):
        error = (ours[strips][..., [VZ, MY]] - expected[strips]) / np.abs(expected[strips]).max(axis=(0, 1))
        assert np.abs(error).max() < 0.01


def test_pressure_covers_only_the_adverse_span():
    model = Builder()
    model.spine([20, 20], 2.0, step=0.5)
    forces = run(model, spread(model, 500.0)).diagrams["case"].forces
    assert forces[..., 1, MY].max() == pytest.approx(49 / 512 * 1e3 * 400, rel=2e-3)
    assert forces[40, 0, 0, MY] == pytest.approx(-1e3 * 400 / 8, rel=2e-3)
    assert forces[20, 0, 0, MY] == pytest.approx(-1e3 * 400 / 32, rel=2e-3)


def test_a_second_knife_edge_is_for_hogging_only():
    model = Builder()
    segments = model.spine([20, 20], 2.0, step=0.5)
    effects = run(model, spread(model, 0.0, P / 2, piers=(20.0,), ends=(0.0, 40.0)))
    forces = effects.diagrams["case"].forces
    assert forces[40, 0, 0, MY] == pytest.approx(-2 * P * 20 / (6 * np.sqrt(3)), rel=2e-3)
    assert forces[..., 1, MY].max() == pytest.approx(0.2074 * P * 20, rel=2e-3)
    assert effects.diagrams["case"].reactions[1, 2] == pytest.approx(P, rel=1e-5)
    assert effects.placement(segments[40:41], Level.WORKING, 2 * MY + 1, 0).description.count("knife") == 2


def test_pressure_covers_only_the_adverse_width():
    model = Builder()
    model.spine([10], 6.0)
    torque = run(model, spread(model, 1e3)).reaction(Level.WORKING, support=0).forces[:, 3]
    assert [torque.min(), torque.max()] == pytest.approx([-22.5e3, 22.5e3], rel=1e-4)


def test_a_wheel_beside_a_support_shears_the_beam_under_a_slab():
    model = Builder()
    model.spine([4], 3.0, step=0.5)
    direct = run(model, Convoy(road(model).lanes(1.75, 3.0), (P, P, P), ((1.5, 1.5),)))
    assert direct.diagrams["case"].forces[[0, -1], [0, -1], [1, 0], VZ] == pytest.approx(
        [1.875 * P, -1.875 * P]
    )
    assert "at 0.00 m" in direct.placement([0], Level.WORKING, 2 * VZ, 0).description

    seats = [model.node(*point[:2], 0.3) for point in list(model.points)]
    for node, seat in enumerate(seats):
        model.link(seat, node)
    model.deck([seats], model.decks.pop().outline, (0, 4))
    seated = run(model, Convoy(road(model).lanes(1.75, 3.0), (P, P, P), ((1.5, 1.5),)))
    assert seated.diagrams["case"].forces[0, 0, 1, VZ] == pytest.approx(1.875 * P)


def test_a_vehicle_spans_the_joint_between_two_decks():
    model = Builder()
    model.spine([10], 3.0)
    model.spine([10], 3.0, start=10.05)
    pier = model.node(10.025, 0, -1)
    del model.supports[1:3]
    model.link(10, pier, "yzX")
    model.link(11, pier, "xyzX")
    model.support(pier, "xyzXYZ")
    effects = run(model, Convoy(road(model).lanes(1.75, 3.0), (P, P, P), ((4.0, 4.0),)))
    assert effects.diagrams["case"].reactions[-1, 2] == pytest.approx(2.205 * P, rel=1e-3)


def test_biaxial_peak_between_the_single_extremes_is_found():
    """A load that circles a column stresses a corner most at 45 degrees, where neither moment peaks."""
    model = Builder()
    top = model.node(0, 0, 5)
    column = model.bar([model.node(0, 0, 0), top], "column", Role.COLUMN, section=rectangle(0.5, 0.5))
    model.support(1, "xyzXYZ")
    arc = [model.node(3 * np.cos(a), 3 * np.sin(a), 5) for a in np.radians(np.arange(0, 91, 15))]
    model.bar(arc, "arc")
    model.link(arc[0], top)
    forces = along_members(model, (P,), ((),), model.members[1:]).demand(column, Level.WORKING).forces
    assert np.abs(forces[:, 0, [MY, MZ]]).sum(axis=1).max() == pytest.approx(3 * P * np.sqrt(2), rel=1e-4)


def test_a_reversible_force_acts_both_ways():
    model = Builder()
    model.beam([10])
    (line,) = paths(model.structure, model.members)
    convoy = Convoy(line.line(np.array([0.0, 1.0, 0.0])), (P,), ((),))
    one_way, both = (
        run(model, c).diagrams["case"].forces[0, 16, :, MZ]
        for c in (convoy, replace(convoy, reversible=True))
    )
    assert one_way == pytest.approx([-2.5 * P, 0], abs=5)
    assert both == pytest.approx([-2.5 * P, 2.5 * P], abs=5)
