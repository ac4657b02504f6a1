"""The stages in order: IFC, elements, structure, effects, results."""

from dataclasses import dataclass
from pathlib import Path

from .analysis.loads import Loading
from .analysis.run import analyse
from .analysis.threads import own_threads
from .checking.packs import installed_packs
from .checking.rule import Context, RulePack
from .checking.runner import run_rules
from .ifc.read import read_model
from .mapping.load import load_mappings
from .model.effects import Effects
from .model.elements import Model
from .model.results import Results
from .model.structure import Structure
from .progress import Progress, silent
from .project.load import load_project
from .structure.rebuild import rebuild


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
    model = read_model(path, mappings, progress)
    structure = rebuild(model, project, mappings, progress)
    for adjust in (pack.adjust for pack in packs if pack.adjust):
        structure = adjust(model, structure, project)
    loading = Loading.merged(pack.loading(model, structure, project) for pack in packs if pack.loading)
    for amend in (pack.amend for pack in packs if pack.amend):
        loading = amend(structure, project, loading)
    effects = analyse(structure, loading, progress)
    context = Context(model, structure, effects, project, loading=loading)
    results = run_rules(context, loading, packs, progress)
    return Run(model, structure, effects, results)
