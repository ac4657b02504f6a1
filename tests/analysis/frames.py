"""Small structures built by hand, for the tests of the analysis and of the loads."""

from itertools import pairwise

import numpy as np
from shapely import Polygon, box

from ifccheck.analysis.loads import Combination, Loading, StaticAction, Term
from ifccheck.model.deck import Carrier, Deck
from ifccheck.model.effects import Level
from ifccheck.model.elements import Element
from ifccheck.model.frame import CONTINUOUS, PINNED, RIGID, Frame, Link, Segment, Support
from ifccheck.model.materials import Material, MaterialKind
from ifccheck.model.roles import Role
from ifccheck.model.sections import Section, Shape
from ifccheck.model.structure import Member, Span, Structure

STEEL = Material("steel", MaterialKind.STEEL, 78.5e3, 200e9, 80e9)
CONCRETE = Material("concrete", MaterialKind.CONCRETE, 25e3, 30e9, 12.5e9)
HINGES = (PINNED, PINNED)


def rectangle(width, depth):
    thin, thick = sorted((width, depth))
    torsion = thick * thin**3 * (1 / 3 - 0.21 * thin / thick)
    outline = box(-width / 2, -depth / 2, width / 2, depth / 2)
    return Section(
        Shape.RECTANGLE,
        outline,
        width * depth,
        width * depth**3 / 12,
        depth * width**3 / 12,
        torsion,
        depth,
        width,
    )


SECTION = rectangle(0.2, 0.5)
EI = STEEL.modulus * SECTION.iy


def held(freedoms):
    """Capitals are rotations: "xyzX" is a pin that also holds twist."""
    return np.array([RIGID if letter in freedoms else 0.0 for letter in "xyzXYZ"])


