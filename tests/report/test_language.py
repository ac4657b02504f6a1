from pathlib import Path

import pytest
from report.translations import templates, untranslated

import ifccheck
import ifccheck_rules
from ifccheck.errors import InputError
from ifccheck.text import Text, joined, load_catalogue, translate

TRANSLATED = [Path(package.__file__).parent for package in (ifccheck, ifccheck_rules)]


def test_every_text_of_the_outputs_is_in_indonesian():
    assert {"Design basis", "Re-check of {model}"} <= templates(*TRANSLATED).keys()
    assert untranslated(load_catalogue("id"), *TRANSLATED) == []


def test_the_scan_finds_missing_and_mismatched_translations(tmp_path):
    (tmp_path / "rule.py").write_text('Text("A {x}", x=1), Text("B {x:.1f}", x=1), Text("C")')
    assert untranslated({"A {x}": "a {x}", "B {x:.1f}": "b {x}"}, tmp_path) == ["B {x:.1f}", "C"]


def test_nested_texts_are_translated_and_names_are_not():
    text = joined([Text("{name}: {role}", name="Deck {0}", role=Text("Deck")), "Deck"], "; ")
    assert translate(text, {"Deck": "Lantai"}) == "Deck {0}: Lantai; Deck"


def test_an_unknown_language_lists_the_known_ones():
    with pytest.raises(InputError, match="en, id"):
        load_catalogue("xx")


def test_a_rule_pack_brings_its_own_catalogue(tmp_path, monkeypatch):
    files = {
        "timber_pack/__init__.py": "",
        "timber_pack/locale/id/timber.toml": '"Split at {x}" = "Retak di {x}"',
        "timber_pack/locale/nl/timber.toml": '"Split at {x}" = "Scheur bij {y}"',
        "timber_pack-1.dist-info/METADATA": "Name: timber_pack\nVersion: 1",
        "timber_pack-1.dist-info/entry_points.txt": "[ifccheck.rules]\ntimber = timber_pack:PACK",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    assert load_catalogue("ID")["Split at {x}"] == "Retak di {x}"
    with pytest.raises(InputError, match=r"timber\.toml.*same placeholders"):
        load_catalogue("nl")
