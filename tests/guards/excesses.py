"""Inputs past each limit. Run as a script, it tries them all under a cap on memory and time."""

import json
import sys
import zipfile
import zlib
from pathlib import Path
from unittest.mock import patch

from ifc.step_builder import Ifc
from openpyxl import Workbook
from structure.bridges import BAR, CONCRETE, NO_TRAFFIC, STEEL

import ifccheck
from ifccheck.bcf.archive import read_bcf
from ifccheck.ifc import counts
from ifccheck.report.results_file import read_results
from ifccheck.report.scene_file import read_scene
from ifccheck_rules.foundations.log_file import read_layers
from ifccheck_samples.writer import Bridge

MEMORY, SECONDS = 500_000_000, 20  # on top of what a small check takes; of processor time, for each
GB = 10**9


def written(name, data):
    Path(name).write_bytes(data if isinstance(data, bytes) else data.encode())
    return Path(name)


def hollow(name, size):
    with Path(name).open("wb") as stream:
        stream.truncate(size)
    return Path(name)


def bomb(name, entry, stated):
    """An archive whose entry unpacks to 3 GB, whatever size it states."""
    packer = zlib.compressobj(wbits=-15)
    megabyte = packer.compress(bytes(10**6)) + packer.flush(zlib.Z_FULL_FLUSH)
    with zipfile.ZipFile(name, "w") as archive:
        archive.writestr(entry, megabyte * 3000 + packer.flush())
        archive.filelist[0].compress_type, archive.filelist[0].file_size = zipfile.ZIP_DEFLATED, stated
    return Path(name)


def archive_of(name, entries):
    with zipfile.ZipFile(name, "w") as archive:
        for entry, data in entries.items():
            archive.writestr(entry, data)
    return Path(name)


def check(model, project=""):
    """The verdict, and why."""
    path = model if isinstance(model, Path) else written("m.ifc", model)
    results = ifccheck.check(path, written("p.toml", project + "\n" + NO_TRAFFIC))
    assert not any(each.status == "pass" for each in results.checks)
    return f"{results.status}: {[finding.message for finding in results.findings]}"


def beam(length=4.0):
    bridge = Bridge()
    bridge.member("G", (0, 0, 0), (length, 0, 0), BAR, STEEL)
    return bridge.to_bytes().decode()


def slab(side):
    bridge = Bridge()
    bridge.block("S", (0, 0, 0), (side, side, 0.3), CONCRETE)
    for x in (0, side - 1):
        bridge.block(f"W{x}", (x, 0, -3), (x + 1, side, 0), CONCRETE, ifc_class="IfcWall")
    return bridge.to_bytes()


def nested(times, first, wrap, use):
    ifc = Ifc()
    inner = first(ifc)
    for _ in range(times):
        inner = wrap(ifc, inner)
    use(ifc, inner)
    return check(ifc.text())


def mapped(times, copies, elements=1):
    return nested(
        times,
        lambda ifc: ifc.shape(ifc.block()),
        lambda ifc, shape: ifc.shape(*[ifc.mapped(shape)] * copies),
        lambda ifc, shape: [ifc.element(shapes=[shape]) for _ in range(elements)],
    )


def placements(times, first=lambda ifc: "$"):
    def use(ifc, placement):
        ifc.opening(ifc.element(ifc.block(), placement=placement), ifc.block(0.1, 0.1, 6))

    return nested(times, first, lambda ifc, outer: ifc.placement(within=outer), use)


def booleans(times, second):
    def wrap(ifc, solid):
        return ifc.add(f"IFCBOOLEANRESULT(.UNION.,{solid},{second or solid})")

    return nested(times, Ifc.block, wrap, Ifc.element)


def curves(times):
    def wrap(ifc, curve):
        part = ifc.add(f"IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,{curve})")
        return ifc.add(f"IFCCOMPOSITECURVE(({part},{part}),.F.)")

    def use(ifc, curve):
        rod = ifc.add(f"IFCSWEPTDISKSOLID({curve},0.01,$,$,$)")
        ifc.element(rod, kind="IFCREINFORCINGBAR", rest=",$" * 6)

    return nested(times, lambda ifc: ifc.polyline((0, 0, 0), (1, 0, 0)), wrap, use)


