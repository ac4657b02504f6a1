"""PNG pictures of a checked model, on any machine."""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ifccheck.model.overview import Overview
from ifccheck.model.results import Results
from ifccheck.model.scene import Scene, Shot

from .options import Look
from .painters import software
from .painters.job import Job, paint_all
from .palette import swatches


def render(scene: Scene, results: Results, shots: Sequence[Shot], look: Look | None = None) -> list[bytes]:
    """A PNG for each shot. Set IFCCHECK_NO_OPENGL to draw them without trying OpenGL."""
    if not shots:
        return []
    look = look or Look()
    job = Job(
        replace(scene, diagrams={look.case: scene.diagrams[look.case]} if look.case else {}),
        swatches(Overview(results), scene.global_ids, look.colouring),
        results.findings,
        tuple(shots),
        look,
    )
    pictures = None if os.environ.get("IFCCHECK_NO_OPENGL") else _with_opengl(job)
    return pictures or paint_all(job, software.paint)


def _with_opengl(job: Job) -> list[bytes] | None:
    """None if the drawing process crashes, hangs or cannot start."""
    try:
        with tempfile.TemporaryDirectory(prefix="ifccheck-", ignore_cleanup_errors=True) as name:
            folder = Path(name)
            (folder / "job").write_bytes(pickle.dumps(job))
            subprocess.run(
                [sys.executable, "-P", "-m", f"{__package__}.painters.opengl", name],
                cwd=folder,  # where a crash may leave a dump
                stdin=subprocess.DEVNULL,
                capture_output=True,
                check=True,
                timeout=60 + 10 * len(job.shots),
            )
            return [(folder / f"{index}.png").read_bytes() for index in range(len(job.shots))]
    except (OSError, subprocess.SubprocessError):
        return None
