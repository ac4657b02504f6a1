import functools

import ifcopenshell
import ifcopenshell.validate
import numpy as np
import pytest
import shapely

from ifccheck.errors import InputError
from ifccheck_samples.catalogue import SAMPLES, write_sample
from ifccheck_samples.writer.parts import Extrusion

STEEL, CONCRETE = 7.85, 2.4  # tf/m3, as the designs take them


@functools.cache
def parts(name):
    return SAMPLES[name].build().parts


def volume(name, *prefixes):
    """Of the solids whose marks start so, without their bars."""
    return sum(
        part.volume for mark, part in parts(name).items() if mark.startswith(prefixes) and part.copies is None
    )


def inside(solid, points):
    x, y, z = solid.axes @ (points - solid.origin).T
    return (z >= -1e-9) & (z <= solid.depth + 1e-9) & shapely.intersects_xy(solid.profile.shape, x, y)


def bodies(name):
    return {
        mark: part.solids[0]
        for mark, part in parts(name).items()
        if part.copies is None and isinstance(part.solids[0], Extrusion)
    }


def bars_cut(name, mark, axis, at):
    """Diameter and position of each of a member's bars whose longest leg crosses a plane squarely."""
    found = []
    for key, part in parts(name).items():
        if not key.startswith(f"{mark}/"):
            continue
        path = part.solids[0].path
        leg = path[np.linalg.norm(np.diff(path, axis=0), axis=1).argmax() :][:2]
        if leg[:, axis].min() < at < leg[:, axis].max() and not np.allclose(path[0], path[-1]):
            found += [(round(part.diameter * 1000), leg[0] + copy) for copy in part.copies]
    return found


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_is_valid_ifc_with_no_analysis_in_it(name, tmp_path):
    file = ifcopenshell.open(write_sample(name, tmp_path))
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(file, log)
    assert log.statements == []
    assert len(file.by_type("IfcElement")) == len(parts(name))
    assert not file.by_type("IfcStructuralItem") and not file.by_type("IfcRelConnectsElements")


