"""The verdict on the whole model, in one sentence."""

from ..model.overview import Overview
from ..model.results import Status
from ..text import Text


def headline(overview: Overview) -> str:
    results, coverage = overview.results, overview.coverage()
    if coverage["fail"]:
        failing = coverage["fail"] + coverage["waived"]
        return Text("FAIL. Elements that fail: {count} of {total}.", count=failing, total=coverage.total())
    if coverage["waived"]:
        return Text("FAIL, WAIVED. An engineer has waived every failure; that is not a pass.")
    if all(check.status is Status.NOT_CHECKED for check in results.checks):
        return Text("NOT CHECKED. No check could be made.")
    if results.status is Status.NOT_CHECKED or coverage["not_checked"]:
        return Text("INCOMPLETE. Nothing failed, but some checks could not be made.")
    return Text("PASS. Every check passed.")
