import io
from dataclasses import fields

import numpy as np
import pytest

from ifccheck.errors import InputError
from ifccheck.report import scene_file
from ifccheck.report.scene_file import read_scene, scene_bytes


def test_the_scene_holds_the_rebuilt_model(bridge):
    scene = bridge.scene
    assert np.bincount(scene.face_owners).tolist() == [12] * 6
    assert scene.joints.tolist() == [1, 10]  # a node inside one girder is no joint
    assert np.argwhere(scene.segment_released).tolist() == [[8, 0]]
    assert scene.support_held[1].tolist() == [False, True, True, False, False, False]


def test_it_is_read_back_with_survey_coordinates_intact(bridge, folder):
    scene = read_scene(folder / "scene.npz")
    for field in fields(scene):
        if field.name != "diagrams":
            np.testing.assert_array_equal(getattr(scene, field.name), getattr(bridge.scene, field.name))
    assert list(scene.diagrams) == ["MS", "TT"]
    np.testing.assert_allclose(scene.diagrams["TT"].forces, bridge.scene.diagrams["TT"].forces, rtol=1e-7)
    np.testing.assert_array_equal(scene.diagrams["TT"].loads, bridge.scene.diagrams["TT"].loads)
    assert scene_bytes(scene) == scene_bytes(bridge.scene)


def test_a_file_of_the_first_format_still_opens(bridge, tmp_path):
    arrays = {k: v for k, v in np.load(io.BytesIO(scene_bytes(bridge.scene))).items() if "diagram" not in k}
    for index, diagram in enumerate(bridge.scene.diagrams.values()):
        arrays |= {f"case{index}_{name}": values for name, values in vars(diagram).items()}
    np.savez(tmp_path / "scene.npz", **{**arrays, "format": 1})
    assert scene_bytes(read_scene(tmp_path / "scene.npz")) == scene_bytes(bridge.scene)


def test_an_empty_scene_is_read_back(empty_scene, tmp_path):
    (tmp_path / "scene.npz").write_bytes(scene_bytes(empty_scene))
    assert read_scene(tmp_path / "scene.npz").segment_ends.shape == (0, 2, 3)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": 3}, "Upgrade"),
        ({"faces": np.full((72, 3), 999)}, "vertices that are not there"),
        ({"face_owners": np.zeros(3, dtype=int)}, "face_owners has the wrong shape"),
        ({"diagram_values": np.zeros((9, 5, 6))}, "diagram_values has the wrong shape"),
        ({"diagram_first": np.full(9, 10**6)}, "stations that are not there"),
        ({"vertices": np.full((48, 3), np.nan)}, "not finite"),
        ({"global_ids": np.array([{}], dtype=object)}, "damaged"),
    ],
)
def test_an_unusable_file_is_refused_with_its_cause(bridge, tmp_path, change, cause):
    np.savez(tmp_path / "scene.npz", **{**np.load(io.BytesIO(scene_bytes(bridge.scene))), **change})
    with pytest.raises(InputError, match=cause):
        read_scene(tmp_path / "scene.npz")


@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_truncated_file_is_refused(bridge, tmp_path, kept):
    data = scene_bytes(bridge.scene)
    (tmp_path / "scene.npz").write_bytes(data[: int(kept * len(data))])
    with pytest.raises(InputError, match=r"scene\.npz: is damaged"):
        read_scene(tmp_path / "scene.npz")


def test_a_file_past_the_size_limit_is_refused(folder, monkeypatch):
    monkeypatch.setattr(scene_file, "LARGEST", 1000)
    with pytest.raises(InputError, match="unpacks to more than"):
        read_scene(folder / "scene.npz")
