"""Whatever happens while results are written, the folder holds one run's and never some of two."""

import errno
import os
import subprocess
import sys
import threading
from itertools import count
from pathlib import Path

import pytest

from ifccheck import file_set
from ifccheck.errors import InputError
from ifccheck.file_set import WORK, restore, write_set
from ifccheck.files import read_bytes, write_atomically

OLD = {"seal": b"old", "report": b"old", "table": b"old", "notes": b"mine"}
CHANGE = {"seal": b"new", "report": b"new", "added": b"new", "table": None}
NEW = {"seal": b"new", "report": b"new", "added": b"new", "notes": b"mine"}
# Stops for good just before its Nth change to the disk, to be killed there.
WRITER = f"""
import itertools, pathlib, sys, time
from ifccheck.file_set import restore, write_set
folder, steps = pathlib.Path(sys.argv[1]), itertools.count(1)
def stall(event, arguments):
    if event in ("os.rename", "os.remove") and next(steps) == int(sys.argv[2]):
        print("stalled", flush=True)
        time.sleep(60)
sys.addaudithook(stall)
restore(folder) if sys.argv[3] == "restore" else write_set(folder, {CHANGE}.items(), "seal")
"""


def filled(folder):
    folder.mkdir(exist_ok=True)
    for name, data in OLD.items():
        (folder / name).write_bytes(data)
    return folder


def held(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


def visible(folder):
    return {name: data for name, data in held(folder).items() if name != WORK}


def killed_at(step, folder, action="write"):
    """False if it finished before that step."""
    command = [sys.executable, "-c", WRITER, str(folder), str(step), action]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
        if stalled := bool(child.stdout.readline()):
            child.kill()
        assert stalled or child.wait() == 0
    return stalled


def assert_unmixed(folder):
    files = visible(folder)
    assert not {b"old", b"new"} <= set(files.values())
    assert "seal" not in files or files in (OLD, NEW)


def test_a_kill_at_any_step_leaves_one_run_and_the_next_run_clears_up(tmp_path):
    outcomes = []
    for step in count(1):
        folder = filled(tmp_path / str(step))
        if not killed_at(step, folder):
            break
        assert_unmixed(folder)
        restore(folder)
        outcomes.append([OLD, NEW].index(visible(folder)))
        write_set(folder, CHANGE.items(), "seal")
        assert held(folder) == NEW
    assert outcomes == sorted(outcomes)
    assert outcomes.count(0) == 10  # two to put the plan in place, four files out, three in, the plan removed
    assert held(folder) == NEW


def test_restoring_can_be_killed_too(tmp_path):
    for step in range(1, 8):
        folder = filled(tmp_path / str(step))
        assert killed_at(10, folder)
        assert killed_at(step, folder, "restore")
        assert_unmixed(folder)
        restore(folder)
        assert held(folder) == OLD


@pytest.mark.skipif(sys.platform == "win32", reason="it needs resource limits")
def test_a_disk_that_fills_up_changes_nothing(tmp_path):
    code = f"""
import pathlib, resource
from ifccheck.file_set import write_set
resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000))
write_set(pathlib.Path({str(filled(tmp_path))!r}), [("report", b"new"), ("seal", [bytes(999)] * 99)], "seal")
"""
    done = subprocess.run([sys.executable, "-B", "-c", code], capture_output=True, text=True)
    assert f"InputError: {tmp_path / 'seal'}: cannot be written" in done.stderr
    assert held(tmp_path) == OLD


@pytest.mark.parametrize("step", range(2, 9))
@pytest.mark.parametrize("fault", [PermissionError(errno.EACCES, "In use"), KeyboardInterrupt()])
def test_a_file_that_is_open_elsewhere_or_ctrl_c_changes_nothing(tmp_path, monkeypatch, step, fault):
    move, steps = Path.replace, count(1)

    def replace(source, target):
        if next(steps) == step:
            raise fault
        return move(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(InputError if isinstance(fault, OSError) else KeyboardInterrupt):
        write_set(filled(tmp_path), CHANGE.items(), "seal")
    assert held(tmp_path) == OLD


def test_a_fault_in_a_stream_leaves_no_trace(tmp_path):
    with pytest.raises(ZeroDivisionError):
        write_set(tmp_path / "out", [("seal", (bytes(1 // n) for n in (1, 0)))], "seal")
    assert held(tmp_path) == {}


def test_a_folder_in_the_place_of_a_file_is_kept(tmp_path):
    filled(filled(tmp_path) / "added")
    with pytest.raises(InputError, match="a folder has that name"):
        write_set(tmp_path, CHANGE.items(), "seal")
    assert held(tmp_path / "added") == OLD


def test_two_runs_take_turns(tmp_path, monkeypatch):
    second = threading.Thread(target=write_set, args=(tmp_path, CHANGE.items(), "seal"))

    def first():
        yield "report", b"first"
        with monkeypatch.context() as patch, pytest.raises(InputError, match="another run"):
            patch.setattr(file_set, "PATIENCE", 0)
            write_set(tmp_path, CHANGE.items(), "seal")
        second.start()
        yield "seal", [b"fir", b"st"]

    assert write_set(filled(tmp_path), first(), "seal") == ["report", "seal"]
    second.join()
    assert held(tmp_path) == NEW


def test_a_single_file_clears_only_drafts_that_are_long_abandoned(tmp_path):
    for name in (".a[1].7.tmp", ".a[1].8.tmp"):
        (tmp_path / name).write_bytes(b"")
    os.utime(tmp_path / ".a[1].7.tmp", (0, 0))
    write_atomically(tmp_path / "a[1]", [b"in ", b"pieces"])
    assert held(tmp_path) == {"a[1]": b"in pieces", ".a[1].8.tmp": b""}


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a named pipe")
def test_a_pipe_is_not_waited_on(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="not an ordinary file"):
        read_bytes(tmp_path / "pipe", 100)
