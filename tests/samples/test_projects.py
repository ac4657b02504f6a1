from importlib.metadata import entry_points

import pytest

from ifccheck.project.load import load_project
from ifccheck_samples.catalogue import SAMPLES, write_sample


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_comes_with_a_project_file_that_loads(name, tmp_path):
    packs = [entry.load() for entry in entry_points(group="ifccheck.rules")]
    tables = {key: kind for pack in packs for key, kind in pack.tables.items()}
    project = load_project(write_sample(name, tmp_path).with_suffix(".toml"), tables)
    assert "traffic" in project.tables
    soil = SAMPLES[name].soil
    assert [path.name for path in tmp_path.glob("*.csv")] == ([soil] if soil else [])
