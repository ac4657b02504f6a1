"""Small bridges whose forces can be worked out by hand. Their names give the rebuild no help."""

from itertools import pairwise

import numpy as np

from ifccheck.pipeline import run
from ifccheck_rules import loads
from ifccheck_samples.writer import Bridge, angle, h_section, rectangle

STEEL, CONCRETE = "BJ 37", "fc' 30"
STEEL_WEIGHT, CONCRETE_WEIGHT = 78.5e3, 25e3
NO_TRAFFIC = '[traffic]\nkind = "none"\n'
LOADS_ONLY = (loads.PACK,)  # forces are quick; verdicts are got only where a test asks for them
PROXY = {"name": "x", "ifc_class": "IfcBuildingElementProxy"}


def h(depth, width, web, flange):
    """A welded section, with its weight per metre."""
    area = 2 * width * flange + (depth - 2 * flange) * web
    return h_section(depth, width, web, flange), area * STEEL_WEIGHT


GIRDER, GIRDER_WEIGHT = h(0.8, 0.3, 0.014, 0.026)
BEAM, BEAM_WEIGHT = h(0.4, 0.2, 0.008, 0.013)
BAR, BAR_WEIGHT = h(0.2, 0.2, 0.008, 0.012)


class Checked:
    def __init__(self, bridge, folder, project=NO_TRAFFIC, style=None):
        folder.mkdir(exist_ok=True)
        (folder / "model.toml").write_text(project, encoding="utf-8")
        self.bridge = bridge
        self.path = bridge.write(folder / "model.ifc", style)
        self.run = run(self.path, packs=LOADS_ONLY)
        self.results, self.structure = self.run.results, self.run.structure

    def result(self, mark):
        everything = (*self.results.members, *self.results.others)
        return next(item for item in everything if item.global_id == self.bridge.global_id(mark))

    def member(self, mark):
        return next(m for m in self.structure.members if m.global_id == self.bridge.global_id(mark))

    def force(self, mark, name, case="MS"):
        return self.result(mark).forces[case][name]

    def findings(self, kind):
        return [finding for finding in self.results.findings if finding.kind == kind]

    def statuses(self, mark):
        return {
            str(c.status) for c in run(self.path).results.checks if c.global_id == self.bridge.global_id(mark)
        }

    def reactions(self, case="MS"):
        return [support.reactions[case][2] for support in self.results.supports]

    def faults(self):
        return [finding.message for finding in self.results.findings if finding.blocking]


def pad(bridge, mark, top):
    bridge.bearing(mark, top, material=None, **PROXY)


def simple_beam(span=12.0):
    bridge = Bridge()
    bridge.member("G", (-0.2, 0, 0), (span + 0.2, 0, 0), GIRDER, STEEL, **PROXY)
    pad(bridge, "B0", (0, 0, -0.4))
    pad(bridge, "B1", (span, 0, -0.4))
    return bridge


def girder_bridge(spans=(20.0,), lines=(-2.0, 0.0, 2.0), skew=0.0, slab=True, bearings=True):
    """Girders with diaphragms, under a slab that is 0.2 thick and overhangs by a metre."""
    bridge = Bridge()
    supports = np.append(0, np.cumsum(spans))
    for i, y in enumerate(lines):
        shift = skew * y
        bridge.member(
            f"G{i}", (shift - 0.2, y, 0), (shift + supports[-1] + 0.2, y, 0), GIRDER, STEEL, **PROXY
        )
        for j, x in enumerate(supports if bearings else ()):
            pad(bridge, f"B{i}.{j}", (shift + x, y, -0.4))
    for j, x in enumerate(np.arange(0, supports[-1] + 0.1, 5)):
        for i, (a, b) in enumerate(pairwise(lines)):
            ends = (x + skew * a, a, 0), (x + skew * b, b, 0)
            bridge.member(f"D{i}.{j}", *ends, BAR, STEEL, setback=0.02, **PROXY)
    if slab:
        low, high = lines[0] - 1, lines[-1] + 1
        corners = [(-0.2, low), (supports[-1] + 0.2, low), (supports[-1] + 0.2, high), (-0.2, high)]
        bridge.prism("S", [(x + skew * y, y, 0.4) for x, y in corners], (0, 0, 0.2), CONCRETE, **PROXY)
    return bridge


PANEL, DEPTH, WIDTH = 4.0, 4.0, 5.0


