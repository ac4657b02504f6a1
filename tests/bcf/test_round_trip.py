import io
import re
import zipfile

import pytest
from report.made_results import FLEXURE, SHEAR, gid, member, rated, results, unchecked

from ifccheck.bcf.archive import Archive
from ifccheck.bcf.waivers import apply_waivers
from ifccheck.errors import InputError
from ifccheck.model.notes import Finding
from ifccheck.model.results import Status
from ifccheck.text import load_catalogue

FAILING = results(rated(1, 1.3))


def news(archive, index=0):
    return archive.topics[index].comments[-1].text


def rewritten(archive, pattern, replacement):
    """As another tool might hand it back."""
    zipped = zipfile.ZipFile(io.BytesIO(archive.to_bytes()))
    entries = {name: zipped.read(name) for name in zipped.namelist()}
    for name in entries:
        if name.endswith("markup.bcf"):
            entries[name] = re.sub(pattern, replacement, entries[name].decode(), flags=re.S).encode()
    return Archive(entries)


@pytest.mark.parametrize("version", ["2.1", "3.0"])
def test_a_fixed_topic_closes_with_its_history_whole(issue, version):
    first = issue(FAILING, version=version)
    first.topics[0].add_comment("Changed to H 500.", "modeller")
    fixed = results(rated(1, 0.82), name="renamed.ifc")
    second = issue(fixed, first)
    (topic,) = second.topics
    assert (topic.guid, topic.status, topic.title) == (first.topics[0].guid, "Closed", first.topics[0].title)
    assert topic.comments[0] == first.topics[0].comments[0]
    assert "was 1.30, now 0.82" in news(second)
    assert issue(fixed, second).to_bytes() == second.to_bytes()
    assert issue(FAILING, second).topics[0].status == "Open"


def test_an_unchanged_topic_is_not_touched(issue):
    checked = results(rated(1, 1.3), unchecked(2), unchecked(3, None))
    first = issue(checked)
    first.topics[0].set_status("In Progress", "modeller")
    assert issue(checked, first).to_bytes() == first.to_bytes()


def test_a_slight_change_gets_no_comment(issue):
    assert issue(results(rated(1, 1.304)), issue(FAILING)).topics[0].comments == ()


@pytest.mark.parametrize("word", ["Closed", "CLOSED", "Resolved", "SOLVED", "Waived"])
def test_a_topic_closed_while_it_fails_reopens(issue, word):
    first = issue(FAILING)
    first.topics[0].set_status(word, "modeller")
    second = issue(FAILING, first)
    assert second.topics[0].status == "Open"
    assert "Reopened: it still fails, with utilisation 1.30" in news(second)


def test_a_group_stays_open_until_all_of_it_is_fixed(issue):
    second = issue(results(rated(1, 0.7), rated(2, 1.2)), issue(results(rated(1, 1.3), rated(2, 1.2))))
    (topic,) = second.topics
    assert (topic.status, topic.selected) == ("Open", (gid(2),))
    assert topic.title == "Stringer S2 fails at utilisation 1.20: Flexure"
    assert "was 1.30, now 0.70" in news(second) and "S2" not in news(second)
    assert issue(results(rated(1, 0.7), rated(2, 0.9)), second).topics[0].status == "Closed"


def test_the_topic_follows_a_change_of_rule_and_role(issue):
    changed = results(rated(1, 0.8), rated(1, 1.1, SHEAR), members=[member(1, "girder")])
    (topic,) = issue(changed, issue(FAILING)).topics
    assert (topic.status, topic.title) == ("Open", "Girder S1 fails at utilisation 1.10: Shear")


@pytest.mark.parametrize(
    ("after", "words"),
    [
        (results(rated(2, 0.5)), "is missing from the model"),
        (results(unchecked(1), rated(1, 0.2, SHEAR)), "It has no grade."),
        (results(unchecked(1, rule=SHEAR)), "could not be checked"),
        (results(members=[member(1)]), "No rule gave a verdict"),
    ],
)
@pytest.mark.parametrize("status", ["Open", "Closed"])
def test_vanished_or_unchecked_is_not_fixed(issue, after, words, status):
    first = issue(FAILING)
    first.topics[0].set_status(status, "modeller")
    second = issue(after, first)
    assert second.topics[0].status == "Open"
    assert words in news(second)
    assert issue(after, second).to_bytes() == second.to_bytes()
    assert "was 1.30, now 0.60" in news(issue(results(rated(1, 0.6)), second))
    second.topics[0].set_status("Closed", "engineer")  # having been told
    assert issue(after, second).topics[0].status == "Closed"


