import numpy as np
import pytest

from ifccheck.bcf.archive import read_bcf
from ifccheck.errors import InputError
from ifccheck_viewer.review.issues import list_issues, save_reply


def first_topic(folder):
    return list_issues(folder / "issues.bcf", np.zeros(3))["topics"][0]


def test_replies_add_up_and_leave_the_description_whole(folder):
    path, guid = folder / "issues.bcf", first_topic(folder)["guid"]
    description = read_bcf(path).topic(guid).description
    save_reply(path, guid, "modeller", "Diperbesar ≥ H 400", "In Progress")
    save_reply(path, guid, "checker", "WAIVE: propped", "")
    topic = read_bcf(path).topic(guid)
    assert [(c.author, c.text) for c in topic.comments] == [
        ("modeller", "Diperbesar ≥ H 400"),
        ("checker", "WAIVE: propped"),
    ]
    assert (topic.status, topic.description) == ("In Progress", description)


def test_the_record_for_the_next_check_is_not_shown(folder):
    description = first_topic(folder)["description"]
    assert "Use a deeper section." in description
    assert "[ifccheck" not in description
    assert "next line" not in description


@pytest.mark.parametrize(
    ("guid", "author", "status", "cause"),
    [
        ("gone", "me", "", "no longer holds"),
        (None, " ", "", "author"),
        (None, "me", "Waived", "WAIVE: reason"),
    ],
)
def test_a_reply_that_cannot_stand_changes_nothing(folder, guid, author, status, cause):
    before = (folder / "issues.bcf").read_bytes()
    with pytest.raises(InputError, match=cause):
        save_reply(folder / "issues.bcf", guid or first_topic(folder)["guid"], author, "Fine.", status)
    assert (folder / "issues.bcf").read_bytes() == before


def test_a_damaged_bcf_is_reported_and_does_not_stop_the_review(folder):
    (folder / "issues.bcf").write_bytes(b"not a zip")
    assert list_issues(folder / "issues.bcf", np.zeros(3))["error"].startswith("issues.bcf: cannot be used")
