"""Simple spans end to end, which one route crosses and which are solved apart."""

import numpy as np
import pytest
from analysis.frames import EI, Builder, one_case

from ifccheck.analysis import portions, run
from ifccheck.analysis.loads import Convoy, MovingAction, StaticAction
from ifccheck.analysis.paths import paths
from ifccheck.analysis.placing import standing
from ifccheck.analysis.run import analyse
from ifccheck.analysis.ways import DOWN
from ifccheck.model.effects import MY, Level

P, SPANS = 100e3, (10.0, 20.0, 16.0)


@pytest.fixture(params=["apart", "apart on disk", "together"])
def viaduct(request, monkeypatch):
    if "apart" in request.param:
        monkeypatch.setattr(portions, "SMALL", 1)
    if "disk" in request.param:
        monkeypatch.setattr(run, "KEPT", 1)
    model, start = Builder(), 0.0
    for span in SPANS:
        nodes = [model.node(x, 0, 0) for x in np.linspace(start, start + span, 5)]
        model.bar(nodes, f"span {span}")
        model.support(nodes[0], "xyzX")
        model.support(nodes[-1], "yzX")
        start += span + 0.1
    return model


def test_an_axle_gives_each_span_its_own_moment_reaction_and_sag(viaduct):
    (path,) = paths(viaduct.structure, viaduct.members)
    axle = Convoy(path.line(DOWN), (P,), ((),))
    effects = analyse(viaduct.structure, one_case(MovingAction("case", "case", (axle,))))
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
