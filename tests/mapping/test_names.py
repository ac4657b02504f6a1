"""What names are taken to mean, and what they must not be."""

import pickle
import re

import pytest

from ifccheck.mapping.load import load_mappings
from ifccheck.model.materials import MaterialKind
from ifccheck.model.sections import Shape

MAPPINGS = load_mappings()


@pytest.mark.parametrize(
    ("name", "fy", "fu"),
    [
        ("BJ 37", 240, 370),
        ("Baja bj-50", 290, 500),
        ("BJ55", 410, 550),
        ("SS400", 245, 400),
        ("JIS G3106 SM490A", 325, 490),
        ("SM 490 YB", 365, 490),
        ("STEEL/S275J0", 275, 410),
        ("staal_S355J2+N", 355, 470),
        ("St52-3", 355, 470),
        ("Steel ASTM A992", 345, 448),
        ("A572 Gr. 50", 345, 448),
        ("ASTM A572-50", 345, 448),
        ("Metal - Steel 43-275", 275, 430),
        ("Metal - Steel - 345 MPa", 345, None),
        ("Steel 50 ksi", 344.74, None),
        ("Steel fu = 510 MPa", None, 510),
        ("Baja fy 2400 kg/cm2, fu 370 MPa", 235.36, 370),
        ("S355 or S235", 235, 360),
        ("Strand Grade 270", None, 1860),
    ],
)
def test_steel(name, fy, fu):
    material = MAPPINGS.material(name)
    assert material.kind is MaterialKind.STEEL and material.fc is None
    expected = [mpa and pytest.approx(mpa * 1e6, rel=1e-4) for mpa in (fy, fu)]
    assert [material.fy, material.fu] == expected


@pytest.mark.parametrize(
    ("name", "fc"),
    [
        ("K-350", 29.05),
        ("Beton K 600", 49.8),
        ("fc' 30", 30),
        ("Beton f’c = 24,9 MPa", 24.9),
        ("fc 300 kg/cm²", 29.42),
        ("CONCRETE/C45/55", 45),
        ("beton_C20/25", 20),
        ("CONCRETE/B35", 35),
        ("Concrete - Cast-in-Place Concrete - 35 MPa", 35),
        ("Precast Concrete, f'c = 5.900 KSI", 40.68),
        ("Concrete 4,000 psi", 27.58),
        ("K-350 (fc' 35)", 29.05),
        ("Stahlbeton C30/37 B500B", 30),
    ],
)
def test_concrete(name, fc):
    material = MAPPINGS.material(name)
    assert (material.kind, material.fy, material.unit_weight) == (MaterialKind.CONCRETE, None, 25e3)
    assert (material.fc / 1e6, material.modulus / 1e6) == pytest.approx((fc, 4700 * fc**0.5), rel=1e-3)


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("CONCRETE/Concrete_Undefined", "concrete"),
        ("Beton 200mm", "concrete"),
        ("Beton fc 300", "concrete"),
        ("Concrete, 28 days", "concrete"),
        ("Steel fibre concrete", "concrete"),
        ("Betonstaal", "steel"),
        ("Besi beton", "steel"),
        ("Steel S2750", "steel"),
        ("Steel E = 200000 MPa", "steel"),
        ("Steel A572", "steel"),
        ("Timber C24", "timber"),
        ("Asphalt concrete", "asphalt"),
        ("Metal - Aluminium 240 MPa", "aluminium"),
        ("35 MPa", "unknown"),
        ("", "unknown"),
    ],
)
def test_no_strength_is_guessed(name, kind):
    material = MAPPINGS.material(name)
    assert (material.kind, material.grade, material.fy, material.fu, material.fc) == (
        kind,
        None,
        None,
        None,
        None,
    )


def test_defaults_and_thick_plates():
    steel = MAPPINGS.default_material(MaterialKind.STEEL)
    assert (steel.unit_weight, steel.modulus, steel.shear_modulus, steel.fy) == (78.5e3, 200e9, 80e9, None)
    assert all(MAPPINGS.default_material(kind).modulus > 0 for kind in MaterialKind)
    assert MAPPINGS.material("S355").fy_by_thickness[:2] == ((0.016, 355e6), (0.04, 345e6))
    assert [MAPPINGS.material(name).unit_weight for name in ("Tanah", "Batu pecah")] == [17.2e3, 22.7e3]
    assert MAPPINGS.material("Beton pracetak K-500").precast


@pytest.mark.parametrize(
    ("name", "fy"),
    [
        ("BjTS 420B", 420),
        ("BjTP 280", 280),
        ("BJTD-40", 400),
        ("U-39", 390),
        ("FeB500", 500),
        ("B500B", 500),
        ("SD390", 390),
        ("Grade 60", 414),
        ("fy 400", 400),
        ("400 MPa", 400),
        ("K-350", None),
        ("deformed", None),
    ],
)
def test_bar_yield(name, fy):
    assert MAPPINGS.bar_yield(name) == (fy and fy * 1e6)


