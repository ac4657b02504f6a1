import io
import zipfile

import pytest
from report.made_results import rated, results, unchecked

from ifccheck.bcf.archive import read_bcf
from ifccheck.errors import InputError

# Version, topics and comments, as the corpus lists them.
FILES = {
    "v10-tekla-bimsight.bcfzip": ("1.0", 2, 2),
    "v20-solibri-decomposed.bcfzip": ("2.0", 3, 3),
    "v20-bimcollab-perspective.bcfzip": ("2.0", 1, 1),
    "v20-aconex-comments.bcfzip": ("2.0", 1, 3),
    "v21-iabi-maximum.bcf": ("2.1", 2, 4),
    "v21-bimsync-wall.bcf": ("2.1", 1, 2),
    "v21-solibri-revit-model.bcfzip": ("2.1", 4, 0),
    "v21-bimcollab-example.bcf": ("2.1", 2, 2),
    "v21-openproject.bcf": ("2.1", 3, 7),
    "v30-internal-document.bcf": ("3.0", 1, 1),
    "v30-two-models.bcf": ("3.0", 2, 2),
    "v30-aconex-selection.bcf": ("3.0", 1, 0),
    "v30-bimsync-folder-mismatch.bcf": ("3.0", 1, 1),
}
VERSION = b'<Version VersionId="2.1"/>'
MARKUP = '<Markup><Topic Guid="a"><Title>&x;</Title></Topic></Markup>'


def zipped(entries, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, data in entries.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def entries_of(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.parametrize("name", FILES)
def test_a_real_file_is_answered_in_its_version_with_nothing_lost(corpus, issue, validate, name):
    path = corpus / "bcf/files" / name
    theirs = read_bcf(path)
    assert (theirs.version, len(theirs.topics), sum(len(t.comments) for t in theirs.topics)) == FILES[name]
    failing = results(rated(1, 1.3), unchecked(2))
    first = issue(failing, theirs)
    assert issue(failing, first).to_bytes() == first.to_bytes()
    (guid,) = [topic.guid for topic in first.topics if "fails" in topic.title]
    first.topic(guid).add_comment("WAIVE: propped", "engineer")
    waived = issue(failing, first)
    assert waived.topic(guid).status == "Waived"
    last = issue(results(rated(1, 0.8), rated(2, 0.5)), waived)
    assert (last.version, len(last.topics)) == (theirs.version, len(theirs.topics) + 2)
    assert last.topic(guid).is_closed and last.topic(guid).snapshot and last.topic(guid).selected
    assert "was 1.30, now 0.80" in last.topic(guid).comments[-1].text
    before, after = entries_of(path.read_bytes()), entries_of(last.to_bytes())
    assert {name for name in before if after[name] != before[name]} <= {"extensions.xml", "extensions.xsd"}
    if last.version >= "2.1":
        assert validate(last, skip=before.keys() - {"extensions.xml"}) >= 4


@pytest.mark.parametrize("name", FILES)
def test_other_peoples_topics_take_a_comment_and_a_status(corpus, save, validate, name):
    archive = read_bcf(corpus / "bcf/files" / name)
    earlier = [topic.comments for topic in archive.topics]
    for topic in archive.topics:
        topic.add_comment("Seen <b>today</b>", "reviewer")
        topic.set_status("Checked", "reviewer")
    again = read_bcf(save(archive.to_bytes()))
    for topic, comments in zip(again.topics, earlier, strict=True):
        assert topic.status == "Checked"
        assert topic.comments[: len(comments)] == comments
        assert topic.comments[len(comments)].text == "Seen <b>today</b>"
    if archive.version == "3.0" or name.startswith(("v21-iabi", "v21-bim")):  # those that arrive valid
        validate(again)


def test_the_files_own_words_are_used_and_new_ones_listed(corpus, issue):
    first = issue(
        results(rated(1, 1.3), unchecked(2)), read_bcf(corpus / "bcf/files/v30-aconex-selection.bcf")
    )
    assert {topic.status for topic in first.topics} == {"OPEN"}
    assert b"<TopicType>Request</TopicType>" in entries_of(first.to_bytes())["extensions.xml"]


def test_a_folder_zipped_by_hand_reads_like_the_original(issue, save):
    original = issue(results(rated(1, 1.3))).to_bytes()
    nested = {f"issues\\{name}": data for name, data in entries_of(original).items()}
    assert read_bcf(save(zipped(nested))).to_bytes() == original


ENTITY = '<!DOCTYPE Markup [<!ENTITY x "text">]>' + MARKUP
REFUSED = {
    "empty": (lambda: b"", "not a zip archive"),
    "cut": (lambda: zipped({"bcf.version": VERSION})[:-30], "damaged"),
    "flipped": (lambda: zipped({"bcf.version": VERSION}, 0).replace(b"2.1", b"2.2"), "damaged"),
    "other zip": (lambda: zipped({"model.ifc": b""}), "neither bcf.version nor any topic"),
    "future": (lambda: zipped({"bcf.version": b'<Version VersionId="4.0"/>'}), "its version is '4.0'"),
    "bomb": (lambda: zipped({"bcf.version": VERSION, "a/zeros": bytes(40 << 20)}), "zip bomb"),
    "bzip2": (lambda: zipped({"bcf.version": VERSION}, zipfile.ZIP_BZIP2), "other than deflate"),
    "parent": (lambda: zipped({"a/../../x": b""}), "escapes"),
    "backslash": (lambda: zipped({"..\\x": b""}), "escapes"),
    "absolute": (lambda: zipped({"/x": b""}), "escapes"),
    "drive": (lambda: zipped({"C:x": b""}), "escapes"),
    "entity": (lambda: zipped({"a/markup.bcf": ENTITY}), "XML entity"),
    "wide entity": (lambda: zipped({"a/viewpoint.bcfv": ENTITY.encode("utf-16")}), "XML entity"),
    "bad xml": (lambda: zipped({"a/markup.bcf": "<Markup>"}), "not well-formed"),
    "deep xml": (lambda: zipped({"a/markup.bcf": "<a>" * 5000 + "</a>" * 5000}), "not well-formed"),
    "no topic": (lambda: zipped({"a/markup.bcf": "<Markup/>"}), "holds no topic"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_unusable_archives_are_refused_with_the_cause(save, case):
    build, cause = REFUSED[case]
    path = save(build())
    with pytest.raises(InputError, match=cause) as refusal:
        read_bcf(path)
    assert path.name in str(refusal.value)


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_bcf(tmp_path / "absent.bcf")
