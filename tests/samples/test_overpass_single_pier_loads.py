import numpy as np
import pytest

from ifccheck.model.effects import MY, MZ, Level
from ifccheck.model.roles import Role

pytestmark = pytest.mark.xdist_group("overpass_single_pier")
TF = 9806.65


def test_the_column_takes_the_published_earthquake_moments(sample_run):
    run = sample_run("overpass_single_pier")
    (column,) = (member for member in run.structure.members if member.role is Role.COLUMN)
    moments = np.abs(run.effects.demand(column.segments, Level.WORKING).forces[..., [MY, MZ]])
    assert sorted(moments.max(axis=(0, 1)) / TF) == pytest.approx([5468.1, 7353.6], rel=0.01)
