import itertools
import zipfile

import pytest
from lxml import etree
from report.made_results import blank_pictures, scene_of

from ifccheck.bcf.archive import read_bcf
from ifccheck.bcf.issues import write_issues


@pytest.fixture
def save(tmp_path):
    """Writes bytes to a new file."""
    numbers = itertools.count()

    def write(data):
        path = tmp_path / f"{next(numbers)}.bcf"
        path.write_bytes(data)
        return path

    return write


@pytest.fixture
def issue(save):
    """One check: results and the returned BCF in, the new BCF out. Both pass through a file."""

    def run(checked, returned=None, *, version=None, renderer=blank_pictures, catalogue=None):
        returned = returned and read_bcf(save(returned.to_bytes()))
        options = {"version": version, "renderer": renderer, "catalogue": catalogue or {}}
        return read_bcf(save(write_issues(checked, scene_of(checked), returned=returned, **options)))

    return run


@pytest.fixture
def validate(corpus, save):
    """Asserts that every XML part meets the official schema, and returns how many there were."""
    schemas = {
        "markup.bcf": "markup",
        ".bcfv": "visinfo",
        ".version": "version",
        "extensions.xml": "extensions",
    }

    def run(archive, skip=()):
        count = 0
        with zipfile.ZipFile(save(archive.to_bytes())) as zipped:
            for name, (ending, schema) in itertools.product(zipped.namelist(), schemas.items()):
                if name.endswith(ending) and name not in skip:
                    xsd = etree.XMLSchema(
                        file=str(corpus / "bcf/schemas" / archive.version / f"{schema}.xsd")
                    )
                    xsd.assertValid(etree.fromstring(zipped.read(name)))
                    count += 1
        return count

    return run