def pratt_truss(setback=0.35, whole_chords=False, top_bracing=True, bearings=True, stringers_on_top=False):
    """Six panels. Web members stop short of their joints, and no gussets are modelled."""
    bridge = Bridge()
    for side, y in (("L", WIDTH / 2), ("R", -WIDTH / 2)):
        low = [(i * PANEL, y, 0) for i in range(7)]
        high = [(i * PANEL, y, DEPTH) for i in range(7)]
        for name, joints in (("BC", low), ("TC", high[1:6])):
            for i, ends in enumerate([(joints[0], joints[-1])] if whole_chords else pairwise(joints)):
                bridge.member(f"{name}{i}{side}", *ends, BAR, STEEL, **PROXY)
        webs = [(0, 1), (2, 1), (3, 2), (3, 4), (4, 5), (6, 5)]
        for i, (foot, head) in enumerate(webs):
            bridge.member(f"D{i}{side}", low[foot], high[head], BAR, STEEL, setback=setback, **PROXY)
        for i in range(1, 6):
            bridge.member(f"V{i}{side}", low[i], high[i], BAR, STEEL, up=(0, 1, 0), setback=0.12, **PROXY)
        for i in (0, 6) if bearings else ():
            pad(bridge, f"B{i}{side}", (i * PANEL, y, -0.1))
    for i in range(7):
        x = i * PANEL
        bridge.member(f"X{i}", (x, -WIDTH / 2, 0.1), (x, WIDTH / 2, 0.1), BEAM, STEEL, setback=0.11, **PROXY)
    for k, y in enumerate((-1.2, 0.0, 1.2)):
        if stringers_on_top:
            bridge.member(f"S{k}.0", (-0.1, y, 0.4), (6 * PANEL + 0.1, y, 0.4), BAR, STEEL, **PROXY)
        for i in range(0 if stringers_on_top else 6):
            ends = (i * PANEL, y, 0.2), ((i + 1) * PANEL, y, 0.2)
            bridge.member(f"S{k}.{i}", *ends, BAR, STEEL, setback=0.11, **PROXY)
    brace = angle(0.1, 0.1, 0.01)
    for i in range(6):
        a, b, y = i * PANEL, (i + 1) * PANEL, (-1) ** i * WIDTH / 2
        bridge.member(f"PB{i}", (a, y, -0.04), (b, -y, -0.04), brace, STEEL, setback=0.4, **PROXY)
        if top_bracing and 1 <= i <= 4:
            for k, (start, z) in enumerate(((y, DEPTH + 0.06), (-y, DEPTH - 0.06))):
                bridge.member(f"TB{i}.{k}", (a, start, z), (b, -start, z), brace, STEEL, setback=0.4, **PROXY)
        if top_bracing and i >= 1:
            ends = (a, -WIDTH / 2, DEPTH), (a, WIDTH / 2, DEPTH)
            bridge.member(f"TS{i}", *ends, BAR, STEEL, setback=0.11, **PROXY)
    return bridge


def concrete_viaduct(gap=0.0, merged=False):
    """Two simple spans of 15 m: girders on abutments and a two-column pier, with no bearings modelled."""
    bridge = Bridge()
    for j, x in enumerate((0.0, 30.0)):
        bridge.block(f"A{j}", (x - 0.6, -4, -4), (x + 0.6, 4, -0.5 - gap), CONCRETE, **PROXY)
        bridge.block(f"F{j}", (x - 2, -4.5, -5), (x + 2, 4.5, -4), CONCRETE, **PROXY)
    bridge.member("H", (15, -4, -1 - gap), (15, 4, -1 - gap), rectangle(1.0, 1.4), CONCRETE, **PROXY)
    bridge.block("CAP", (13.5, -4, -8), (16.5, 4, -6.5), CONCRETE, **PROXY)
    for i, y in enumerate((-2.5, 2.5)):
        bridge.member(f"C{i}", (15, y, -6.5), (15, y, -1.5 - gap), rectangle(0.9, 0.9), CONCRETE, **PROXY)
        for k, x in enumerate((14.1, 15.9)):
            bridge.member(f"P{i}{k}", (x, y, -20), (x, y, -7.9), rectangle(0.5, 0.5), CONCRETE, **PROXY)
    for j, (start, end) in enumerate(((-0.3, 14.975), (15.025, 30.3))):
        for i, y in enumerate((-3.0, -1.0, 1.0, 3.0)):
            bridge.member(f"G{j}{i}", (start, y, 0), (end, y, 0), rectangle(1.0, 0.4), CONCRETE, **PROXY)
        bridge.block(f"S{j}", (start, -4, 0.5), (end, 4, 0.7), CONCRETE, **PROXY)
    if merged:
        bridge.merge("H", "C0", "C1")
        bridge.merge("CAP", "P00", "P01", "P10", "P11")
    return bridge
