"""Soil logs and other tables, as people save them."""

import datetime
import zipfile

import openpyxl
import pytest

from ifccheck.errors import InputError
from ifccheck.project.spreadsheet import Column, read_table
from ifccheck_rules.foundations.log_file import read_layers
from ifccheck_rules.foundations.soil import Layer, Soil
from ifccheck_rules.foundations.soil_names import soil_named

LAYERS = (
    Layer(0, 1.5, Soil.CLAY, 2, 12500),
    Layer(1.5, 4.5, Soil.SAND, 15),
    Layer(4.5, 7.5, Soil.SANDY_SILT, 50),
)
FORMS = {
    "plain": "top_m,bottom_m,soil,n_spt,cu_kpa\n"
    "0,1.5,clay,2,12.5\n1.5,4.5,sand,15,\n4.5,7.5,sandy_silt,50,\n",
    "indonesian": "BOR LOG BH-1;;;\nProyek: Jembatan;;;\n\nKedalaman (m);Jenis Tanah;N-SPT;cu (kPa)\n"
    "0,00 - 1,50;Lempung berpasir, lunak;2;12,5\n1,50 s/d 4,50;PASIR kelanauan;15-18;-\n"
    "4,50–7,50;Lanau kepasiran;>50;\nAkhir pemboran;;;\n",
    "negative readings": "Depth\tDescription\tSPT\tSu\nm\t\tblows/30cm\tkN/m2\n"
    "0\t\t\t\n-1.5\tSoft silty CLAY\t2\t12.5\n"
    "-4.5\tClayey sand with gravel\t15\t\n−7.5\tsandy SILT\t50/12\t\nAverage\t\t22\t\n",
    "two rows of headings": "Kedalaman (cm);;Tanah;N1;N2;N;cu\nDari;Sampai;;;;;(kPa)\n"
    "450;750;lanau pasiran;1;1;R;\n"
    "150;450;SM;1;1;15;\n0;150;CH;1;1;2;12.5\n",
    "negative ranges": "sep=,\nDepth,Soil,N,cu [kPa]\n(m),,(-),\n"
    '0 - -1.5,clay,2,"12,5"\n-1.5 - -4.5,sand,15\n'
    "-4.5 to -7.5,sandy silt,50+\n",
}


def saved(folder, text, encoding="utf-8"):
    (folder / "log.csv").write_bytes(text.encode(encoding))
    return folder / "log.csv"


def workbook(folder, sheets, merged=None):
    book = openpyxl.Workbook()
    book.active.append(["Cover sheet"])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        if merged:
            sheet.merge_cells(merged)
    book.save(folder / "log.xlsx")
    return folder / "log.xlsx"


@pytest.mark.parametrize("form", FORMS)
def test_a_log_reads_the_same_however_it_is_written(tmp_path, form):
    assert read_layers(saved(tmp_path, FORMS[form])) == LAYERS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(tmp_path, encoding):
    assert read_layers(saved(tmp_path, FORMS["indonesian"].replace("\n", "\r\n"), encoding)) == LAYERS


def test_a_sounding_needs_no_soil_and_its_other_numbers_settle_a_thousands_mark(tmp_path):
    text = "Kedalaman;qc (kg/cm²);JHP (kg/cm)\n0,2;10;20\n0,4;12,5;1.250\n"
    last = read_layers(saved(tmp_path, text))[-1]
    assert (last.top, last.qc, last.total_friction) == pytest.approx((0.2, 12.5 * 98066.5, 1250 * 980.665))


