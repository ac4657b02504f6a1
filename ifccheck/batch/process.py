"""Checks a model in a fresh process, so that a crash, a hang or a leak ends with that process."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from time import monotonic

from pydantic import TypeAdapter

from ..analysis.threads import ONE_THREAD
from .outcome import Outcome

POLL = 0.2  # s between looks at the clock and at `stop`


@dataclass(frozen=True)
class Terms:
    snapshots: bool
    timeout: float  # s for one model


def check_apart(
    model: Path, folder: Path, terms: Terms, stop: Event | None = None, cwd: Path | None = None
) -> Outcome:
    with TemporaryDirectory(prefix="ifccheck-", ignore_cleanup_errors=True) as scratch:
        reply = Path(scratch, "reply.json")
        order = {"model": str(model), "folder": str(folder), "reply": str(reply), **vars(terms)}
        # -P keeps the working folder, which holds other people's files, off the import path.
        command = [sys.executable, "-P", "-m", "ifccheck.batch.child", json.dumps(order)]
        with Path(scratch, "log").open("w+b") as log:
            child = subprocess.Popen(
                command,
                cwd=cwd,
                env=ONE_THREAD | os.environ,  # the pool fills the cores
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
            code = _wait(child, terms.timeout, stop or Event())
            log.seek(max(log.seek(0, os.SEEK_END) - 300, 0))
            last_words = log.read().decode(errors="replace").strip().rpartition("\n")[2]
        if code is None:
            return Outcome(
                error=f"The check was stopped after {terms.timeout:g} s. Allow more with --timeout."
            )
        if code != 0 or not reply.is_file():
            cause = f"exit code {code}" + (f": {last_words}" if last_words else "")
            return Outcome(error=f"The check crashed, or was killed for lack of memory ({cause}).")
        return TypeAdapter(Outcome).validate_python(json.loads(reply.read_bytes()))


def _wait(child: "subprocess.Popen[bytes]", timeout: float, stop: Event) -> int | None:
    """Its exit code, or None if it had to be ended."""
    deadline = monotonic() + timeout
    try:
        while monotonic() < deadline and not stop.is_set():
            try:
                return child.wait(POLL)
            except subprocess.TimeoutExpired:
                continue
        return None
    finally:
        child.kill()
        child.wait()
