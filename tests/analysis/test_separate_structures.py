"""Simple spans end to end, which one route crosses and which are solved apart."""

import tempfile
import threading

import numpy as np
import pytest
from analysis.frames import EI, Builder, one_case

from ifccheck.analysis import answers, portions
from ifccheck.analysis.loads import Convoy, MovingAction, StaticAction
from ifccheck.analysis.paths import paths
from ifccheck.analysis.placing import standing
from ifccheck.analysis.run import analyse
from ifccheck.analysis.shelf import FileShelf
from ifccheck.analysis.solver import Solver
from ifccheck.analysis.ways import DOWN
from ifccheck.errors import InputError
from ifccheck.model.effects import MY, Gauge, Level

P, SPANS = 100e3, (10.0, 20.0, 16.0)


@pytest.fixture(params=["apart", "apart on disk", "together"])
def viaduct(request, monkeypatch):
    if "apart" in request.param:
        monkeypatch.setattr(portions, "SMALL", 1)
    if "disk" in request.param:
        monkeypatch.setattr(answers, "KEPT", 1)
    model, start = Builder(), 0.0
    for span in SPANS:
        nodes = [model.node(x, 0, 0) for x in np.linspace(start, start + span, 5)]
        model.bar(nodes, f"span {span}")
        model.support(nodes[0], "xyzX")
        model.support(nodes[-1], "yzX")
        start += span + 0.1
    return model


def test_an_axle_gives_each_span_its_own_moment_reaction_and_sag(viaduct):
    effects = axle_on(viaduct)
    for span, member in zip(SPANS, viaduct.members, strict=True):
        moments = effects.demand(member.segments, Level.WORKING).forces[..., MY]
        assert moments.max() == pytest.approx(P * span / 4, rel=1e-4)
        assert effects.deflection(member.spans[0]).value == pytest.approx(P * span**3 / (48 * EI), rel=1e-3)
    assert effects.diagrams["case"].reactions[:, 2] == pytest.approx(P, rel=1e-4)


def test_a_standing_load_reaches_only_its_own_span(viaduct):
    down = np.array([0, 0, -1e3])
    loads = standing(viaduct.frame, distributed=[(i, down, down) for i in viaduct.members[1].segments])
    effects = analyse(viaduct.structure, one_case(StaticAction("case", "case", loads)))
    expected = pytest.approx([0, 1e3 * 20**2 / 8, 0])
    assert [
        effects.demand(m.segments, Level.WORKING).forces[..., MY].max() for m in viaduct.members
    ] == expected
    assert effects.diagrams["case"].forces[..., MY].reshape(3, -1).max(axis=1) == expected


def axle_on(viaduct):
    (path,) = paths(viaduct.structure, viaduct.members)
    axle = Convoy(path.line(DOWN), (P,), ((),))
    return analyse(viaduct.structure, one_case(MovingAction("case", "case", (axle,))))


def test_a_position_is_given_along_the_whole_route(viaduct):
    effects, segments = axle_on(viaduct), viaduct.members[2].segments
    middle = len(effects.demand(segments, Level.WORKING).positions) // 2
    placement = effects.placement(segments, Level.WORKING, 2 * MY, middle)
    assert placement.points[0][0] == pytest.approx(10.1 + 20.1 + 8, abs=1e-3)
    assert "38.20 m" in placement.description
    assert effects.placement(segments, Level.WORKING, 2 * MY + 1, middle) is None  # it never hogs


def test_a_run_of_segments_may_cross_from_one_structure_to_the_next(viaduct):
    demand = axle_on(viaduct).demand(range(12), Level.WORKING)
    peaks = [demand.forces[:, demand.segments // 4 == span, MY].max() for span in range(3)]
    assert peaks == pytest.approx([P * span / 4 for span in SPANS], rel=1e-4)


def test_a_gauge_adds_up_the_supports_of_two_structures(viaduct):
    down = np.array([0, 0, -1e3])
    loads = standing(viaduct.frame, distributed=[(i, down, down) for i in range(12)])
    effects = analyse(viaduct.structure, one_case(loads))
    pier = Gauge(np.array([10.05, 0, 0]), np.eye(3), np.eye(6)[[2]], supports=(1, 2))
    assert effects.resultant(pier, Level.WORKING).forces[0, [2, 4]] == pytest.approx([15e3, -0.05 * 5e3])
    assert effects.reaction(Level.WORKING, support=4).forces[:, 2] == pytest.approx(8e3)


def test_a_mechanism_costs_only_its_own_span(viaduct):
    del viaduct.supports[3]
    effects = axle_on(viaduct)
    assert [effects.is_solved(member.segments) for member in viaduct.members] == [True, False, True]
    assert [finding.global_ids[0] for finding in effects.findings] == ["span 20.0"]
    peaks = effects.diagrams["case"].forces[..., MY].reshape(3, -1).max(axis=1)
    assert peaks == pytest.approx([P * 10 / 4, np.nan, P * 16 / 4], rel=1e-4, nan_ok=True)


def test_a_temporary_folder_that_cannot_be_used_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    with pytest.raises(InputError, match=r"gone: cannot hold the forces.*set TMPDIR"):
        FileShelf()


def test_a_fault_in_a_later_span_is_raised_every_time(viaduct, monkeypatch):
    """A rule may take the first for a fault of its own, and carry on."""
    monkeypatch.setattr(portions, "SMALL", 1)
    monkeypatch.setattr(answers, "KEPT", 1)
    monkeypatch.setattr(answers, "solve", lambda task: 1 / 0)
    effects = axle_on(viaduct)
    for ask in (lambda: effects.is_solved([5]), lambda: effects.findings):
        with pytest.raises(ZeroDivisionError):
            ask()


def test_factors_belong_to_the_calling_thread(viaduct, monkeypatch):
    """SciPy would never free them otherwise."""
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    monkeypatch.setattr("ifccheck.analysis.placements.AT_A_TIME", 1)
    threads, factorise = set(), Solver._factorise
    monkeypatch.setattr(Solver, "_factorise", lambda it: threads.add(threading.get_ident()) or factorise(it))
    effects = axle_on(viaduct)
    assert not effects.findings
    found = effects.placements(effects.placement_later([1], Level.WORKING, 2 * MY, at) for at in range(4))
    assert len(found) == 4
    assert threads == {threading.get_ident()}