def units(times):
    def wrap(ifc, unit):
        parts = ",".join([ifc.add(f"IFCDERIVEDUNITELEMENT({unit},1)")] * 50)
        return ifc.add(f"IFCDERIVEDUNIT(({parts}),.LINEARFORCEUNIT.,$)")

    def use(ifc, unit):
        ifc.properties(ifc.element(ifc.block()), {"Fy": ("IFCPRESSUREMEASURE(1.)", unit)})

    return nested(times, lambda ifc: "#1", wrap, use)


def parts(times, is_loop=False):
    ifc = Ifc()
    chain = [ifc.element(ifc.block(origin=(at, 0, 0))) for at in range(times + 1)]
    for whole, part in zip(chain, chain[1:] + chain[:is_loop], strict=False):
        ifc.parts(whole, part)
    return check(ifc.text())


def elements():
    with patch.object(counts, "ELEMENT_LIMIT", 2):  # half a million take too long to write
        return parts(2)


def vehicles(count, axles):
    train = f"axles = {['100 kN'] * axles}\nspacings = {['1 m'] * (axles - 1)}"
    return check(beam(), "".join(f"[[vehicles]]\nname = 'v{at}'\n{train}\n" for at in range(count)))


def workbook(*cells):
    book = Workbook()
    for row, column in cells:
        book.active.cell(row, column, 1)
    book.save("t.xlsx")
    return read_layers(Path("t.xlsx"))


def bcf(markup):
    return read_bcf(archive_of("b.bcf", {"t/markup.bcf": markup}))


