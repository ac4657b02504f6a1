"""Seeded damage to all that we parse. FUZZ_ROUNDS=100 tries a hundred times as much."""

import contextlib
import csv
import io
import math
import os
import random
import re
import zipfile

import pytest
from ifc.step_builder import MAPPINGS, Ifc
from openpyxl import Workbook
from report.made_results import rated, results, scene_of, unchecked

from ifccheck.bcf.archive import read_bcf
from ifccheck.bcf.issues import write_issues
from ifccheck.bcf.waivers import apply_waivers
from ifccheck.checking.packs import installed_packs
from ifccheck.compare.rates import read_rates
from ifccheck.errors import InputError
from ifccheck.ifc.read import read_model
from ifccheck.mapping.load import load_mappings
from ifccheck.model.materials import MaterialKind
from ifccheck.project.bars import read_bars
from ifccheck.project.load import load_project
from ifccheck.project.units import read_quantity
from ifccheck_rules.foundations.log_file import read_layers
from ifccheck_rules.loads.force_table import read_forces
from ifccheck_samples.catalogue import SAMPLES, _data
from ifccheck_viewer.review.issues import list_issues

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "1"))
TOKEN = re.compile(r"""'[^'\n]*'|"[^"\n]*"|#?\d+(?:\.\d*)?(?:E[-+]\d+)?|\w+|\S""")
ODD = [
    *"$*()[]{}<>,;:=.-+/\\'\"#&%\0\n\t",
    *("", "0", "-1", "0.0", "1e308", "1e-320", "9" * 400, "9" * 5000, "nan", "inf", "NaN", "null", "true"),
    *("[]", "{}", "[[1]]", "{a=1}", '""', '" "', '"\\u0000"', '"1e300 m"', '"0 kN"', "1979-05-27"),
    *("()", "/*", "٣", "²", "½", "İ", "橋", "\u202e", "0001-01-01T00:00:00+14:00", " " * 3000),
]


def damaged(text, count, seed=0):
    """Copies with a few tokens swapped for odd ones or for each other, doubled or dropped."""
    tokens = list(TOKEN.finditer(text))
    for number in range(count * ROUNDS):
        chance, copy = random.Random(f"{seed} {number}"), text
        chosen = chance.sample(tokens, min(chance.choice((1, 1, 2, 4)), len(tokens)))
        for token in sorted(chosen, key=lambda token: -token.start()):
            odd, other = chance.choice(ODD), chance.choice(tokens)[0]
            alike = chance.choice([each[0] for each in tokens if each[0][0] == token[0][0]])
            new = chance.choice((odd, odd, other, alike, token[0] * 2, token[0][:-1] + odd + token[0][-1]))
            copy = copy[: token.start()] + new + copy[token.end() :]
        yield copy


def rewired(text, count):
    """Copies in which some references lead to another entity, or to none."""
    references = list(re.finditer(r"#\d+(?![=\d])", text))
    for number in range(count * ROUNDS):
        chance, copy = random.Random(number), text
        for reference in sorted(chance.sample(references, 2), key=lambda reference: -reference.start()):
            new = chance.choice(("$", "#999", *(chance.choice(references)[0] for _ in range(4))))
            copy = copy[: reference.start()] + new + copy[reference.end() :]
        yield copy


def usable(path, copies, read):
    """What `read` makes of those it accepts. It may refuse one, but only by naming the file."""
    accepted, refused = [], 0
    for copy in copies:
        path.write_bytes(copy if isinstance(copy, bytes) else copy.encode())
        try:
            accepted.append(read(path))
        except InputError as error:
            assert path.name in str(error) or "newer ifccheck" in str(error)
            refused += 1
    assert accepted and refused
    return accepted