def test_an_unknown_sample_lists_the_names_and_writes_nothing(tmp_path):
    with pytest.raises(InputError, match="road_truss, rail_underpass"):
        write_sample("../truss", tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_an_edited_file_is_kept_when_the_sample_is_written_again(tmp_path):
    project = write_sample("overpass_pile_bent", tmp_path).with_suffix(".toml")
    original = project.read_bytes()
    for edit in (b"# first", b"# second"):
        project.write_bytes(edit)
        write_sample("overpass_pile_bent", tmp_path)
    assert project.read_bytes() == original
    assert [path.read_bytes() for path in sorted(tmp_path.glob("*.bak"))] == [b"# first", b"# second"]


def test_every_bolt_passes_through_the_same_plies_as_its_group_with_no_air_between():
    groups = {mark: part for mark, part in parts("rail_underpass").items() if part.name == "Bolt assembly"}
    samples, owners = [], []
    for mark, part in groups.items():
        shank, _, nut = part.solids
        along = shank.origin + np.outer((np.arange(12) + 0.37) / 12, nut.origin - shank.origin)
        samples.append((part.copies[:, None] + along).reshape(-1, 3))
        owners += [mark] * len(samples[-1])
    points, owners = np.vstack(samples), np.array(owners)
    hits = np.array([inside(solid, points) for solid in bodies("rail_underpass").values()])
    assert set(owners[hits.sum(axis=0) != 1]) == set()
    for mark in groups:
        plies = hits[:, owners == mark].argmax(axis=0).reshape(-1, 12)
        assert (plies == plies[0]).all() and len(set(plies[0])) >= 2, mark


def test_the_truss_joints_have_the_designed_bolts_in_each_gusset():
    counts = {mark: parts("rail_underpass")[f"{mark}L.1a"].count for mark in ("BC2", "TC1", "D1", "D3")}
    assert counts == {"BC2": 28, "TC1": 24, "D1": 22, "D3": 18}


@pytest.mark.parametrize("name", SAMPLES)
def test_bars_and_tendons_lie_in_concrete(name):
    rods = {mark: part for mark, part in parts(name).items() if not isinstance(part.solids[0], Extrusion)}
    samples, owners = [], []
    for mark, part in rods.items():
        copies = np.zeros((1, 3)) if part.copies is None else part.copies
        samples.append((copies[:, None] + part.solids[0].path).reshape(-1, 3))
        owners += [mark] * len(samples[-1])
    points, covered = np.vstack(samples), np.zeros(len(owners), dtype=bool)
    for mark, solid in bodies(name).items():
        if any(word in parts(name)[mark].material.lower() for word in ("concrete", "beton")):
            covered[~covered] = inside(solid, points[~covered])
    assert set(np.array(owners)[~covered]) == set()


@pytest.mark.parametrize("name", ["road_truss", "rail_underpass", "panel_bridge"])
def test_the_bars_of_a_truss_and_its_bracing_do_not_run_into_each_other(name):
    prefixes = ("BC", "TC", "D", "V", "BB", "TB", "SB", "CB")
    solids = {mark: solid for mark, solid in bodies(name).items() if mark.startswith(prefixes)}
    corners, owners = [], []
    for mark, solid in solids.items():
        ring = np.array(solid.profile.shape.buffer(-2e-4, join_style="mitre").exterior.coords)
        for along in (2e-4, solid.depth - 2e-4):
            corners.append(solid.origin + np.insert(ring, 2, along, axis=1) @ solid.axes)
            owners += [mark] * len(ring)
    points, owners = np.vstack(corners), np.array(owners)
    clashes = {
        (mark, str(other)) for mark, solid in solids.items() for other in owners[inside(solid, points)]
    }
    assert {pair for pair in clashes if pair[0] != pair[1]} == set()


def test_the_underpass_weighs_what_its_design_says():
    assert CONCRETE * parts("rail_underpass")["A1"].volume == pytest.approx(174.46, rel=0.01)
    assert 1000 * STEEL * volume("rail_underpass", "RAILL") / 12.5 == pytest.approx(54.43, rel=0.01)
    steel = sum(part.volume for part in parts("rail_underpass").values() if part.material == "STEEL/BJ 50")
    assert (STEEL * steel + 0.45 * 12) / 4 == pytest.approx(10.09, rel=0.05)  # a bearing, with the track


def test_the_road_truss_has_its_rail_span_and_effective_depth():
    assert parts("road_truss")["R1L"].solids[0].depth == pytest.approx(3.21, abs=0.005)
    across = [z for size, (_, _, z) in bars_cut("road_truss", "DECK", 1, 0.01) if size == 16]
    assert 1.0 - min(across) == pytest.approx(0.107)
    assert len(across) / 2 / 55.5 == pytest.approx(5, rel=0.01)


def test_the_guideway_beam_has_its_section_and_tendon_profiles():
    guideway = parts("monorail_guideway")
    assert guideway["GB1L"].volume / 20 == pytest.approx(1.3894, rel=0.005)
    span, continuity = (guideway[mark].solids[0].path for mark in ("GB2L.T1", "TL"))
    assert np.interp([20, 30, 40], span[:, 0], span[:, 2]) - 10.2 == pytest.approx([0, -0.61, 0], abs=1e-9)
    levels = np.interp([0, 10, 20, 50, 80, 100], continuity[:, 0], continuity[:, 2]) - 10.2
    assert levels == pytest.approx([0.4, -0.5, 0.5, -0.5, 0.5, 0.4], abs=1e-9)
    assert len(bars_cut("monorail_guideway", "GB1L", 0, 10)) == 12


@pytest.mark.parametrize(
    ("name", "mark", "axis", "at", "size", "middle", "top", "bottom"),
    [
        ("switch_3in1", "G1.3", 0, 1.0, 25, 7.45, 8, 4),
        ("switch_3in1", "G1.3", 0, 7.5, 25, 7.45, 6, 9),
        ("switch_3in1", "PH2", 1, 4.0, 32, 7.125, 12, 8),
        ("switch_3in1", "PH2", 1, 0.0, 32, 7.125, 6, 10),
        ("switch_5in1", "PH2", 1, 0.0, 32, 7.125, 14, 8),
        ("switch_5in1", "PH2", 1, 3.5, 32, 7.125, 5, 8),
        ("monorail_guideway", "PH2", 1, 0.0, 32, 8.5, 12, 7),
        ("monorail_guideway", "PC2", 1, 0.0, 32, -1.0, 10, 20),
        ("overpass_twin_pier", "PH", 0, 0.0, 32, 6.35, 23, 12),
        ("overpass_pile_bent", "PH", 0, 0.0, 32, 4.3, 28, 14),
    ],
)
def test_a_cut_finds_the_bars_on_the_drawing(name, mark, axis, at, size, middle, top, bottom):
    levels = np.array([z for diameter, (_, _, z) in bars_cut(name, mark, axis, at) if diameter == size])
    assert ((levels > middle).sum(), (levels < middle).sum()) == (top, bottom)


@pytest.mark.parametrize(
    ("name", "piles", "length"),
    [
        ("road_truss", 54, 20),
        ("rail_underpass", 12, 26.5),
        ("monorail_guideway", 18, 22),
        ("switch_3in1", 12, 22),
        ("switch_5in1", 21, 22),
        ("overpass_single_pier", 32, 33),
        ("overpass_twin_pier", 24, 33),
        ("overpass_pile_bent", 27, 31),
    ],
)
def test_the_piles_are_all_there(name, piles, length):
    found = [part.solids[0].depth for part in parts(name).values() if part.ifc_class == "IfcPile"]
    assert found == pytest.approx([length] * piles)


def test_the_single_pier_is_heavier_than_designed_by_its_prismatic_head():
    assert CONCRETE * volume("overpass_single_pier", "PH", "BW", "C1") == pytest.approx(
        1.18 * 309.2, rel=0.01
    )