DEEP = 100_000
ELEMENTS = '[[elements]]\nname = "*"\n'
# What each does, and words of the refusal or the verdict.
EXCESSES = {
    "model size": (lambda: check(hollow("big.ifc", GB)), "limit of 500 MB"),
    "model unzipped": (lambda: check(bomb("m.ifczip", "m.ifc", 3 * GB)), "limit of 500 MB"),
    "model that lies": (lambda: check(bomb("m.ifczip", "m.ifc", 99)), "cannot be unpacked"),
    "entities": (lambda: check(beam().replace("DATA;", "DATA" + ";" * 20_000_001)), "20,000,000 entities"),
    "elements": (elements, "holds 3 elements"),
    "solids in the model": (lambda: mapped(16, 2, elements=100), "6,553,600 solids"),
    "solids in an element": (lambda: mapped(60, 2, elements=20), "not_checked.* more than 100000 solids"),
    "lists": (lambda: check(beam().replace("'G'", "(" * DEEP + ")" * DEEP)), "nested more than 32"),
    "placements": (lambda: placements(2000), "not_checked.* nested too deeply"),
    "placement loop": (
        lambda: placements(0, lambda ifc: ifc.add(f"IFCLOCALPLACEMENT({ifc.next_id()},#10)")),
        "not_checked.* refers to itself",
    ),
    "mapped items": (lambda: mapped(2000, 1), "not_checked.* nested too deeply"),
    "booleans": (lambda: booleans(5000, "#19"), "not_checked.* could not be read"),
    "shared booleans": (lambda: booleans(50, None), "not_checked.* could not all be made"),
    "shared curves": (lambda: curves(50), "not_checked.* too many times"),
    "shared units": (lambda: units(6), "not_checked"),
    "parts": (lambda: parts(65), "more than 64 deep"),
    "part loop": (lambda: parts(2, is_loop=True), "not_checked.* a part of itself"),
    "no length": (lambda: check(beam().replace(",4000.)", ",0.)")), "not_checked.* has no length"),
    "hardly any length": (lambda: check(beam(1e-6)), "not_checked"),
    "NaN": (lambda: check(beam().replace(",4000.)", ",nan)")), "holds NaN"),
    "NaN in a point": (lambda: check(beam().replace("POINT((0.", "POINT((NaN")), "holds NaN"),
    "infinity": (lambda: check(beam().replace(",4000.)", ",1.E400)")), "syntax error"),
    "far away": (lambda: check(beam().replace(",4000.)", ",1.E300)")), "not_checked.* could not be read"),
    "long member": (lambda: check(beam(4e6)), "4,000,000 m long"),
    "wide slab": (lambda: check(slab(900)), "810,000 m2 in plan"),
    "project size": (lambda: check(beam(), "#" * 2_000_000), "limit of 2 MB"),
    "project lists": (lambda: check(beam(), "a = " + "[" * DEEP), "nested more than 32"),
    "project keys": (lambda: check(beam(), "a" + ".a" * DEEP + " = 1"), "nested more than 32"),
    "mapping size": (lambda: check(beam(), f"mappings = '{hollow('o.toml', GB)}'"), "limit of 5 MB"),
    "mapping keys": (
        lambda: check(beam(), f"mappings = '{written('o.toml', 'a' + '.a' * DEEP + '=1')}'"),
        "nested more than 32",
    ),
    "axles": (lambda: vehicles(1, 5000), "limit of 200"),
    "vehicles": (lambda: vehicles(101, 2), "limit of 100 vehicles"),
    "supports": (
        lambda: check(beam(), f"[[supports]]\nname = 'G'\nfixity = 'free'\nat = {['1 m'] * 501}"),
        "limit of 500",
    ),
    "huge quantity": (lambda: check(beam(), ELEMENTS + "buckling_length = '1e300 m'"), "beyond any"),
    "tiny quantity": (lambda: check(beam(), ELEMENTS + "buckling_length = '1e-300 m'"), "beyond any"),
    "NaN in a project": (lambda: check(beam(), "[friction]\ncoefficient = nan"), "finite"),
    "table size": (lambda: read_layers(hollow("t.csv", GB)), "limit of 20 MB"),
    "table rows": (lambda: read_layers(written("t.csv", "1,2\n" * 200_001)), "200,000 rows"),
    "workbook unzipped": (lambda: read_layers(bomb("t.xlsx", "a.xml", GB)), "100 MB unpacked"),
    "workbook that lies": (lambda: read_layers(bomb("t.xlsx", "[Content_Types].xml", 99)), "not a readable"),
    "workbook rows": (lambda: workbook((10**6, 1)), "200,000 rows"),
    "workbook cells": (lambda: workbook(*((row, 16384) for row in range(1, 1300))), "20,000,000 cells"),
    "BCF size": (lambda: read_bcf(hollow("b.bcf", 2 * GB)), "limit of 1100 MB"),
    "BCF unzipped": (lambda: read_bcf(bomb("b.bcf", "a.png", GB)), "zip bomb"),
    "BCF that lies": (lambda: read_bcf(bomb("b.bcf", "a.png", 99)), "damaged"),
    "BCF entries": (lambda: read_bcf(archive_of("b.bcf", {f"{n}": "" for n in range(50_001)})), "is 50000"),
    "BCF part": (lambda: bcf(bytes(35_000_001)), "limit of 35 MB"),
    "XML nesting": (lambda: bcf("<a>" * DEEP + "</a>" * DEEP), "Excessive depth"),
    "XML entities": (lambda: bcf('<!DOCTYPE a [<!ENTITY b "&b;&b;">]><a>&b;</a>'), "DOCTYPE"),
    "results size": (lambda: read_results(hollow("r.json", 3 * GB)), "limit of 2000 MB"),
    "results nesting": (lambda: read_results(written("r.json", "[" * DEEP)), "not valid JSON"),
    "scene unzipped": (lambda: read_scene(bomb("s.npz", "format.npy", 4 * GB)), "unpacks to more than"),
    "scene that lies": (lambda: read_scene(bomb("s.npz", "format.npy", 99)), "damaged"),
}


def main():
    import resource
    import time

    ifccheck.check(written("m.ifc", beam()), written("p.toml", ELEMENTS + "fy = '240 MPa'"))
    used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + MEMORY, used + MEMORY))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    for name, (attempt, _) in EXCESSES.items():
        start = time.process_time()
        resource.setrlimit(resource.RLIMIT_CPU, (int(start) + SECONDS, resource.RLIM_INFINITY))
        try:
            said = attempt()
        except ifccheck.InputError as error:
            said = str(error)
        print(json.dumps([name, said]), flush=True)
        print(f"{name}: {time.process_time() - start:.1f} s", file=sys.stderr)


if __name__ == "__main__":
    main()
