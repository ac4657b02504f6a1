import os
from pathlib import Path

import pytest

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
