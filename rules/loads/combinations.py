"""The combination tables. A row gives a factor for each kind of action, and acts once for each alternative.

To add an action, give it a `Kind` and call `Plan.offer`: the rows that need it then come into use.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

from ifccheck.analysis.loads import Combination, Term
from ifccheck.model.effects import Level
from ifccheck.text import Text

from .plan import Alternative, Kind
from .settings import Importance

Factors = tuple[float, float]  # adverse, relieving
FACTORED, WORKING = Level.FACTORED, Level.WORKING
UNCLASSIFIED = {FACTORED: 2.0, WORKING: 1.0}  # the largest factor of any action
THERMAL_MOVEMENT = 1.2
# The response modifier eta, and the share of traffic present in an earthquake.
IMPORTANCE: Mapping[Importance, tuple[float, float]] = {
    "critical": (1.05, 0.5),
    "important": (1.05, 0.3),
    "typical": (1.0, 0.0),
    "minor": (0.95, 0.0),
}


def _own(factors: Factors) -> Factors:
    return factors


def _unfactored(_: Factors) -> Factors:
    return 1.0, 1.0


@dataclass(frozen=True)
class Row:
    state: str
    level: Level
    permanent: Callable[[Factors], Factors]  # from each permanent action's own ultimate factors
    factors: Mapping[Kind, float]
    needs: tuple[Kind, ...] = ()  # without these it is idle, since another row covers it
    on_request: bool = False
    eta: float = 1.0


def _live(factor: float) -> dict[Kind, float]:
    return {Kind.TRAFFIC: factor, Kind.BRAKING: factor, Kind.NOSING: factor}


def _wind(structure: float, vehicles: float = 0.0) -> dict[Kind, float]:
    return {Kind.WIND: structure, Kind.WIND_ON_VEHICLES: vehicles}


def _held(temperature: float) -> dict[Kind, float]:
    return {Kind.TEMPERATURE: temperature, Kind.FRICTION: 1.0}


def _storm(factor: float) -> dict[Kind, float]:
    return {Kind.WIND: factor, Kind.STORM: factor}


def sni1725(eta: float = 1.0, with_earthquake: float = 0.0, traffic: float = 1.8) -> list[Row]:
    """Table 1. Temperature has its factors for forces; movements take 1.2."""
    strength, service = _held(0.5), _held(1.0)
    wind, quake, crash = (Kind.WIND,), Kind.EARTHQUAKE, Kind.COLLISION
    return [
        Row(Text("Strength I"), FACTORED, _own, _live(traffic) | strength, eta=eta),
        Row(Text("Strength II"), FACTORED, _own, _live(1.4) | strength, on_request=True, eta=eta),
        Row(Text("Strength III"), FACTORED, _own, _storm(1.4) | strength, wind, eta=eta),
        Row(Text("Strength IV"), FACTORED, _own, strength, eta=eta),
        Row(Text("Strength V"), FACTORED, _own, _wind(0.4, 1.0) | strength, wind, eta=eta),
        Row(
            Text("Extreme I"),
            FACTORED,
            _own,
            _live(with_earthquake) | {quake: 1.0, Kind.FRICTION: 1.0},
            (quake,),
        ),
        Row(Text("Extreme II"), FACTORED, _own, _live(0.5) | {crash: 1.0, Kind.FRICTION: 1.0}, (crash,)),
        Row(Text("Service I"), WORKING, _unfactored, _live(1.0) | _wind(0.3, 1.0) | service),
        Row(Text("Service II"), WORKING, _unfactored, _live(1.3) | service, on_request=True),
        Row(Text("Service III"), WORKING, _unfactored, _live(0.8) | service, on_request=True),
        Row(Text("Service IV"), WORKING, _unfactored, _storm(0.7) | service, wind),
        Row(Text("Fatigue"), WORKING, lambda _: (0.0, 0.0), {Kind.TRAFFIC: 0.75}, on_request=True),
    ]


def rsni_t02(traffic: float = 1.8) -> list[Row]:
    live, wind, held = _live(1.0), _wind(1.0, 1.0), _held(1.0)
    quake, crash = Kind.EARTHQUAKE, Kind.COLLISION
    working: list[tuple[dict[Kind, float], tuple[Kind, ...]]] = [
        ({Kind.TRAFFIC: 1.0}, ()),
        (live | held, ()),
        (live | wind, (Kind.WIND,)),
        ({Kind.TRAFFIC: 1.0} | wind, (Kind.WIND,)),
        ({quake: 1.0}, (quake,)),
        ({crash: 1.0}, (crash,)),
    ]
    # One transient action in full, with 0.7 of another or 0.5 of both others.
    # Traffic with one other is left out, since the rows above take both in full.
    for first, second in ((wind, held), (held, wind)):
        working.append((first | dict.fromkeys(second, 0.7), (Kind.WIND,)))
    for first, others in ((live, wind | held), (wind, live | held), (held, live | wind)):
        working.append((first | dict.fromkeys(others, 0.5), (Kind.WIND,)))
    ultimate: list[tuple[dict[Kind, float], tuple[Kind, ...]]] = [
        (_live(traffic) | wind | held, ()),
        (live | _wind(1.2, 1.2) | held, (Kind.WIND,)),
        ({quake: 1.0}, (quake,)),
        (live | {crash: 1.0}, (crash,)),
    ]
    return [
        *(
            Row(Text("Ultimate {number}", number=n), FACTORED, _own, *row)
            for n, row in enumerate(ultimate, 1)
        ),
        *(
            Row(Text("Service {number}", number=n), WORKING, _unfactored, *row)
            for n, row in enumerate(working, 1)
        ),
    ]


def railway(eta: float = 1.0, with_earthquake: float = 0.0) -> list[Row]:
    """Three working sets for steel. Concrete is designed for factored loads, with the road code's factors."""
    # These sets hold no force from temperature, but the bearings must still take its movement.
    sideways = {Kind.TRAFFIC: 1.0, Kind.NOSING: 1.0, Kind.TEMPERATURE: 0.0} | _wind(1.0, 1.0)
    return [
        Row(Text("Railway I"), WORKING, _unfactored, {Kind.TRAFFIC: 1.0}),
        Row(Text("Railway II"), WORKING, _unfactored, sideways),
        Row(Text("Railway III"), WORKING, _unfactored, sideways | {Kind.BRAKING: 1.0}),
        Row(Text("Railway, no train"), WORKING, _unfactored, _storm(1.0), (Kind.WIND,)),
        *(row for row in sni1725(eta, with_earthquake) if row.level is FACTORED),
    ]


