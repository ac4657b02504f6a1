"""The files that a check leaves in its folder."""

import hashlib
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from .bcf.archive import Archive, read_bcf
from .bcf.issues import write_issues
from .checking.packs import load_entry_points
from .errors import InputError
from .file_set import restore, write_set
from .files import Content
from .ifc.write import checked_ifc
from .memory import seldom_collected
from .model.elements import Original
from .model.results import Results
from .model.scene import Scene
from .report.page import report_html
from .report.results_file import results_chunks
from .report.scene_file import scene_chunks
from .zips import DAMAGED

ISSUES, RESULTS, TABLE = "issues.bcf", "results.json", "checks.xlsx"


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
    restore(folder)
    for output in (folder / name for name in (ISSUES, checked_name(model))):
        for path in (model, *inputs):
            if path and path.exists() and output.exists() and path.samefile(output):
                raise InputError(
                    f"{path}: is an input, and the results would overwrite it. "
                    "Write them to another folder with --out."
                )


@seldom_collected()
def write_outputs(
    original: Original, results: Results, scene: Scene, folder: Path, options: Options
) -> list[Path]:
    return [folder / name for name in replace_outputs(folder, _outputs(original, results, scene, options))]


def replace_outputs(folder: Path, files: Iterable[tuple[str, Content]]) -> list[str]:
    """A fault, a kill or a full disk leaves the last results whole."""
    return write_set(folder, _with_earlier_work(folder, files), last=RESULTS)


def _outputs(
    original: Original, results: Results, scene: Scene, options: Options
) -> Iterator[tuple[str, Content]]:
    """One at a time, so that each is out of memory before the next is made."""
    renderers = load_entry_points("ifccheck.renderer") if options.snapshots else {}
    renderer, catalogue = next(iter(renderers.values()), None), options.catalogue
    returned, version, language = options.returned, options.bcf_version, options.language
    yield checked_name(Path(results.source.name)), checked_ifc(original, results)
    yield (
        ISSUES,
        write_issues(
            results, scene, returned=returned, version=version, renderer=renderer, catalogue=catalogue
        ),
    )
    yield (
        "report.html",
        report_html(results, scene, renderer=renderer, catalogue=catalogue, language=language),
    )
    if options.xlsx:
        from .report.table import check_table  # openpyxl is slow to load

        yield TABLE, check_table(results, catalogue)
    yield "scene.npz", scene_chunks(scene)
    yield RESULTS, results_chunks(results)


def _with_earlier_work(
    folder: Path, files: Iterable[tuple[str, Content]]
) -> Iterator[tuple[str, Content | None]]:
    """Comments in the last run's issues are somebody's work, and its table must not pass for this run's."""
    names = []
    for name, content in files:
        names.append(name)
        yield name, content
        del content
    if _is_reviewed(folder / ISSUES):
        yield _as_earlier(folder / ISSUES)
    if TABLE not in names and _is_our_table(folder / TABLE):
        yield _as_earlier(folder / TABLE)
        yield TABLE, None


def _as_earlier(path: Path) -> tuple[str, bytes]:
    data = path.read_bytes()
    return f"{path.stem}.earlier-{hashlib.sha256(data).hexdigest()[:8]}{path.suffix}", data


def _is_reviewed(path: Path) -> bool:
    try:
        return path.is_file() and any(topic.comments or topic.is_closed for topic in read_bcf(path).topics)
    except InputError:
        return True


def _is_our_table(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as workbook, workbook.open("docProps/core.xml") as properties:
            return b">ifccheck</" in properties.read(10_000)
    except (OSError, KeyError, *DAMAGED):
        return False
