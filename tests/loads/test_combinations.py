from pathlib import Path

import pytest
from report.translations import untranslated

from ifccheck.model.effects import Level
from ifccheck.text import load_catalogue
from ifccheck_rules.loads import combinations as tables
from ifccheck_rules.loads.plan import Alternative, Kind


def totals(rows, permanent, transient):
    """`permanent` is effects by their factors, and `transient` a list of alternative effects by kind."""
    effects = {str(factors): effect for factors, effect in permanent.items()}
    effects |= {
        f"{kind} {i}": effect for kind, options in transient.items() for i, effect in enumerate(options)
    }
    offers = {
        kind: [Alternative(str(i) if len(options) > 1 else "", (f"{kind} {i}",)) for i in range(len(options))]
        for kind, options in transient.items()
    }
    combinations = tables.combine(rows, {str(factors): factors for factors in permanent}, offers)
    return {c.name: sum(term.adverse * effects[term.action] for term in c.terms) for c in combinations}


def test_sni_1725():
    permanent = {(1.1, 0.9): 300, (1.3, 0.75): 800, (2.0, 0.7): 200}
    transient = {
        Kind.TRAFFIC: [1000],
        Kind.WIND: [150],
        Kind.WIND_ON_VEHICLES: [40],
        Kind.EARTHQUAKE: [500],
        Kind.COLLISION: [0],
    }
    found = totals(tables.sni1725(with_earthquake=0.3), permanent, transient)
    assert list(found.values()) == pytest.approx(
        [3570, 3170, 1980, 1770, 1870, 2570, 2270, 2385, 2600, 2100, 1405, 750]
    )


@pytest.mark.parametrize(
    ("dead", "traffic", "braking", "friction", "wind", "quake", "expected"),
    [
        (2764.9, 722.9, 0, 0, 0, [0, 0], [3487.8, 3487.8, 3487.8, 3487.8, 2764.9, 2764.9]),
        (0, 0, 0, 368.4, 42.81, [1256.4, 376.92], [0, 368.4, 42.81, 42.81, 1256.4, 376.92]),
        (0, 0, 36, 368.4, 1.56, [376.92, 1256.4], [0, 404.4, 37.56, 1.56, 376.92, 1256.4]),
    ],
)
def test_rsni_t02_service(dead, traffic, braking, friction, wind, quake, expected):
    transient = {
        Kind.TRAFFIC: [traffic],
        Kind.BRAKING: [braking],
        Kind.FRICTION: [friction],
        Kind.WIND: [wind],
        Kind.EARTHQUAKE: quake,
    }
    found = totals(tables.rsni_t02(), {(1.3, 0.75): dead}, transient)
    service = [total for name, total in found.items() if name.startswith("Service")]
    assert service[:6] == pytest.approx(expected)
    assert pytest.approx(dead + traffic + braking + 0.5 * (friction + wind)) in service


def test_railway():
    transient = {
        Kind.TRAFFIC: [13500 + 5844.14],
        Kind.NOSING: [1103.28],
        Kind.BRAKING: [4414.5],
        Kind.WIND: [2249.2],
    }
    found = totals(tables.railway(), {(1.1, 0.9): 851.26}, transient)
    assert [found[f"Railway {name}"] for name in ("I", "II", "III")] == pytest.approx(
        [20195, 23548, 27962], rel=1e-4
    )


def test_monorail():
    found = totals(
        tables.monorail(), {(1.2, 0.85): 100}, {Kind.TRAFFIC: [50], Kind.EARTHQUAKE: [40 + 6, 12 + 20]}
    )
    assert list(found.values()) == pytest.approx([150, 161, 147, 220, 203, 189])


@pytest.mark.parametrize("rows", [tables.sni1725(), tables.rsni_t02(), tables.railway(), tables.monorail()])
def test_every_table_has_both_levels_and_working_loads_are_never_factored_up(rows):
    offers = {kind: [Alternative("", (kind.name,))] for kind in Kind}
    usual = [c for c in tables.combine(rows, {"MS": (1.3, 0.75)}, offers) if not c.on_request]
    assert {c.level for c in usual} == set(Level)
    assert max(term.adverse for c in usual if c.level is Level.WORKING for term in c.terms) == 1.0


def test_importance_raises_adverse_and_lowers_relieving_factors():
    (term,) = tables.combine(tables.sni1725(eta=1.05), {"MS": (1.3, 0.75)}, {})[0].terms
    assert (term.adverse, term.relieving) == pytest.approx((1.365, 0.7143), rel=1e-4)


def test_every_sentence_has_its_indonesian():
    root = Path(__file__).parents[2]
    assert not untranslated(load_catalogue("id"), root / "rules" / "loads", root / "ifccheck" / "analysis")
