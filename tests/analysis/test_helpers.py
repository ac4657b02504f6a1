"""Whatever becomes of a helper process, the results are those of this one."""

import os
import subprocess
import sys
import time

import psutil
import pytest
from analysis.errands import reciprocal, square

from ifccheck.analysis import threads
from ifccheck.analysis.helpers import elsewhere, shared

HERE = os.getpid()


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")


def tasks(mischief=None):
    for number in range(9):
        yield number, os.getpid(), mischief
        time.sleep(0.02)  # so that the helper gets its first before any is taken back


@pytest.mark.parametrize("mischief", [None, "prints", "dies"])
def test_results_come_whole_and_in_order(mischief):
    squares, processes, _ = zip(*shared(square, tasks(mischief)), strict=True)
    assert squares == tuple(number**2 for number in range(9))
    (helper,) = set(processes) - {HERE}
    assert not psutil.pid_exists(helper)


def test_what_cannot_be_sent_is_done_here():
    assert list(shared(square, tasks(lambda: None)))[3][:2] == (9, HERE)


def test_a_fault_reaches_the_caller_as_itself():
    with pytest.raises(ZeroDivisionError):
        list(shared(reciprocal, [1, 0, 2]))
    with pytest.raises(ZeroDivisionError):
        elsewhere(reciprocal, 0)
    assert threads.cores() == 2


def test_one_task_can_be_done_elsewhere():
    value, process, _ = elsewhere(square, (3, HERE, None))
    assert value == 9
    assert process != HERE


@pytest.mark.parametrize("why", ["one core", "inside a modeller", "no such program"])
def test_no_helper_is_needed(why, monkeypatch, tmp_path):
    if why == "one core":
        monkeypatch.setenv("OMP_NUM_THREADS", "1")
    else:
        monkeypatch.setattr(sys, "executable", str(tmp_path / ("Revit" if "modeller" in why else "python")))
    assert {process for _, process, _ in shared(square, tasks())} == {HERE}
    assert elsewhere(square, (3, HERE, None))[:2] == (9, HERE)


def test_a_helper_ends_when_the_rest_is_not_wanted():
    results = shared(square, tasks())
    helper = next(results)[1]
    assert (psutil.pid_exists(helper), threads.cores()) == (True, 1)
    results.close()
    assert (psutil.pid_exists(helper), threads.cores()) == (False, 2)


def test_a_helper_does_not_outlive_a_killed_check_or_run_its_script_again(tmp_path):
    script = tmp_path / "unguarded.py"
    script.write_text(
        "import os, time\n"
        "from ifccheck.analysis.helpers import shared\n"
        "open('runs', 'a').write('x')\n"
        "results = shared(abs, (time.sleep(0.05) or number for number in range(9)))\n"
        "print(next(results), flush=True)\n"
        "time.sleep(100)\n"
    )
    with subprocess.Popen([sys.executable, script], cwd=tmp_path, stdout=subprocess.PIPE) as check:
        assert check.stdout.readline().strip() == b"0"
        helpers = psutil.Process(check.pid).children(recursive=True)
        check.kill()
    assert helpers
    deadline = time.monotonic() + 60
    while any(map(is_running, helpers)):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    assert (tmp_path / "runs").read_text() == "x"


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
