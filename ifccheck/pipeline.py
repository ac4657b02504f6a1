"""The stages in order: IFC, elements, structure, effects, results."""

import os
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from .analysis.helpers import elsewhere
from .analysis.loads import Loading
from .analysis.run import analyse
from .analysis.threads import own_threads
from .checking.packs import installed_packs
from .checking.rule import Context, RulePack
from .checking.runner import run_rules
from .ifc.read import READING, read_model
from .mapping.load import load_mappings
from .mapping.mappings import Mappings
from .memory import forget, give_back, seldom_collected, uncollected
from .model.effects import Effects
from .model.elements import Model, Original
from .model.results import Results
from .model.scene import Scene
from .model.structure import Structure
from .progress import Progress, silent
from .project.load import load_project
from .report.scene_file import build_scene
from .structure.rebuild import rebuild

LARGE_FILE = 20_000_000  # bytes


@dataclass(frozen=True, eq=False)
class Run:
    model: Model
    structure: Structure
    effects: Effects
    results: Results


def project_beside(model: Path) -> Path | None:
    """MODEL.toml, which also serves MODEL.checked.ifc."""
    stems = (model.stem, model.stem.removesuffix(".checked"))
    candidates = (model.parent / f"{stem}{suffix}" for stem in stems for suffix in (".toml", ".TOML"))
    return next((path for path in candidates if path.is_file()), None)


@own_threads()
@seldom_collected()
def run(
    path: Path,
    project_path: Path | None = None,
    progress: Progress = silent,
    packs: tuple[RulePack, ...] | None = None,
) -> Run:
    packs = installed_packs() if packs is None else packs
    tables = {name: kind for pack in packs for name, kind in pack.tables.items()}
    project = load_project(project_path or project_beside(path), tables)
    mappings = load_mappings(project.mappings)
    model = _read(path, mappings, progress)
    give_back(len(model.elements))
    structure = rebuild(model, project, mappings, progress)
    give_back(len(model.elements))
    for adjust in (pack.adjust for pack in packs if pack.adjust):
        structure = adjust(model, structure, project)
    loading = Loading.merged(pack.loading(model, structure, project) for pack in packs if pack.loading)
    for amend in (pack.amend for pack in packs if pack.amend):
        loading = amend(structure, project, loading)
    give_back(len(model.elements))
    effects = analyse(structure, loading, progress)
    give_back(len(model.elements))
    context = Context(model, structure, effects, project, loading=loading)
    results = run_rules(context, loading, packs, progress)
    forget()
    return Run(model, structure, effects, results)


@uncollected()
def _read(path: Path, mappings: Mappings, progress: Progress) -> Model:
    """ifcopenshell never frees about five times the size of a file, so a large one is read in a helper."""
    if not os.path.isfile(path) or path.stat().st_size <= LARGE_FILE:  # noqa: PTH113
        return read_model(path, mappings, progress)
    progress(READING, 0, 1)
    model = elsewhere(partial(read_model, mappings=mappings), path)
    progress(READING, 1, 1)
    return model


def run_for_output(
    path: Path, project_path: Path | None = None, progress: Progress = silent
) -> tuple[Original, Results, Scene]:
    """Keeps only what is written, which leaves room for writing it."""
    done = run(path, project_path, progress)
    model, frame, diagrams, results = done.model, done.structure.frame, done.effects.diagrams, done.results
    del done
    give_back(len(model.elements))
    original, scene = model.original, build_scene(model, frame, diagrams)
    assert original
    del model, frame
    give_back(len(scene.global_ids))
    return original, results, scene
