"""The folder that `ifccheck check` wrote."""

import gc
from pathlib import Path

from ifccheck.errors import InputError
from ifccheck.model.results import Results
from ifccheck.model.scene import Scene
from ifccheck.report.results_file import read_results
from ifccheck.report.scene_file import read_scene


def read_folder(folder: Path) -> tuple[Scene, Results]:
    if not (folder / "results.json").is_file():
        raise InputError(f"{folder}: holds no results.json. Give the folder that `ifccheck check` wrote.")
    gc.disable()  # collecting while a million records are made doubles the wait, and frees nothing
    try:
        return read_scene(folder / "scene.npz"), read_results(folder / "results.json")
    finally:
        gc.freeze()
        gc.enable()