def test_a_rule_that_failed_must_be_seen_to_pass(issue):
    first = issue(results(rated(1, 1.3), rated(1, 1.2, SHEAR)))
    second = issue(results(unchecked(1, None), rated(1, 1.2, SHEAR)), first)
    assert issue(results(unchecked(1, None), rated(1, 0.5, SHEAR)), second).topics[0].status == "Open"


TEKLA = "ID5a1b2c3d-0000-0001-3135-31323334353"


@pytest.mark.parametrize(
    ("old_tag", "new_tag", "shift", "status"),
    [
        ("T1", "T1", 0.3, "Closed"),
        ("", "", 0.1, "Closed"),
        (TEKLA + "6", TEKLA + "7", 0.1, "Closed"),
        ("T1", "T9", 0.0, "Open"),
        ("T1", "T1", 4.0, "Open"),
    ],
)
def test_a_changed_global_id_is_matched_by_tag_and_place(issue, old_tag, new_tag, shift, status):
    first = issue(results(rated(1, 1.3), members=[member(1, tag=old_tag)]))
    after = results(
        rated(9, 0.8), members=[member(9, tag=new_tag, centre=(2.5, 2.0, shift))], project="2" * 22
    )
    assert [topic.status for topic in issue(after, first).topics] == [status]


def test_the_other_arm_of_a_cross_brace_is_not_taken_for_a_deleted_one(issue):
    arms = [member(n, tag="B/1", centre=(1.0, 1.0, 1.0)) for n in (1, 2)]
    first = issue(results(rated(1, 1.3), rated(2, 0.4), members=arms))
    assert "is missing" in news(issue(results(rated(2, 0.4), members=arms[1:]), first))


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        (r'<Topic Guid="[^"]*"', '<Topic Guid="AAAAAAAA-0000-0000-0000-000000000000"'),
        (r"\s*\n\s*", " "),
        (r'"elements".*</Description>', "</Description>"),
        (r"<Description>.*</Description>", ""),
    ],
    ids=["new guid", "lines joined", "description cut", "description lost"],
)
def test_the_topic_survives_careless_tools(issue, pattern, replacement):
    returned = rewritten(issue(FAILING), pattern, replacement)
    assert [topic.status for topic in issue(results(rated(1, 0.8)), returned).topics] == ["Closed"]
    second = issue(FAILING, returned)
    assert [topic.status for topic in second.topics] == ["Open"]
    assert issue(FAILING, second).to_bytes() == second.to_bytes()


def test_peoples_edits_are_kept(issue, save):
    edited = rewritten(
        issue(FAILING), "<Description>", "<AssignedTo>a@example.com</AssignedTo><Description>Mine. "
    )
    edited = rewritten(edited, "<Priority>High", "<Priority>Later")
    assert issue(FAILING, edited).to_bytes() == edited.to_bytes()
    second = issue(results(rated(1, 1.6)), edited)
    assert second.topics[0].priority == "Later"
    assert "Mine." in news(second)
    markup = zipfile.ZipFile(save(second.to_bytes())).read(f"{second.topics[0].guid}/markup.bcf")
    assert b"<AssignedTo>a@example.com</AssignedTo>" in markup


def test_another_models_topics_are_left_alone(issue):
    other = issue(results(rated(7, 1.3), unchecked(8), name="other.ifc", project="2" * 22))
    merged = issue(FAILING, other)
    assert [(topic.status, topic.comments) for topic in merged.topics] == [("Open", ())] * 3


def test_a_newer_record_is_refused(issue):
    with pytest.raises(InputError, match="newer ifccheck"):
        issue(FAILING, rewritten(issue(FAILING), r"\[ifccheck 1", "[ifccheck 2"))


def test_the_language_can_change_between_checks(issue):
    second = issue(FAILING, issue(FAILING), catalogue=load_catalogue("id"))
    assert "tidak memenuhi" in second.topics[0].title and not second.topics[0].comments
    assert "was 1.30, now 0.80" in news(issue(results(rated(1, 0.8)), second))


def test_a_request_closes_when_the_data_arrives_and_not_before(issue):
    first = issue(results(unchecked(1), unchecked(2)))
    first.topics[0].set_status("Closed", "modeller")
    second = issue(results(rated(1, 0.5), unchecked(2)), first)
    assert (second.topics[0].status, second.topics[0].selected) == ("Open", (gid(2),))
    deleted = issue(results(rated(1, 0.5)), second)
    assert deleted.topics[0].status == "Open" and "is missing" in news(deleted)
    assert issue(results(rated(1, 0.5)), deleted).to_bytes() == deleted.to_bytes()
    done = results(rated(1, 0.5), rated(2, 0.5))
    third = issue(done, second)
    assert third.topics[0].status == "Closed"
    assert issue(done, third).to_bytes() == third.to_bytes()


