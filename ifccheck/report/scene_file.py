"""`scene.npz`: the solids, the rebuilt model and its diagrams, kept for the viewer."""

import io
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..model.arrays import Ints
from ..model.effects import Diagram, Effects
from ..model.elements import Model
from ..model.frame import Frame
from ..model.scene import Scene
from ..model.structure import Structure
from ..zips import require_bounded

FORMAT = 1
LARGEST = 2 * 1024**3  # bytes, unpacked

# Each array's type and shape. A name stands for a count that must agree wherever it appears.
Layout = Mapping[str, tuple[type, tuple[str | int, ...]]]
_SCENE: Layout = {
    "vertices": (float, ("vertices", 3)),
    "faces": (int, ("faces", 3)),
    "face_owners": (int, ("faces",)),
    "nodes": (float, ("nodes", 3)),
    "joints": (int, ("joints",)),
    "segment_ends": (float, ("segments", 2, 3)),
    "segment_nodes": (int, ("segments", 2)),
    "segment_ups": (float, ("segments", 3)),
    "segment_owners": (int, ("segments",)),
    "segment_released": (bool, ("segments", 2)),
    "link_points": (float, ("links", 3)),
    "link_nodes": (int, ("links", 2)),
    "support_points": (float, ("supports", 3)),
    "support_nodes": (int, ("supports",)),
    "support_held": (bool, ("supports", 6)),
}
_DIAGRAM: Layout = {
    "forces": (float, ("segments", "stations", 2, 6)),
    "displacements": (float, ("segments", "stations", 3)),
    "reactions": (float, ("supports", 3)),
    "loads": (float, ("loads", 4)),
}
_INDEXES = {
    "faces": "vertices",
    "face_owners": "elements",
    "segment_owners": "elements",
    **dict.fromkeys(("joints", "segment_nodes", "link_nodes", "support_nodes"), "nodes"),
}


def build_scene(model: Model, structure: Structure, effects: Effects) -> Scene:
    frame = structure.frame
    named = [e.global_id for e in model.elements] + [s.global_id for s in frame.segments]
    owners = {global_id: index for index, global_id in enumerate(dict.fromkeys(named))}
    meshes = [(owners[e.global_id], e.mesh) for e in model.elements if e.mesh is not None]
    starts = np.cumsum([0] + [len(mesh.vertices) for _, mesh in meshes])
    faces = [mesh.faces + start for (_, mesh), start in zip(meshes, starts, strict=False)]
    values = {
        "vertices": np.vstack([np.empty((0, 3))] + [mesh.vertices for _, mesh in meshes]),
        "faces": np.vstack([np.empty((0, 3), dtype=int), *faces]),
        "face_owners": np.repeat([owner for owner, _ in meshes], [len(f) for f in faces] or 0),
        "nodes": frame.nodes,
        "joints": _joints(frame),
        "segment_ends": [(s.start, s.end) for s in frame.segments],
        "segment_nodes": [s.nodes for s in frame.segments],
        "segment_ups": [s.up for s in frame.segments],
        "segment_owners": [owners[s.global_id] for s in frame.segments],
        "segment_released": [[any(end) for end in s.releases] for s in frame.segments],
        "link_points": [link.point for link in frame.links],
        "link_nodes": [link.nodes for link in frame.links],
        "support_points": [support.point for support in frame.supports],
        "support_nodes": [support.node for support in frame.supports],
        "support_held": [support.stiffness > 0 for support in frame.supports],
    }
    arrays: dict[str, np.ndarray] = {
        name: np.asarray(values[name], dtype=kind).reshape(-1, *map(int, shape[1:]))
        for name, (kind, shape) in _SCENE.items()
    }
    return Scene(global_ids=tuple(owners), diagrams=dict(effects.diagrams), **arrays)


def _joints(frame: Frame) -> Ints:
    meeting = {(node, segment.global_id) for segment in frame.segments for node in segment.nodes}
    return np.flatnonzero(np.bincount(np.array([node for node, _ in meeting], dtype=int)) > 1)


def scene_bytes(scene: Scene) -> bytes:
    """The same scene gives the same bytes. Forces and displacements keep seven digits."""
    arrays = {
        "format": np.array(FORMAT),
        "global_ids": np.array(scene.global_ids, dtype=str),
        "cases": np.array(list(scene.diagrams), dtype=str),
    }
    for name, (kind, _) in _SCENE.items():
        arrays[name] = getattr(scene, name).astype(np.int32 if kind is int else kind)
    for index, diagram in enumerate(scene.diagrams.values()):
        for field in fields(Diagram):
            precision = np.float64 if field.name == "loads" else np.float32  # loads hold survey coordinates
            arrays[f"case{index}_{field.name}"] = getattr(diagram, field.name).astype(precision)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, array in arrays.items():
            entry = io.BytesIO()
            np.save(entry, array, allow_pickle=False)
            archive.writestr(zipfile.ZipInfo(f"{name}.npy"), entry.getvalue(), zipfile.ZIP_DEFLATED, 1)
    return stream.getvalue()


def read_scene(path: Path) -> Scene:
    remedy = "Run `ifccheck check` again to write it."
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > LARGEST:
                raise InputError(f"{path}: unpacks to more than {LARGEST // 1024**3} GB. Check less at once.")
            version = _load(archive, "format").item()
            if version != FORMAT:
                raise InputError(
                    f"{path}: has format {version}, and this ifccheck reads {FORMAT}. Upgrade ifccheck."
                )
            return _scene(archive)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). {remedy}") from error
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        KeyError,
        ValueError,
        MemoryError,
        RuntimeError,
    ) as error:
        raise InputError(f"{path}: is damaged or is not a scene file ({error}). {remedy}") from error


def _load(archive: zipfile.ZipFile, name: str) -> np.ndarray:
    require_bounded(archive.getinfo(f"{name}.npy"))
    with archive.open(f"{name}.npy") as entry:
        return np.lib.format.read_array(entry, allow_pickle=False)


def _scene(archive: zipfile.ZipFile) -> Scene:
    global_ids = tuple(map(str, _load(archive, "global_ids").ravel()))
    counts = {"elements": len(global_ids)}
    arrays = _arrays(archive, "", _SCENE, counts)
    for name, target in _INDEXES.items():
        if ((arrays[name] < 0) | (arrays[name] >= counts[target])).any():
            raise ValueError(f"{name} refers to {target} that are not there")
    if not all(np.isfinite(array).all() for array in arrays.values()):
        raise ValueError("it holds a position that is not finite")
    diagrams = {
        str(case): Diagram(**_arrays(archive, f"case{index}_", _DIAGRAM, dict(counts)))
        for index, case in enumerate(_load(archive, "cases").ravel())
    }
    return Scene(global_ids=global_ids, diagrams=diagrams, **arrays)


def _arrays(
    archive: zipfile.ZipFile, prefix: str, layout: Layout, counts: dict[str, int]
) -> dict[str, np.ndarray]:
    arrays: dict[str, np.ndarray] = {}
    for name, (kind, shape) in layout.items():
        array = _load(archive, prefix + name)
        sizes = zip(shape, array.shape, strict=False)
        wanted = tuple(counts.setdefault(n, size) if isinstance(n, str) else n for n, size in sizes)
        if array.ndim != len(shape) or array.shape != wanted or array.dtype.kind not in "fiub":
            raise ValueError(f"{prefix}{name} has the wrong shape or type")
        arrays[name] = array.astype(kind)
    return arrays
