"""The shortcuts that keep a long viaduct quick give what the plain solution gives."""

import numpy as np
import pytest
from analysis.frames import EI, Builder, one_case, rectangle
from scipy import sparse

from ifccheck.analysis import influence, threads
from ifccheck.analysis.loads import Convoy, MovingAction
from ifccheck.analysis.paths import paths
from ifccheck.analysis.run import analyse
from ifccheck.analysis.solver import Solver
from ifccheck.analysis.ways import DOWN
from ifccheck.model.effects import MY, Level

P, SPAN = 100e3, 10.0


def stiff_and_slender(seed):
    """A random tree with loops, rigid links, and sections from 30 mm to 3 m."""
    rng, model = np.random.default_rng(seed), Builder()
    for index in range(80):
        model.node(*(rng.uniform(-2, 2, 3) + np.array([index / 2, 0, 0])))
    for node in range(1, 80):
        for other in {int(rng.integers(max(0, node - 4), node)) for _ in range(2)}:
            if rng.random() < 0.1:
                model.link(node, other)
            else:
                size = 10 ** rng.uniform(-1.5, 0.5)
                model.segment(other, node, section=rectangle(size, size), up=rng.normal(size=3))
    for node in range(0, 80, 13):
        model.support(node, "xyzXYZ" if node % 2 else [1e8] * 6)
    return model, rng


@pytest.mark.parametrize("seed", range(6))
def test_panels_give_the_forces_of_the_refined_solution(seed):
    model, rng = stiff_and_slender(seed)
    solver = Solver(model.frame)
    loads = sparse.eye_array(solver.freedoms, format="csc")[:, rng.choice(60, 20, replace=False)]
    expected = (solver.start_forces @ solver.solve(loads)).reshape(-1, 6, 20)
    segments, forces, _ = solver.forces_near(loads)
    found = np.zeros_like(expected)
    found[segments] = forces.transpose(1, 2, 0)
    assert found == pytest.approx(expected, abs=influence.NEGLIGIBLE)


def test_a_load_on_an_endless_beam_is_followed_only_as_far_as_it_is_felt():
    model = Builder()
    model.beam([SPAN] * 120, cuts=2)
    solver, middle = Solver(model.frame), model.node(60.5 * SPAN, 0, 0)
    segments, forces, _ = solver.forces_near(
        -sparse.eye_array(solver.freedoms).tocsc()[:, [6 * middle + 2] * 8]
    )
    assert len(segments) < 100
    # By the three-moment equation, each pier's moment is 2 - sqrt(3) of the last, and the other way.
    over_piers = forces[0, segments.searchsorted(range(122, 134, 2)), MY]
    assert over_piers == pytest.approx(-3 * SPAN / 8 / (3 + 3**0.5) * (3**0.5 - 2) ** np.arange(6), rel=1e-5)


def axle_on_forty_spans():
    model = Builder()
    model.beam([SPAN] * 40, cuts=4)
    (path,) = paths(model.structure, model.members)
    loading = one_case(MovingAction("case", "case", (Convoy(path.line(DOWN), (P,), ((),)),)))
    return model, analyse(model.structure, loading)


def test_an_envelope_found_region_by_region_is_that_of_an_endless_beam(monkeypatch):
    monkeypatch.setattr(influence, "REGION", 12)
    monkeypatch.setattr(influence, "BLOCK", 16)
    model, effects = axle_on_forty_spans()
    pier = 3 / 8 / (3 + 3**0.5)
    for span in model.members[0].spans[10:30]:
        moments = effects.demand(span.segments, Level.WORKING).forces[..., MY]
        assert moments.max() == pytest.approx((1 / 4 - pier) * P * SPAN, rel=1e-4)
        assert moments.min() == pytest.approx(-0.0850 * P * SPAN, rel=2e-3)
        assert effects.deflection(span).value == pytest.approx(
            (1 / 48 - pier / 8) * P * SPAN**3 / EI, rel=1e-4
        )


def test_spans_far_along_a_viaduct_on_piers_get_what_the_whole_gives(monkeypatch):
    """Sway carries a load's movements much further than its forces."""

    def viaduct():
        model = Builder()
        for pier in range(31):
            top, foot = model.node(pier * SPAN, 0, 0), model.node(pier * SPAN, 0, -6 - pier % 3)
            model.segment(foot, top, up=np.array([1.0, 0, 0]))
            model.support(foot, "xyzXYZ")
        for span in range(30):
            model.bar([model.node(x, 0, 0) for x in SPAN * np.linspace(span, span + 1, 9)], f"span {span}")
        (path,) = paths(model.structure, model.members)
        axles = Convoy(path.line(DOWN), (P, P), ((4.0,),))
        effects = analyse(model.structure, one_case(MovingAction("case", "case", (axles,))))
        return effects.diagrams["case"].forces, [effects.deflection(m.spans[0]).value for m in model.members]

    forces, sags = viaduct()
    for name, size in (("influence.REGION", 20), ("influence.BLOCK", 16), ("ordering.LARGE", 8)):
        monkeypatch.setattr(f"ifccheck.analysis.{name}", size)
    in_regions = viaduct()
    assert in_regions[0] == pytest.approx(forces, abs=2 * P * influence.NEGLIGIBLE)
    assert in_regions[1] == pytest.approx(sags, rel=1e-4)


def test_the_number_of_threads_changes_nothing(monkeypatch):
    found = []
    for count in ("1", "4"):
        monkeypatch.setenv("OMP_NUM_THREADS", count)
        found.append(axle_on_forty_spans()[1].diagrams["case"].forces)
    assert np.array_equal(*found)


def test_a_fault_in_a_thread_reaches_the_caller(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    with pytest.raises(ZeroDivisionError):
        list(threads.each(lambda number: 1 / number, [1, 0, 2]))