class Builder:
    def __init__(self):
        self.points, self.segments, self.links, self.supports = [], [], [], []
        self.members, self.decks, self.weights, self._known = [], [], [], {}

    def node(self, *point, new=False):
        key = tuple(np.round(point, 7))
        if new or key not in self._known:
            self._known[key] = len(self.points)
            self.points.append(np.array(point, float))
        return self._known[key]

    def segment(self, first, second, name="bar", section=SECTION, material=STEEL, **fields):
        start, end = fields.pop("start", self.points[first]), fields.pop("end", self.points[second])
        axis = (end - start) / np.linalg.norm(end - start)
        up = np.array(fields.pop("up", (0, 0, 1.0) if abs(axis[2]) < 0.999 else (1.0, 0, 0)))
        up = up - axis * (up @ axis)
        self.segments.append(
            Segment(name, (first, second), start, end, up / np.linalg.norm(up), section, material, **fields)
        )
        return len(self.segments) - 1

    def bar(self, nodes, name="bar", role=Role.GIRDER, hinged=False, **fields):
        pairs = list(pairwise(nodes))
        ends = [
            PINNED if hinged else CONTINUOUS,
            *[CONTINUOUS] * (2 * len(pairs) - 2),
            PINNED if hinged else CONTINUOUS,
        ]
        segments = [
            self.segment(*pair, name, releases=tuple(ends[2 * i : 2 * i + 2]), **fields)
            for i, pair in enumerate(pairs)
        ]
        return self.member(name, role, segments)

    def member(self, name, role, segments, cross=(), spans=None):
        first, length = self.segments[segments[0]], sum(self.segments[i].length for i in segments)
        element = Element(name, 0, "IfcBeam", name, first.material, None)
        groups = [segments] if spans is None else spans
        spans = tuple(Span(tuple(group), sum(self.segments[i].length for i in group)) for group in groups)
        self.members.append(
            Member(
                element,
                role,
                first.material,
                first.section,
                length,
                tuple(segments),
                tuple(cross),
                spans=spans,
            )
        )
        return segments

    def support(self, node, freedoms, point=None, axes=None):
        stiffness = held(freedoms) if isinstance(freedoms, str) else np.array(freedoms, float)
        point = self.points[node] if point is None else np.array(point, float)
        self.supports.append(Support("support", node, point, np.eye(3) if axes is None else axes, stiffness))

    def link(self, carried, carrier, freedoms="xyzXYZ", point=None, axes=None):
        stiffness = held(freedoms) if isinstance(freedoms, str) else np.array(freedoms, float)
        point = self.points[carried] if point is None else np.array(point, float)
        self.links.append(
            Link("link", (carried, carrier), point, np.eye(3) if axes is None else axes, stiffness)
        )

    @property
    def frame(self):
        return Frame(
            np.array(self.points).reshape(-1, 3), *map(tuple, (self.segments, self.links, self.supports))
        )

    @property
    def structure(self):
        return Structure(
            self.frame, tuple(self.members), weights=tuple(self.weights), decks=tuple(self.decks)
        )

    def beam(self, spans, cuts=1, name="beam", y=0.0, **fields):
        """Continuous along x, on pins that hold it against twisting."""
        lines = np.concatenate([[0], np.cumsum(spans)])
        groups = []
        for start, end in pairwise(lines):
            nodes = [self.node(x, y, 0) for x in np.linspace(start, end, cuts + 1)]
            groups.append([self.segment(*pair, name, **fields) for pair in pairwise(nodes)])
        for x in lines:
            self.support(self.node(x, y, 0), "yzX" if x else "xyzX")
        return self.member(name, Role.GIRDER, [index for group in groups for index in group], spans=groups)

    def deck(self, lines, outline, support_lines, **fields):
        """`lines` are the nodes of each carrier. Deck coordinates are world x and y."""
        points = np.array(self.points)
        carriers = tuple(Carrier(points[line, :2], np.array(line), points[line, 2] + 0.1) for line in lines)
        fields = {
            "carriageway": outline,
            "footways": Polygon(),
            "continuous": len(support_lines) > 2,
        } | fields
        origin, along = np.zeros(3), np.array([1.0, 0, 0])
        self.decks.append(
            Deck(
                ("deck",),
                origin,
                along,
                outline,
                carriers=carriers,
                support_lines=tuple(support_lines),
                **fields,
            )
        )

    def spine(self, spans, width, step=1.0, start=0.0, **fields):
        """A deck on one beam, whose forces are those of the whole bridge."""
        lines = start + np.concatenate([[0], np.cumsum(spans)])
        xs = np.linspace(lines[0], lines[-1], round(sum(spans) / step) + 1)
        nodes = [self.node(x, 0, 0, new=True) for x in xs]
        segments = self.bar(nodes, f"spine {start:g}")
        for x in lines:
            self.support(self.node(x, 0, 0), "yzX" if x > start else "xyzX")
        self.deck([nodes], box(lines[0], -width / 2, lines[-1], width / 2), lines, **fields)
        return segments

    def grillage(self, length, width, along, across, skew=0.0, supported=True, z=0.0, **fields):
        xs, ys = np.linspace(0, length, along + 1), np.linspace(-width / 2, width / 2, across + 1)
        grid = np.array([[self.node(x + skew * y, y, z) for x in xs] for y in ys])
        strips = {"material": CONCRETE, "section": rectangle(width / across, 0.5)}
        main = [self.segment(*pair, "deck", **strips) for line in grid for pair in pairwise(line)]
        cross = [self.segment(*pair, "deck", **strips) for line in grid.T for pair in pairwise(line)]
        self.member("deck", Role.DECK, main, cross, spans=[main[:along]])
        for line in grid if supported else ():
            self.support(line[0], "xyz")
            self.support(line[-1], "z")
        outline = Polygon([self.points[node][:2] for node in grid[[0, 0, -1, -1], [0, -1, -1, 0]]])
        self.deck(list(grid), outline, (0.0, length), **fields)
        return grid


def one_case(action_or_loads):
    action = (
        action_or_loads if hasattr(action_or_loads, "key") else StaticAction("case", "case", action_or_loads)
    )
    relieving = 1.0 if isinstance(action, StaticAction) else 0.0
    return Loading((action,), (Combination("only", Level.WORKING, (Term(action.key, 1.0, relieving),)),))