def test_readings_far_apart_leave_a_gap(tmp_path):
    first, second = read_layers(saved(tmp_path, "depth,N\n2,5\n12,30\n"))
    assert (first.bottom, second.top) == pytest.approx((2, 8.95))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("top,bottom,N\n0,2,5\n1.5,4,8\n", "line 3: its depths, 1.5 to 4 m, overlap those of row 2"),
        ("depth,N\n2,5\n2,8\n", "repeats the depth 2 m"),
        ("depth,N\n2,5\n-2,8\n", "not levels"),
        ("depth,soil,N\n2,cheese,5\n", "line 2, column 'soil': 'cheese' names no known soil"),
        ("depth,N\n#DIV/0!,5\n", "'#DIV/0!' is not a number"),
        ("depth,N\n2,nan\n", "column 'N': 'nan' is not a number"),
        ("depth,qc\n2,40\n", "column 'qc': it has no unit"),
        ("depth,qc (kN)\n2,40\n", "wrong kind of unit"),
        ("depth,qc (MPa)\n2,400\n", "outside the usual range"),
        ("depth;N;Tf (kg/cm)\n2;5;1.250\n", "ambiguous"),
        ("depth,N\n1,5,12\n", "more cells than there are headings"),
        ("depth,N,SPT\n1,5,12\n", "mean the same"),
        ("depth,N\n", "no rows under the headings"),
        ("", "headings that are needed"),
        ("x\n" * 200_001, "beyond the limits"),
    ],
    ids=lambda value: value[:30],
)
def test_a_fault_is_named_with_its_place(tmp_path, text, message):
    with pytest.raises(InputError) as refusal:
        read_layers(saved(tmp_path, text))
    assert message in str(refusal.value)
    assert "log.csv" in str(refusal.value)


def test_a_workbook_with_merged_cells_and_several_boreholes(tmp_path):
    rows = [["Depth (m)", "Soil", "N"], [1.5, "clay", 2], [3.125, None, ">50"]]
    path = workbook(tmp_path, {"BH-1": rows, "BH-2": rows}, merged="B2:B3")
    assert read_layers(path, "bh-2") == (Layer(0, 1.5, Soil.CLAY, 2), Layer(1.5, 3.125, Soil.CLAY, 50))
    with pytest.raises(InputError, match="'BH-1', 'BH-2' each hold such a table"):
        read_layers(path)
    with pytest.raises(InputError, match="there is no sheet 'BH-3'"):
        read_layers(path, "BH-3")


@pytest.mark.parametrize(("cell", "message"), [(datetime.date(2024, 2, 8), "a date"), ("=1+2", "a formula")])
def test_a_cell_that_a_spreadsheet_changed_is_named(tmp_path, cell, message):
    with pytest.raises(InputError, match=f"sheet 'BH', row 2, column 'N': it holds {message}"):
        read_layers(workbook(tmp_path, {"BH": [["Depth", "N"], [2, cell]]}))


def test_files_that_are_no_workbooks(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as archive:
        archive.writestr("note.txt", "hello")
    (tmp_path / "b.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
    for name, message in (
        ("a.xlsx", "not a readable xlsx"),
        ("b.xls", "Save it as xlsx"),
        ("c.csv", "no such file"),
    ):
        with pytest.raises(InputError, match=message):
            read_layers(tmp_path / name)


def test_any_table_with_a_row_of_units(tmp_path):
    text = "TABLE: Element Forces\nFrame\tP\tM3\nText\tKN\tKN-m\nG1\t-1,234.5\t1.250\n"
    columns = {"name": Column("frame"), "axial": Column("p", "N"), "moment": Column("m3", "N*m")}
    (row,) = read_table(saved(tmp_path, text), columns, ["name", "axial|moment"])
    assert (row.text("name"), row.quantity("axial"), row.quantity("moment")) == ("G1", -1234500, 1250)


@pytest.mark.parametrize(
    ("words", "soil"),
    [
        ("Lanau kelempungan, kaku", Soil.CLAYEY_SILT),
        ("silt with sandy lenses", Soil.CLAYEY_SILT),
        ("Kerikil berpasir", Soil.GRAVEL),
        ("Batu lempung", Soil.CLAY),
        ("Timbunan pasir", Soil.WEAK),
        ("very soft clay with granular fill", Soil.CLAY),
        ("Gambut", Soil.WEAK),
    ],
)
def test_the_first_noun_names_the_soil(words, soil):
    assert soil_named(words) is soil
