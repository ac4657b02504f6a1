"""A real scheduler and two workers on loopback, which are never told where the inventory is."""

import json
import socket
import subprocess
import sys
import time

import pytest
from batch.inventory import NO_TRAFFIC, batch, beam, with_plugin
from distributed import Client

from ifccheck.batch import cluster
from ifccheck.batch.inventory import find_models
from ifccheck.batch.process import Terms
from ifccheck.batch.run import Batch, run_batch
from ifccheck.errors import InputError

pytestmark = pytest.mark.xdist_group("cluster")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
OWN_GRADE = """format = 1
[grades.Baja]
kind = "steel"
fy_mpa = 240
fu_mpa = 370
"""


@pytest.fixture
def start(tmp_path):
    started = []

    def dask(part, *options, env=None):
        home = tmp_path / f"{part}{len(started)}"
        home.mkdir()
        command = [sys.executable, "-m", f"distributed.cli.dask_{part}", *options, *LOOPBACK]
        with (home / "log").open("wb") as log:
            started.append(subprocess.Popen(command, cwd=home, env=env, stdout=log, stderr=log))
        return started[-1]

    yield dask
    for process in started:
        process.kill()
        process.wait()


@pytest.fixture
def address(tmp_path, start):
    card = tmp_path / "scheduler.json"
    scheduler = start("scheduler", "--port", "0", "--scheduler-file", str(card))
    while not (card.exists() and card.read_text().endswith("}")):
        assert scheduler.poll() is None
        time.sleep(0.1)
    return json.loads(card.read_text())["address"]


def test_files_travel_and_a_killed_worker_or_a_crash_costs_no_other_model(tmp_path, start, address):
    env, models, out = with_plugin(tmp_path / "plugin"), tmp_path / "models", tmp_path / "out"
    options = [address, "--nthreads", "1", "--no-nanny"]
    workers = [start("worker", *options, env=env | {"TEST_WORKER": "1"}) for _ in range(2)]
    project = f'mappings = "../office/own.toml"\n{NO_TRAFFIC}[[elements]]\nname = "*"\ngrade = "Baja"'
    beam(models / "a" / "kill.ifc", span=45, material="Steel", project=project)
    beam(models / "crash.ifc")
    (models / "office").mkdir()
    (models / "office" / "own.toml").write_text(OWN_GRADE)
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)

    _, rows = batch(models, out, "--scheduler", address, env=env)

    assert sorted(worker.poll() is None for worker in workers) == [False, True]
    assert rows["a/kill.ifc"]["status"] == "fail", rows
    assert "crashed" in rows["crash.ifc"]["message"]
    assert json.loads((out / "a/kill/results.json").read_text())["members"][0]["grade"] == "Baja"
    assert (out / "a/kill/kill.checked.ifc").stat().st_size > (models / "a/kill.ifc").stat().st_size


def test_a_cluster_without_workers_is_not_waited_on_for_ever(tmp_path, address, monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE", 0.0)
    beam(tmp_path / "in" / "m.ifc")
    order = Batch(tmp_path / "out", Terms(False, 60), scheduler=address)
    (row,) = run_batch(find_models(tmp_path / "in"), order, lambda row: None)
    assert "no workers" in row.outcome.error


def test_an_address_where_nothing_answers_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT", 0.3)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))  # ours, and not listening
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler"), cluster.connect(address):
            pass
