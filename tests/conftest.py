import os
from functools import cache
from pathlib import Path

import pytest

from ifccheck.pipeline import run
from ifccheck_samples.catalogue import write_sample

os.environ["IFCCHECK_STRICT"] = "1"  # a fault inside a rule fails the test

CORPUS = Path(__file__).parents[2] / "shared" / "corpus"


@pytest.fixture(scope="session")
def corpus():
    """Real files made by others. They may not be copied here, and CI must have them."""
    if not CORPUS.is_dir():
        reason = "the corpus of real files is not beside this checkout, in ../shared/corpus"
        if os.environ.get("IFCCHECK_REQUIRE_CORPUS"):
            pytest.fail(reason)
        pytest.skip(reason)
    return CORPUS


@pytest.fixture(scope="session")
def sample_run(tmp_path_factory):
    """Checks a sample once for each test process. Mark its users with xdist_group(name)."""

    @cache
    def run_sample(name):
        return run(write_sample(name, tmp_path_factory.mktemp(name), tell=lambda *_: None))

    return run_sample