def monorail(with_earthquake: float = 0.3) -> list[Row]:
    """Horizontal train forces count as live load. The other actions combine as on a road bridge."""

    def dead(factors: Factors) -> Factors:
        return 1.3, factors[1]

    quake = Kind.EARTHQUAKE
    borrowed = [
        replace(row, needs=row.needs or (Kind.WIND,))
        for row in sni1725()
        if Kind.WIND in row.factors or Kind.COLLISION in row.factors
    ]
    return [
        Row(Text("Monorail service"), WORKING, _unfactored, _live(1.0) | _held(1.0)),
        Row(
            Text("Monorail service, earthquake"),
            WORKING,
            _unfactored,
            _live(with_earthquake) | {quake: 1.0},
            (quake,),
        ),
        Row(Text("Monorail ultimate"), FACTORED, dead, _live(1.8) | _held(0.5)),
        Row(
            Text("Monorail ultimate, earthquake"),
            FACTORED,
            dead,
            _live(1.8 * with_earthquake) | {quake: 1.0},
            (quake,),
        ),
        *borrowed,
    ]


def combine(
    rows: Sequence[Row],
    permanent: Mapping[str, Factors],
    transient: Mapping[Kind, Sequence[Alternative]],
    ultimate: Mapping[str, float] | None = None,
) -> tuple[Combination, ...]:
    """A combination that repeats an earlier one is kept only for a rule that asks for it by name.

    `ultimate` scales some actions, by key, at the factored level.
    """
    found: dict[str, Combination] = {}
    seen = set()
    for row in rows:
        if all(kind in transient for kind in row.needs):
            for combination in _expand(row, permanent, transient, ultimate or {}):
                content = combination.level, frozenset(combination.terms)
                found.setdefault(
                    combination.name, replace(combination, on_request=row.on_request or content in seen)
                )
                if not row.on_request:
                    seen.add(content)
    return tuple(found.values())


def _expand(
    row: Row,
    permanent: Mapping[str, Factors],
    transient: Mapping[Kind, Sequence[Alternative]],
    ultimate: Mapping[str, float],
) -> Iterator[Combination]:
    dead = [
        Term(key, adverse * row.eta, relieving / max(row.eta, 1.0))
        for key, (adverse, relieving) in ((key, row.permanent(own)) for key, own in permanent.items())
    ]
    factors = {**row.factors, Kind.UNCLASSIFIED: UNCLASSIFIED[row.level]}
    kinds = [
        kind for kind, factor in factors.items() if (factor or kind is Kind.TEMPERATURE) and kind in transient
    ]
    scales = ultimate if row.level is FACTORED else {}
    for choice in product(*(transient[kind] for kind in kinds)):
        live = [
            Term(
                key,
                factors[kind] * row.eta * scales.get(key, 1.0),
                movement=THERMAL_MOVEMENT if kind is Kind.TEMPERATURE else None,
            )
            for kind, one in zip(kinds, choice, strict=True)
            for key in one.keys
        ]
        cases = ", ".join(one.name for one in choice if one.name)
        name = Text("{state} ({cases})", state=row.state, cases=cases) if cases else row.state
        yield Combination(name, row.level, (*dead, *live), row.state, earthquake=Kind.EARTHQUAKE in kinds)