def zipped(entries):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in entries.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def damaged_archives(data, parts, count):
    """Damaged inside the parts that match, and then in the bytes of the archive itself."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        entries = {name: archive.read(name) for name in archive.namelist()}
    for name in filter(re.compile(parts).search, entries):
        yield from (zipped(entries | {name: copy}) for copy in damaged(entries[name].decode(), count))
    chance = random.Random(0)
    for _ in range(count * ROUNDS):
        copy = bytearray(data)
        copy[-chance.randrange(1, min(len(data), 400))] = chance.choice((0, 1, 12, 128, 255))
        yield bytes(copy)


def small_model():
    ifc = Ifc(unit="mm")
    shared = ifc.shape(ifc.extrusion(ifc.profile("ISHAPE", 0.2, 0.4, 0.008, 0.013, rest=",$,$,$"), 5))
    beam = ifc.element(ifc.mapped(shared), name=r"S\X2\00D8\X0\YLE ''1''", placement=ifc.placement((1, 2, 3)))
    ifc.material(beam, "BJ 37", {"YieldStress": "IFCPRESSUREMEASURE(2.4E8)"})
    ifc.properties(beam, {"Grade": "IFCLABEL('SM490')"})
    path = ifc.polyline((0, 0, 0), (0, 0, 5))
    bar = ifc.element(ifc.add(f"IFCSWEPTDISKSOLID({path},8.,$,$,$)"), kind="IFCREINFORCINGBAR", rest=",$" * 6)
    ifc.parts(beam, bar)
    return ifc.text()


def test_ifc(tmp_path):
    text = small_model()
    header, data, rest = text.partition("DATA;")
    copies = [
        *damaged(text, 150),
        *(copy + data + rest for copy in damaged(header, 30)),
        *damaged_archives(zipped({"a.ifc": text}), "none", 30),
    ]
    copies += rewired(text, 60)
    for model in usable(tmp_path / "m.ifc", copies, lambda path: read_model(path, MAPPINGS)):
        for element in model.elements:
            assert element.mesh is None or abs(element.mesh.vertices).max() < 1e8


@pytest.mark.parametrize("schema", ["(('IFC4')1)", "((('IFC4')))", "('IFC4')", "(('IFC4',1),$)"])
def test_a_damaged_header_does_not_reach_the_parser(tmp_path, schema):
    text = small_model().replace("(('IFC4'))", schema).replace("'','','');", "'','Drafter ''7''','');")
    (tmp_path / "m.ifc").write_text(text)
    model = read_model(tmp_path / "m.ifc", MAPPINGS)
    assert (model.exporter, len(model.elements)) == ("Drafter '7'", 2)


@pytest.mark.parametrize("value", ["NaN", "-inf", "INF", "-nan(ind)", "$", "", ".5", "'1'", "(1.)", "1,5"])
@pytest.mark.parametrize("record", ["IFCCARTESIANPOINT(({},2.,3.))", "IFCCARTESIANPOINTLIST3D((({},2.,3.)))"])
def test_coordinates_do_not_shift_into_the_place_of_one_that_is_no_number(tmp_path, record, value):
    ifc = Ifc()
    point = ifc.add(record.format(value))
    with pytest.raises(InputError, match=f"{point} .* not a plain number"):
        ifc.read(tmp_path)


@pytest.mark.parametrize("version", ["2.1", "3.0"])
def test_bcf_is_read_and_answered(tmp_path, version):
    before, after = results(rated(1, 1.3), unchecked(2)), results(rated(1, 1.5), rated(2, 0.5))
    path, scene = tmp_path / "back.bcf", scene_of(after)
    path.write_bytes(write_issues(before, scene, version=version, catalogue={}))
    archive = read_bcf(path)
    archive.topics[0].add_comment("WAIVE: it is temporary", "engineer")

    def answer(path):
        returned = read_bcf(path)
        list_issues(path, scene.nodes[0])
        # Whatever became of the file, a waiver at 1.3 does not cover 1.5 unless its record now says so.
        waiver = apply_waivers(after, returned).checks[0].waiver
        assert waiver is None or waiver.ratio is None or waiver.ratio >= 1.5
        path.write_bytes(write_issues(after, scene, returned=returned, catalogue={}))
        assert {topic.guid for topic in returned.topics} <= {topic.guid for topic in read_bcf(path).topics}

    usable(path, damaged_archives(archive.to_bytes(), r"\.(bcfv?|version|xml)$", 15), answer)


def test_project_rates_and_mapping_files(tmp_path):
    tables = {name: kind for pack in installed_packs() for name, kind in pack.tables.items()}
    texts = [re.sub(r"(?m)#.*", "", _data(f"projects/{name}.toml").decode()) for name in SAMPLES]
    copies = (copy for text in texts for copy in damaged(text, 8))
    for project in usable(tmp_path / "p.toml", copies, lambda path: load_project(path, tables)):
        assert not re.search(r"=-?(nan|inf)\b", repr(project.tables))
    usable(tmp_path / "r.toml", damaged(_data("projects/rates.toml").decode(), 60), read_rates)
    own = """format = 1
