"""Small prestressed bridges that go through an IFC file and a project file."""

from types import SimpleNamespace

import numpy as np
from concrete.bench import UP, rectangle

from ifccheck import pipeline
from ifccheck.analysis.solver import Solver
from ifccheck.model.frame import RIGID, Frame, Segment, Support
from ifccheck.model.materials import Material, MaterialKind
from ifccheck_rules.prestress.lines import Grid
from ifccheck_samples.monorail import BEAM, CONCRETE, STRAND
from ifccheck_samples.writer import Bridge

NO_TRAFFIC = '[traffic]\nkind = "none"\n'
PRECAST = {"Precast": {"CastingMethod": "PRECAST"}}
BARS = 'bars = {top = "4D19", bottom = "4D19", links = "D13-200", cover = "40 mm", fy = "400 MPa"}'
# The weight of 33.35 kN/m that the worked examples have.
GUIDEWAY = f"""
[prestress]
humidity = "75 %"
[[elements]]
name = "Beam*"
unit_weight = "24 kN/m3"
{BARS}
[[prestress.beams]]
fci = "39.84 MPa"
age = "30 days"
bursting_bars = "20D19"
[[prestress.tendons]]
modulus = "200 GPa"
wobble_per_metre = 0.0016
plate = "330 mm"
"""


def guideway_spans(count=1, tendons=True):
    """20 m beams end to end, each with the two tendons of a simple span."""
    bridge, t = Bridge("spans"), np.linspace(0, 1, 81)
    for number in range(count):
        ends = (20 * number, 0, 5), (20 * number + 20, 0, 5)
        bridge.member(f"B{number}", *ends, BEAM, CONCRETE, name=f"Beam {number}", properties=PRECAST)
        for y in (-0.17, 0.17) if tendons else ():
            path = np.column_stack([20 * (number + t), np.full_like(t, y), 5 - 4 * 0.61 * t * (1 - t)])
            losses = {"friction": 0.15, "anchor_set": 0.0025}
            bridge.tendon(
                f"T{number}{y}", path, 2380e-6, STRAND, force=3089.8e3, name="Span tendon", **losses
            )
    return bridge


def supports(*names, fixity="guided"):
    """Knife edges under the start of the first beam and the end of each."""
    entry = '[[supports]]\nname = "{}"\nat = "{}"\nfixity = "{}"\n'
    return entry.format(names[0], "start", "fixed") + "".join(entry.format(n, "end", fixity) for n in names)


def run(bridge, project, folder):
    folder.mkdir(exist_ok=True)
    (folder / "model.toml").write_text(project, encoding="utf-8")
    return pipeline.run(bridge.write(folder / "model.ifc"))


def checks_of(finished, name, pack="prestress."):
    (global_id,) = {m.global_id for m in finished.results.members if m.name.split(":")[0] == name}
    checks = (c for c in finished.results.checks if c.global_id == global_id and c.rule.startswith(pack))
    return {check.rule.removeprefix(pack): check for check in checks}


def curve(check, label, x):
    (trace,) = (trace for trace in check.figures[0].traces if trace.label == label)
    return np.interp(x, *np.transpose(trace.points))


def continuous_beam(spans):
    """A frame of 20 m spans on knife edges, each one segment, and its stations."""
    nodes = np.outer(np.arange(spans + 1), [20.0, 0, 0])
    material, section = Material("", MaterialKind.CONCRETE, 25e3, 30e9, 12e9), rectangle(0.8, 1.8)
    segments = [Segment("B", (i, i + 1), nodes[i], nodes[i + 1], UP, section, material) for i in range(spans)]
    held = np.array([RIGID] * 4 + [0, 0])
    frame = Frame(
        nodes, tuple(segments), (), tuple(Support("B", *n, np.eye(3), held) for n in enumerate(nodes))
    )
    site = SimpleNamespace(solver=Solver(frame), structure=SimpleNamespace(frame=frame))
    return site, Grid.of(SimpleNamespace(segments=tuple(range(spans))), frame)
