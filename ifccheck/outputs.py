"""The files that a check leaves in its folder."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from .bcf.archive import Archive, read_bcf
from .bcf.issues import write_issues
from .checking.packs import load_entry_points
from .errors import InputError
from .files import write_atomically
from .ifc.write import checked_ifc
from .model.results import Results
from .model.scene import Scene
from .report.page import report_html
from .report.results_file import results_json
from .report.scene_file import scene_bytes
from .report.table import check_table

ISSUES = "issues.bcf"


@dataclass(frozen=True)
class Options:
    catalogue: Mapping[str, str]
    language: str
    returned: Archive | None
    bcf_version: str | None
    snapshots: bool
    xlsx: bool


def checked_name(model: Path) -> str:
    return f"{model.stem}.checked.ifc"


def refuse_to_overwrite(folder: Path, model: Path, *inputs: Path | None) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file, not a folder. Choose another with --out.")
    for output in (folder / name for name in (ISSUES, checked_name(model))):
        for path in (model, *inputs):
            if path and path.exists() and output.exists() and path.samefile(output):
                raise InputError(
                    f"{path}: is an input, and the results would overwrite it. "
                    "Write them to another folder with --out."
                )


def write_outputs(model: Path, results: Results, scene: Scene, folder: Path, options: Options) -> list[Path]:
    """Everything is made before anything is written, so that a fault leaves the last results whole."""
    renderers = load_entry_points("ifccheck.renderer") if options.snapshots else {}
    renderer, catalogue = next(iter(renderers.values()), None), options.catalogue
    report = report_html(results, scene, renderer=renderer, catalogue=catalogue, language=options.language)
    files = {
        **_review_to_keep(folder / ISSUES),
        checked_name(model): checked_ifc(model, results),
        ISSUES: write_issues(
            results,
            scene,
            returned=options.returned,
            version=options.bcf_version,
            renderer=renderer,
            catalogue=catalogue,
        ),
        "report.html": report.encode(),
        **({"checks.xlsx": check_table(results, catalogue)} if options.xlsx else {}),
        "scene.npz": scene_bytes(scene),
        "results.json": results_json(results),
    }
    for name, data in files.items():
        write_atomically(folder / name, data)
    return [folder / name for name in files]


def _review_to_keep(path: Path) -> dict[str, bytes]:
    """Comments saved into the last run's issues are somebody's work, so that file is kept."""
    if not path.is_file():
        return {}
    try:
        untouched = not any(topic.comments or topic.is_closed for topic in read_bcf(path).topics)
    except InputError:
        untouched = False
    if untouched:
        return {}
    data = path.read_bytes()
    return {f"issues.earlier-{hashlib.sha256(data).hexdigest()[:8]}.bcf": data}
