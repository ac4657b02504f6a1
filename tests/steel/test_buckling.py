"""Elastic buckling of a frame, against Timoshenko and Gere's Theory of Elastic Stability."""

import math

import numpy as np
import pytest
from steel.given_forces import UP, h, near, steel

from ifccheck.analysis.buckling import Buckling
from ifccheck.model.frame import RIGID, Frame, Segment, Support

SECTION, LENGTH = h(200, 200, 8, 12, 13), 24.0
RIGIDITY = 200e9 * SECTION.iz
SIDEWAYS = np.array([0.0, 1.0, 0.0])


def critical_load(panels, spring, forces=None):
    """Of a pin-ended bar with a spring at each inner node."""
    nodes = np.outer(np.linspace(0, LENGTH, panels + 1), [1, 0, 0])
    segments = [
        Segment("M", (i, i + 1), nodes[i], nodes[i + 1], UP, SECTION, steel(240)) for i in range(panels)
    ]
    stiffness = np.tile([0.0, spring, 0, 0, 0, 0], (panels + 1, 1))
    stiffness[0, :4] = stiffness[-1, 1:3] = RIGID
    supports = [Support("S", at, nodes[at], np.eye(3), stiffness[at]) for at in range(panels + 1)]
    buckling = Buckling(Frame(nodes, tuple(segments), (), tuple(supports)), range(panels))
    return buckling.load_factor(dict(enumerate(np.ones(panels) if forces is None else forces)), SIDEWAYS)


def test_eulers_strut():
    assert critical_load(1, 0) == near(math.pi**2 * RIGIDITY / LENGTH**2)


@pytest.mark.parametrize("modulus", [2e3, 3e4, 2e5])
def test_a_bar_on_an_elastic_foundation(modulus):
    relative = modulus * LENGTH**4 / (math.pi**4 * RIGIDITY)
    exact = math.pi**2 * RIGIDITY / LENGTH**2 * min(m**2 + relative / m**2 for m in range(1, 20))
    assert critical_load(24, modulus * LENGTH / 24) == near(exact)


def test_stiff_frames_leave_the_panel_length():
    assert critical_load(6, 1e10) == near(math.pi**2 * RIGIDITY / 4.0**2)


def test_the_top_chord_of_a_low_truss():
    """Table 2-9: under a parabolic force, a foundation of 100 x 16 EI / L^4 gives a length of 0.290 L."""
    middles = (np.arange(24) + 0.5) / 24
    load = critical_load(24, 1600 * RIGIDITY / LENGTH**3 / 24, 4 * middles * (1 - middles))
    assert math.pi * math.sqrt(RIGIDITY / load) / LENGTH == pytest.approx(0.290, rel=0.02)


def test_a_tie_never_buckles():
    assert critical_load(2, 0, [-1, -1]) > 1e15