@pytest.mark.parametrize(
    ("name", "grade"),
    [
        ("8.8XOX", "8.8"),
        ("Gr10,9", "10.9"),
        ("ASTM A325-N", "A325"),
        ("S10T", "F10T"),
        ("8.8 or 4.6", "4.6"),
        ("931", None),
        ("M20x48.8", None),
        ("18.8", None),
    ],
)
def test_bolt_grade(name, grade):
    assert MAPPINGS.bolt_grade(name) == grade


@pytest.mark.parametrize(
    ("name", "shape", "sizes"),
    [
        ("IWF 400.200", Shape.H, (400, 200, 8, 13)),
        ("WF 300.150.6,5.9", Shape.H, (300, 150, 6.5, 9)),
        ("WF 300.150.6.5.9", Shape.H, (300, 150, 6.5, 9)),
        ("H-244x175x7x11", Shape.H, (244, 175, 7, 11)),
        ("Gelagar H 400 × 200 × 8 × 13", Shape.H, (400, 200, 8, 13)),
        ("UB406*140*46", Shape.H, (403.2, 142.2, 6.8, 11.2)),
        ("UB-Universal Beams:UB406x178x60:418053", Shape.H, (406.4, 177.9, 7.9, 12.8)),
        ("HE200A", Shape.H, (190, 200, 6.5, 10)),
        ("L150/100/10", Shape.ANGLE, (150, 100, 10, 10)),
        ("L 100.100.10", Shape.ANGLE, (100, 100, 10, 10)),
        ("RHS80*40*3.2", Shape.BOX, (80, 40, 3.2, 3.2)),
        ("100x6.0SHS", Shape.BOX, (100, 100, 6, 6)),
        ("CHS 76.3x5", Shape.PIPE, (76.3, 76.3, 5)),
        ("PL10*200", Shape.RECTANGLE, (200, 10)),
        ("D400", Shape.CIRCLE, (400, 400)),
    ],
)
def test_section(name, shape, sizes):
    section = MAPPINGS.section(name)
    measured = (section.depth, section.width, section.web, section.flange)[: len(sizes)]
    assert (section.shape, [1000 * size for size in measured]) == (shape, pytest.approx(sizes))


@pytest.mark.parametrize(
    "name", ["", "B1", "D1", "Deck D12", "WF 400", "H 100x100x200x8", "L3-1/2X3X3/8", "B 300x600"]
)
def test_names_that_give_no_section(name):
    assert MAPPINGS.section(name) is None


def test_tabled_sections_weigh_what_their_names_say():
    names = [name for name in MAPPINGS.data.sections[Shape.H] if name.startswith(("U", "W"))]
    stated = [float(re.findall(r"\d+", name)[-1]) * (1.48816 if name[0] == "W" else 1) for name in names]
    assert len(names) > 50
    assert [7850 * MAPPINGS.section(name).area for name in names] == pytest.approx(stated, abs=0.5, rel=0.01)


def test_the_steel_table_runs_from_light_to_heavy():
    areas = [1e4 * section.area for section in MAPPINGS.steel_table()]
    assert len(areas) == 29 and areas == sorted(areas)
    assert (areas[0], areas[-1]) == pytest.approx((17.85, 309.8), rel=0.002)


@pytest.mark.parametrize(
    ("text", "role"),
    [
        ("Gelagar G1", "girder"),
        ("GELAGAR_MELINTANG-2", "cross_beam"),
        ("Tiang pancang pilar 1", "pile"),
        ("Kepala pilar", "pier_head"),
        ("Lapis pondasi bawah", "surfacing"),
        ("PileCap", "cap"),
        ("Pier footing", "footing"),
        ("Girder bearing", "bearing"),
        ("Plate girder", "girder"),
        ("Deck plate", "deck"),
        ("Gusset, top chord", "plate"),
        ("Pier, rail bridge", "column"),
        ("Prefab betonpalen", "pile"),
        ("SØYLE", "column"),
        ("Endquerträger", "cross_beam"),
        ("Holes to drill", "ignored"),
        ("Girder with holes to drill", "girder"),
        ("Voided slab", None),
        ("Load bearing beam", None),
        ("Compiled study", None),
        ("Ring beam", None),
        ("Pipe 76.3x5", None),
    ],
)
def test_role(text, role):
    assert MAPPINGS.role(text) == role


def test_mappings_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(MAPPINGS)).material("BJ 37").fy == 240e6