stock = [[400, 200, 8, 13, 16]]
roles = { girder = ["gelagar"] }
grades.Baja = { kind = "steel", fy_mpa = 240, fu_mpa = 370, also = ["B 1"] }
"""
    usable(tmp_path / "own.toml", [own, *damaged(own, 12)], lambda path: load_mappings([path]))


def workbook(text):
    book, stream = Workbook(), io.BytesIO()
    for row in csv.reader(io.StringIO(text)):
        book.active.append([float(cell) if cell[:1].isdigit() else cell for cell in row])
    book.active.merge_cells("H2:H3")
    book.save(stream)
    return stream.getvalue()


SOIL = "depth (m),soil,N,cu (kPa),note\n2,sand,10,,\n4.5,clay,22,80.5,stiff\n6,clay,30,120,\n"
FORCES = "Frame,OutputCase,Station,P,V2,M3\n,,m,kN,kN,kN-m\nG1,C1,0,-1.5,20,0\nG1,C1,2.5,-1.5,0,25.25\n"


def test_tables(tmp_path):
    copies = [*damaged(SOIL, 150), *damaged_archives(workbook(SOIL), "sheet1|workbook.xml$", 15)]
    for layers in usable(tmp_path / "log.csv", copies, read_layers):
        assert all(0 <= layer.top < layer.bottom <= 300 for layer in layers)
    for entries, _ in usable(tmp_path / "f.csv", damaged(FORCES, 150), lambda path: read_forces(path, None)):
        assert all(abs(entry.forces).max() <= 1e11 and math.isfinite(entry.station or 0) for entry in entries)


@pytest.mark.parametrize("note", ['"', '"see log'])
def test_a_stray_quote_does_not_swallow_rows(tmp_path, note):
    (tmp_path / "log.csv").write_text(SOIL.replace("stiff", note))
    with pytest.raises(InputError, match="line 3: a quote"):
        read_layers(tmp_path / "log.csv")
    (tmp_path / "log.csv").write_text(SOIL.replace("stiff", '"stiff,\nbrown, wet"'))
    assert [layer.bottom for layer in read_layers(tmp_path / "log.csv")] == [2, 4.5, 6]


def test_bar_notation_means_what_it_is_written_back_as():
    for text in (
        copy for seed in ("12 D 32", "4 Ø 13 - 150", "D 16 @ 200 mm") for copy in damaged(seed, 300)
    ):
        with contextlib.suppress(ValueError):
            bars = read_bars(text)
            assert read_bars(str(bars)) == bars
            numbers = [float(number.replace(",", ".")) for number in re.findall(r"\d+(?:[.,]\d)?", text)]
            assert numbers == [float(number) for number in re.findall(r"[\d.]+", str(bars))], text


def test_a_quantity_keeps_the_digits_that_were_written():
    for text in (copy for seed in ("12.5 kN", "1 250,75 kN", "- 4 kN") for copy in damaged(seed, 300)):
        with contextlib.suppress(ValueError):
            value = read_quantity(text, "kN")
            assert math.isfinite(value)
            if (plain := re.fullmatch(r"([-+\d., ]{,14})kN", text)) and value:
                digits = "".join(str(int(digit)) for digit in re.findall(r"\d", plain[1]))
                assert re.sub(r"\D", "", f"{value:.13e}"[:-4]).strip("0") == digits.strip("0"), text
                assert (value < 0) == ("-" in text)


def test_names_give_a_possible_section_and_strength_or_none():
    profiles = (
        "WF 300 x 150 x 6.5 x 9",
        "L 100.100.10",
        "PIPE 168.3 x 7.1",
        "UNP 200",
        "PL 12 * 200",
        "D 32",
    )
    for name in (copy for seed in profiles for copy in damaged(seed, 100)):
        if section := MAPPINGS.section(name):
            assert 0 < section.area < math.inf, name
    for seed in ("Beton K - 350", "fc' 30 MPa", "BJ 37", "BjTS 420 B", "Concrete 4,000 psi", "S 355 JR"):
        for name in damaged(seed, 40):
            material = MAPPINGS.material(name)
            assert not material.fc or (material.kind is MaterialKind.CONCRETE and 5e6 <= material.fc <= 150e6)
            assert not material.fy or 100e6 <= material.fy <= 2500e6
