"""What became of one model, and the record of it that lets a rerun skip it."""

from dataclasses import dataclass
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from ..files import write_atomically
from ..model.standing import Standing

RECORD = "batch-record.json"
FORMAT = 1


@dataclass(frozen=True)
class Outcome:
    standing: Standing | None = None
    error: str = ""  # why there is no standing
    files: tuple[str, ...] = ()  # written to the model's folder

    @property
    def status(self) -> str:
        return str(self.standing.status) if self.standing else "error"


@dataclass(frozen=True)
class _Record:
    format: int
    fingerprint: str
    outcome: Outcome


def recall(folder: Path, fingerprint: str) -> Outcome | None:
    """The last outcome, if it came from the same inputs and its files are all still there."""
    path = folder / RECORD
    try:
        record = TypeAdapter(_Record).validate_json(path.read_bytes())
        written = path.stat().st_mtime_ns
        # Newer results are those of a later check, perhaps of another model or project file.
        is_superseded = (folder / "results.json").stat().st_mtime_ns > written
    except (OSError, ValidationError):
        return None
    is_whole = all((folder / name).is_file() for name in record.outcome.files)
    is_same = (record.format, record.fingerprint) == (FORMAT, fingerprint)
    return record.outcome if is_same and is_whole and not is_superseded else None


def forget(folder: Path) -> None:
    (folder / RECORD).unlink(missing_ok=True)


def remember(folder: Path, fingerprint: str, outcome: Outcome) -> None:
    record = TypeAdapter(_Record).dump_json(_Record(FORMAT, fingerprint, outcome), indent=1)
    write_atomically(folder / RECORD, record)
