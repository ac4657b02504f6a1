"""One steel girder over a road that runs along y, with its surface at z = 1.7."""

from dataclasses import replace

import numpy as np

import ifccheck
from ifccheck_samples.writer import Bridge, h_section, outline

LEVEL = 1.7
NO_TRAFFIC = '[traffic]\nkind = "none"\n'
ROAD = """
[road]
type = "II"
function = "secondary collector"
lanes = 1
exceptional = true
cbr = "8 %"
regional_factor = 1.5
ip0 = 3.9
ipt = 2.0
layers = [{ material = "Laston", stability = "744 kgf" }]
drains = [{ catchments = { area = "0,711 ha", c = 0.7 }, storage = 0.8, intensity = "66 mm/jam" }]
[road.traffic]
volume = "1697.7 smp/jam"
growth = "8 %"
years_to_opening = "4 years"
design_life = "20 tahun"
vehicles = [
    { count = "715 veh/day", single_axles = ["3 tf", "5 tf"] },
    { count = "427 kendaraan/hari", single_axles = "6 tf", tandem_axles = "14 tf" },
]
"""
MIXES = ("Laston", "Batu pecah kelas A", "Sirtu kelas A")


def girder(soffit=6.9):
    bridge = Bridge()
    bridge.member(
        "G", (-8, 0, soffit + 0.4), (8, 0, soffit + 0.4), h_section(0.8, 0.3, 0.014, 0.026), "BJ 37"
    )
    for side in (-1, 1):
        bridge.bearing(f"B{side}", (7.8 * side, 0, soffit))
    return bridge


def underpass(width=4.5, layers=(0.10, 0.25, 0.25), drain=(0.9, 1.0), soffit=6.9, median=1.0, mixes=MIXES):
    bridge, half = girder(soffit), median / 2
    bridge.block("M", (-half, -12, 1.45), (half, 12, 1.9), "K-175", name="Median")
    for side, sign in (("W", -1), ("E", 1)):
        edge, level = sign * (half + width), LEVEL
        for number, (mix, thickness) in enumerate(zip(mixes, layers, strict=False)):
            low, high = (sign * half, -12, level - thickness), (edge, 12, level)
            bridge.block(f"{side}{number}", low, high, mix, name="Pavement")
            level -= thickness
        bridge.block(f"F{side}", (edge, -12, 1.45), (edge + sign, 12, 1.9), "K-175", name="Footway")
    add_drain(bridge, "D", half + width + 2, *drain)
    return bridge


def add_drain(bridge, mark, x, width, depth, slope=0.00056):
    a, b = width / 2, width / 2 + 0.2
    lining = [
        (-b, 0),
        (-b, -depth - 0.2),
        (b, -depth - 0.2),
        (b, 0),
        (a, 0),
        (a, -depth),
        (-a, -depth),
        (-a, 0),
    ]
    bridge.member(
        mark, (x, 2, 1), (x, 12, 1 - 10 * slope), outline(lining), "Pasangan batu", name="Side drain"
    )


def moved(bridge, angle, shift):
    """The same bridge, turned in plan and far from the origin."""
    c, s = np.cos(angle), np.sin(angle)
    turn = np.array([[c, s, 0], [-s, c, 0], [0, 0, 1]])
    for mark, part in bridge.parts.items():
        solids = (replace(x, origin=x.origin @ turn + shift, axes=x.axes @ turn) for x in part.solids)
        bridge.parts[mark] = replace(part, solids=tuple(solids))
    return bridge


def checked(folder, bridge, project, style=None):
    """The results, and their road and guideway checks by mark and rule."""
    (folder / "model.toml").write_text(project, encoding="utf-8")
    results = ifccheck.check(bridge.write(folder / "model.ifc", style))
    marks = {bridge.global_id(mark): mark for mark in bridge.parts} | {"": ""}
    own = (check for check in results.checks if check.rule.startswith(("road.", "guideway.")))
    return results, {(marks[check.global_id], check.rule): check for check in own}


def step(check, symbol):
    return next(line.value for line in check.steps if line.symbol == symbol)
