"""Each limit of docs/limits.md, in a process that is ended if it takes too much memory or time."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from guards import excesses
from ifc.step_builder import Ifc

pytestmark = [
    pytest.mark.xdist_group("limits"),
    pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's resource limits"),
]


@pytest.fixture(scope="module")
def tried(tmp_path_factory):
    paths = [str(Path(__file__).parents[1]), *filter(None, [os.environ.get("PYTHONPATH")])]
    done = subprocess.run(
        [sys.executable, excesses.__file__],
        cwd=tmp_path_factory.mktemp("limits"),
        env=os.environ | {"PYTHONPATH": os.pathsep.join(paths), "OMP_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return dict(map(json.loads, done.stdout.splitlines()))


@pytest.mark.parametrize("name", excesses.EXCESSES)
def test_it_is_refused_or_left_unchecked(tried, name):
    assert re.search(excesses.EXCESSES[name][1], tried[name])


def test_nesting_up_to_the_limit_is_read(tmp_path):
    ifc = Ifc()
    shape, placement = ifc.shape(ifc.block()), "$"
    whole = ifc.element(kind="IFCELEMENTASSEMBLY", rest=",$,$")
    for _ in range(63):
        shape, placement = ifc.shape(ifc.mapped(shape)), ifc.placement((1, 0, 0), within=placement)
        ifc.parts(whole, whole := ifc.element(kind="IFCELEMENTASSEMBLY", rest=",$,$"))
    ifc.parts(whole, ifc.element(shapes=[shape], placement=placement))
    (element,) = ifc.read(tmp_path).elements
    assert element.mesh.vertices[:, 0].mean() == pytest.approx(63)
