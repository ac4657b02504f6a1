"""Fails a run of the whole suite unless every check gave a verdict on some IFC model during it."""

import pytest

from ifccheck import pipeline
from ifccheck.checking.packs import all_rules, installed_packs

JUDGED = set()


@pytest.fixture(scope="session", autouse=True)
def _note_verdicts():
    run_rules = pipeline.run_rules

    def noting(*arguments):
        results = run_rules(*arguments)
        JUDGED.update(check.rule for check in results.checks if check.status != "not_checked")
        return results

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pipeline, "run_rules", noting)
        yield


def pytest_testnodedown(node):
    JUDGED.update(getattr(node, "workeroutput", {}).get("judged", ()))


def pytest_sessionfinish(session):
    config = session.config
    if hasattr(config, "workeroutput"):
        config.workeroutput["judged"] = sorted(JUDGED)
        return
    options = config.option
    partial = options.file_or_dir or options.keyword or options.markexpr or options.lf or options.collectonly
    if partial or options.deselect or options.ignore:
        return
    checks = {rule.id for rule in all_rules(installed_packs()) if rule.kind == "check"}
    missing = sorted(checks - JUDGED)
    line = f"{len(checks & JUDGED)} of {len(checks)} checks gave a verdict on an IFC model."
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    reporter.write_line(
        f"\n{line} Never: {', '.join(missing)}" if missing else f"\n{line}", red=bool(missing)
    )
    if missing:
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
