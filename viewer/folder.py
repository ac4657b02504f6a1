"""The folder that `ifccheck check` wrote."""

import gc
from pathlib import Path

from ifccheck.errors import InputError
from ifccheck.file_set import restore
from ifccheck.model.results import Results
from ifccheck.model.scene import Scene
from ifccheck.report.results_file import read_results
from ifccheck.report.scene_file import read_scene


def read_folder(folder: Path) -> tuple[Scene, Results]:
    restore(folder)
    path = folder / "results.json"
    if not path.is_file():
        raise InputError(f"{folder}: holds no results.json. Give the folder that `ifccheck check` wrote.")
    gc.disable()  # collecting while a million records are made doubles the wait, and frees nothing
    try:
        before = _stamp(path)
        scene, results = read_scene(folder / "scene.npz"), read_results(path)
    finally:
        gc.freeze()
        gc.enable()
    if _stamp(path) != before:
        raise InputError(f"{folder}: a check replaced the results while they were read. Try again.")
    return scene, results


def _stamp(path: Path) -> int | None:
    return path.stat().st_mtime_ns if path.is_file() else None
