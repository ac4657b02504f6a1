from report.translations import untranslated

import ifccheck_rules.foundations as pack
from ifccheck.text import load_catalogue


def test_every_text_is_translated():
    assert untranslated(load_catalogue("id"), *pack.__path__) == []