@pytest.mark.parametrize(("blocking", "status"), [(False, "Closed"), (True, "Open")])
def test_only_a_mere_warning_can_be_dismissed(issue, blocking, status):
    finding = Finding("duplicate", "S1 is there twice.", (gid(1), gid(2)), blocking=blocking)
    checked = results(rated(1, 0.5), rated(2, 0.5), findings=(finding,))
    first = issue(checked)
    cured = issue(results(rated(1, 0.5)), first)
    assert cured.topics[0].status == "Closed"
    assert issue(checked, cured).topics[0].status == "Open"
    first.topics[0].set_status("Closed", "engineer")
    assert issue(checked, first).topics[0].status == status


def waived(issue, checked=FAILING, words="WAIVE: propped until the overlay is cast"):
    first = issue(checked)
    first.topics[0].add_comment(words, "engineer@example.com")
    return first


@pytest.mark.parametrize("words", ["WAIVE: propped", "waived : propped", "Dispensasi: propped"])
def test_a_waiver_is_shown_and_is_never_a_pass(issue, words):
    returned = waived(issue, words=words)
    after = apply_waivers(FAILING, returned)
    (check,) = after.checks
    assert (check.status, after.exit_code) == (Status.FAIL, 1)
    assert (check.waiver.author, check.waiver.reason, check.waiver.ratio) == (
        "engineer@example.com",
        "propped",
        1.3,
    )
    second = issue(after, returned)
    assert second.topics[0].status == "Waived" and second.topics[0].title.startswith("[Waived]")
    assert apply_waivers(FAILING, second) == after
    assert issue(FAILING, second).to_bytes() == second.to_bytes()


def test_a_waiver_lapses_for_good_when_the_ratio_worsens(issue):
    better = issue(results(rated(1, 1.2)), waived(issue))
    assert better.topics[0].status == "Waived"
    assert apply_waivers(FAILING, better).checks[0].waiver
    worse = results(rated(1, 1.302))
    assert apply_waivers(worse, better).checks[0].waiver is None
    lapsed = issue(worse, better)
    assert lapsed.topics[0].status == "Open"
    assert "has lapsed. Utilisation rose from 1.300 to 1.302" in news(lapsed)
    assert apply_waivers(FAILING, lapsed).checks[0].waiver is None
    lapsed.topics[0].add_comment("WAIVE: still propped", "engineer@example.com")
    assert apply_waivers(worse, lapsed).checks[0].waiver.reason == "still propped"


def test_a_waiver_covers_only_what_the_engineer_saw(issue):
    more = results(rated(1, 1.3), rated(1, 1.1, SHEAR), rated(2, 1.1))
    second = issue(more, waived(issue))
    assert second.topics[0].status == "Open"
    assert [(c.global_id, c.rule) for c in apply_waivers(more, second).checks if c.waiver] == [
        (gid(1), FLEXURE)
    ]


def test_a_waiver_can_name_elements(issue):
    both = results(rated(1, 1.3), rated(2, 1.1))
    returned = waived(issue, both, f"WAIVE {gid(2)}: marginal")
    assert [bool(check.waiver) for check in apply_waivers(both, returned).checks] == [False, True]


@pytest.mark.parametrize("words", ["WAIVE:", "Waiver: rejected", "Waive this one: maybe?"])
def test_an_unclear_waiver_is_answered_once_and_not_applied(issue, words):
    returned = waived(issue, words=words)
    assert apply_waivers(FAILING, returned) == FAILING
    second = issue(FAILING, returned)
    assert "was not applied" in news(second)
    assert issue(FAILING, second).to_bytes() == second.to_bytes()


def test_talk_of_a_waiver_is_not_one(issue):
    assert apply_waivers(FAILING, waived(issue, words="We cannot waive: too risky")) == FAILING


def test_an_old_waiver_merged_into_a_worse_topic_is_not_applied(issue):
    worse = results(rated(1, 1.5))
    second = issue(worse, issue(FAILING))
    second.topics[0].add_comment("WAIVE: 1.30 is fine", "engineer")
    stale = rewritten(second, r"<Date>[^<]*(</Date><Author>engineer)", r"<Date>2020-01-01T00:00:00Z\1")
    assert apply_waivers(worse, stale) == worse


def test_a_waiver_can_be_withdrawn(issue):
    second = issue(FAILING, waived(issue))
    assert apply_waivers(FAILING, rewritten(second, "<Comment>WAIVE:", "<Comment>No:")) == FAILING
    second.topics[0].add_comment("UNWAIVE", "engineer@example.com")
    third = issue(FAILING, second)
    assert third.topics[0].status == "Open" and "withdrawn" in news(third)
    assert apply_waivers(FAILING, third) == FAILING
