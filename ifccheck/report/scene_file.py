"""`scene.npz`: the solids, the rebuilt model and its diagrams, kept for the viewer."""

import io
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..model.arrays import Ints
from ..model.diagrams import VALUES, Diagram, Diagrams, OuterForces
from ..model.elements import Model
from ..model.frame import Frame
from ..model.scene import Scene
from ..zips import require_bounded

FORMAT = 2
LARGEST = 2 * 1024**3  # bytes, unpacked

_AT_A_TIME = 500_000  # numbers

# Each array's type and shape. A name stands for a count that must agree wherever it appears.
Layout = Mapping[str, tuple[type, tuple[str | int, ...]]]
_SCENE: Layout = {
    "vertices": (float, ("vertices", 3)),
    "faces": (np.int32, ("faces", 3)),
    "face_owners": (np.int32, ("faces",)),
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
_DIAGRAMS: Layout = {
    "first": (int, ("segments",)),
    "divisions": (int, ("segments",)),
    "drawn": (int, ()),
    "values": (np.float32, ("stations", "cases", VALUES)),
    "reactions": (float, ("cases", "supports", 3)),
    "loads": (float, ("loads", 4)),
    "load_cases": (int, ("loads",)),
}
_CASE_OF_FORMAT_1: Layout = {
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


def build_scene(model: Model, frame: Frame, diagrams: Mapping[str, Diagram]) -> Scene:
    named = [e.global_id for e in model.elements] + [s.global_id for s in frame.segments]
    owners = {global_id: index for index, global_id in enumerate(dict.fromkeys(named))}
    meshes = [(owners[e.global_id], e.mesh) for e in model.elements if e.mesh is not None]
    starts = np.cumsum([0] + [len(mesh.vertices) for _, mesh in meshes])
    counts = np.array([len(mesh.faces) for _, mesh in meshes], np.int64)
    faces = np.vstack(
        [np.empty((0, 3)), *(mesh.faces for _, mesh in meshes)], dtype=np.int32, casting="unsafe"
    )
    faces += np.repeat(starts[:-1].astype(np.int32), counts)[:, None]
    nodes = np.fromiter((s.nodes for s in frame.segments), (np.int64, 2))
    segment_owners = np.array([owners[s.global_id] for s in frame.segments], np.int64)
    values = {
        "vertices": np.vstack([np.empty((0, 3))] + [mesh.vertices for _, mesh in meshes]),
        "faces": faces,
        "face_owners": np.repeat(np.array([owner for owner, _ in meshes], np.int32), counts),
        "nodes": frame.nodes,
        "joints": _joints(nodes, segment_owners),
        "segment_ends": np.fromiter(((s.start, s.end) for s in frame.segments), (float, (2, 3))),
        "segment_nodes": nodes,
        "segment_ups": [s.up for s in frame.segments],
        "segment_owners": segment_owners,
        "segment_released": [any(end) for s in frame.segments for end in s.releases],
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
    return Scene(global_ids=tuple(owners), diagrams=diagrams, **arrays)


def _joints(nodes: Ints, owners: Ints) -> Ints:
    meeting = np.unique(nodes * (owners.max(initial=0) + 1) + owners[:, None]) // (owners.max(initial=0) + 1)
    return np.flatnonzero(np.bincount(meeting) > 1)


def scene_bytes(scene: Scene) -> bytes:
    return b"".join(scene_chunks(scene))


def scene_chunks(scene: Scene) -> Iterator[bytes]:
    """The same scene gives the same bytes. Forces and displacements keep seven digits."""
    diagrams = Diagrams.of(scene.diagrams, len(scene.segment_ends), len(scene.support_nodes))
    arrays = {
        "format": np.array(FORMAT),
        "global_ids": np.array(scene.global_ids, dtype=str),
        "cases": np.array(diagrams.cases, dtype=str),
        **{name: getattr(scene, name) for name in _SCENE},
        "diagram_first": diagrams.first,
        "diagram_divisions": diagrams.divisions,
        "diagram_drawn": np.array(diagrams.drawn),
        "diagram_reactions": diagrams.reactions,
        "diagram_loads": np.vstack([np.zeros((0, 4)), *diagrams.loads]),
        "diagram_load_cases": np.repeat(np.arange(len(diagrams)), [len(own) for own in diagrams.loads] or 0),
    }
    pipe = _Pipe()
    with zipfile.ZipFile(pipe, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, array in arrays.items():
            kind = np.dtype(np.int32) if array.dtype.kind == "i" else array.dtype
            parts = np.array_split(array.ravel(), 1 + array.size // _AT_A_TIME)
            yield from _entry(archive, pipe, name, kind, array.shape, (part.astype(kind) for part in parts))
        # Forces shrink too little to be worth the time that packing them takes.
        archive.compression = zipfile.ZIP_STORED
        shape = sum(map(len, diagrams.blocks)), len(diagrams), VALUES
        blocks = (block[:] for block in diagrams.blocks)
        yield from _entry(archive, pipe, "diagram_values", np.dtype(np.float32), shape, blocks)
    yield pipe.taken()


class _Pipe(io.RawIOBase):
    """Lets an archive be passed on as it is written."""

    def __init__(self) -> None:
        self._pieces: list[bytes] = []

    def write(self, data: Any, /) -> int:
        self._pieces.append(bytes(data))
        return len(self._pieces[-1])

    def taken(self) -> bytes:
        pieces, self._pieces = self._pieces, []
        return b"".join(pieces)


def _entry(
    archive: zipfile.ZipFile,
    pipe: _Pipe,
    name: str,
    kind: np.dtype,
    shape: tuple[int, ...],
    blocks: Iterable[np.ndarray],
) -> Iterator[bytes]:
    with archive.open(f"{name}.npy", "w", force_zip64=True) as entry:
        header = {"descr": kind.str, "fortran_order": False, "shape": shape}
        np.lib.format.write_array_header_1_0(entry, header)
        for block in blocks:
            entry.write(block.tobytes())
            yield pipe.taken()


def read_scene(path: Path) -> Scene:
    remedy = "Run `ifccheck check` again to write it."
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > LARGEST:
                raise InputError(f"{path}: unpacks to more than {LARGEST // 1024**3} GB. Check less at once.")
            version = _load(archive, "format").item()
            if version not in (1, FORMAT):
                raise InputError(
                    f"{path}: has format {version}, and this ifccheck reads {FORMAT}. Upgrade ifccheck."
                )
            return _scene(archive, version)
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


def _scene(archive: zipfile.ZipFile, version: int) -> Scene:
    global_ids = tuple(map(str, _load(archive, "global_ids").ravel()))
    counts = {"elements": len(global_ids)}
    arrays = _arrays(archive, "", _SCENE, counts)
    for name, target in _INDEXES.items():
        if ((arrays[name] < 0) | (arrays[name] >= counts[target])).any():
            raise ValueError(f"{name} refers to {target} that are not there")
    if not all(np.isfinite(array).all() for array in arrays.values()):
        raise ValueError("it holds a position that is not finite")
    cases = list(map(str, _load(archive, "cases").ravel()))
    if version == 1:
        whole = (_arrays(archive, f"case{at}_", _CASE_OF_FORMAT_1, dict(counts)) for at in range(len(cases)))
        return Scene(
            global_ids, diagrams={c: Diagram(**d) for c, d in zip(cases, whole, strict=True)}, **arrays
        )
    return Scene(global_ids, diagrams=_diagrams(archive, cases, counts | {"cases": len(cases)}), **arrays)


def _diagrams(archive: zipfile.ZipFile, cases: list[str], counts: dict[str, int]) -> Diagrams:
    stored = _arrays(archive, "diagram_", _DIAGRAMS, counts)
    first, divisions, drawn = stored["first"], stored["divisions"], int(stored["drawn"])
    if (
        (first < 0) | (divisions < 1) | (first + divisions >= counts["stations"])
    ).any() or not 0 < drawn <= 64:
        raise ValueError("its diagrams refer to stations that are not there")
    loads = [stored["loads"][stored["load_cases"] == index] for index in range(len(cases))]
    outer = OuterForces(stored["reactions"], loads)
    return Diagrams(cases, [stored["values"]], first, divisions, drawn, outer)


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
        arrays[name] = array.astype(kind, copy=False)
    return arrays
