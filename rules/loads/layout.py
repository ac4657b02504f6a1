"""Where traffic runs: carriageways, footways and tracks, from the model or the project file."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ifccheck.analysis.paths import Path, paths
from ifccheck.analysis.strips import OVERHANG, Strip, polygons, strip_of, tracks_of
from ifccheck.analysis.ways import Way, ways
from ifccheck.errors import InputError
from ifccheck.model.arrays import Ints
from ifccheck.model.deck import Deck
from ifccheck.model.notes import Need
from ifccheck.model.roles import Role
from ifccheck.text import Text

from .plan import Plan
from .settings import Band

Track = Way | Path
NARROWEST_ROAD = 2.25  # m; a truck's wheels and their patches
ROOM_FOR_TWO_TRACKS = {"rail": 7.0, "monorail": 3.5}  # m

KIND = Need(
    "traffic-kind",
    Text("what the structure carries"),
    "traffic",
    'kind = "none"  # or "road", "rail", "monorail", "pedestrian"',
    Text("Model the deck that the traffic runs on."),
)
CARRIAGEWAY = Need(
    "carriageway",
    Text("where the traffic runs on the deck"),
    "traffic",
    'carriageways = [{ width = "7 m", offset = "0 m" }]  # or kind = "pedestrian"',
)
TRACKS = Need(
    "tracks",
    Text("where the tracks lie"),
    "traffic",
    'tracks = ["-2 m", "2 m"]',
    Text("Model both rails of each track."),
)


def deck_nodes(deck: Deck) -> Ints:
    return np.concatenate([carrier.nodes for carrier in deck.carriers])


def decks(plan: Plan) -> list[Deck]:
    """A monorail runs on one beam, so two beams side by side are two tracks and not a floor."""
    found = [d for d in plan.structure.decks if d.carriers and (d.slab or plan.traffic.kind != "monorail")]
    if plan.traffic.tracks:
        return found
    return [deck for deck in found if not any(np.isin(deck_nodes(deck), n).any() for n in plan.switched)]


def report_unreached(plan: Plan, rule: str, tracks: Sequence[Track] = ()) -> None:
    """A structure that no traffic reaches must not pass on its own weight alone."""
    reached = [
        *map(deck_nodes, decks(plan)),
        *(track.nodes for track in tracks),
        *plan.reached,
        *plan.switched,
    ]
    message = Text(
        "This structure has no deck or guideway to take the traffic, so no traffic was applied to it. "
        'If it carries no traffic, set kind = "none" under [traffic].'
    )
    plan.cannot_apply(rule, message, plan.members_joined_to(reached, joined=False), KIND)
    names = {member.global_id: member.element.name for member in plan.structure.members}
    for deck in (deck for deck in decks(plan) if deck.beyond):
        message = Text(
            "The deck does not cover {name} ({count} in all), so the traffic and the deck's weight are "
            "missing from that part of the structure.",
            name=names.get(deck.beyond[0], ""),
            count=len(deck.beyond),
        )
        plan.cannot_apply(rule, message, plan.members_joined_to([deck_nodes(deck)]), KIND)


def surfaces(
    plan: Plan,
    rule: str,
    area: Callable[[Deck], Polygon | MultiPolygon],
    narrowest: float = 0.0,
    key: str = "",
    required: bool = False,
) -> list[Way]:
    """The ways wider than `narrowest`. `key` is the setting whose bands replace the model's areas."""
    bands = getattr(plan.traffic, key) if key else None
    found: list[Strip] = []
    for deck in decks(plan):
        if bands is None:
            parts = [part for part in polygons(area(deck)) if not part.buffer(-narrowest / 2 - 1e-4).is_empty]
            # A ragged area is loaded over its hull, which errs on the heavy side.
            strips = [strip_of(deck, part) or strip_of(deck, part.convex_hull) for part in parts]
        else:
            strips = _bands(plan, key, deck, bands)
        placed = [strip for strip in strips if strip is not None]
        found += [strip for strip in placed if strip.widths.max() > narrowest + 1e-4]
        if len(placed) < len(strips):
            message = Text(
                "The deck's shape has no two sides for the load to run between, so it was not applied."
            )
            plan.cannot_apply(rule, message, plan.members_joined_to([deck_nodes(deck)]), CARRIAGEWAY)
        elif required and not any(strip.deck is deck for strip in found):
            message = Text(
                "The deck has no clear width over {width:g} m, so its traffic was not applied.",
                width=narrowest,
            )
            plan.cannot_apply(rule, message, plan.members_joined_to([deck_nodes(deck)]), CARRIAGEWAY)
    return ways(plan.structure.frame, found)


def carriageways(plan: Plan, rule: str) -> list[Way]:
    return surfaces(plan, rule, lambda deck: deck.carriageway, NARROWEST_ROAD, "carriageways", required=True)


def _whole(deck: Deck) -> Strip | None:
    parts = polygons(deck.outline)
    strip = (
        strip_of(deck, parts[0] if len(parts) == 1 else shapely.convex_hull(deck.outline)) if parts else None
    )
    return strip and replace(strip, area=deck.outline)


def _bands(plan: Plan, key: str, deck: Deck, bands: Sequence[Band]) -> list[Strip | None]:
    whole = _whole(deck)
    if whole is None:
        return [None]
    for index, band in enumerate(bands):
        if abs(band.offset) + band.width / 2 > whole.widths.max() / 2 + 0.01:
            raise _off_the_deck(plan, key, index, whole)
    return [whole.band(band.offset, band.width) for band in bands]


def _off_the_deck(plan: Plan, key: str, index: int, whole: Strip) -> InputError:
    width = whole.widths.max()
    message = f"it reaches past the edge of a deck {width:.2f} m wide. Offsets are from the deck's middle."
    return plan.project.error(("traffic", key, index), message)


def tracks(plan: Plan, rule: str, gauge: float) -> list[Track]:
    """On the decks' rails or centre lines; on a structure with no deck, along each line of girders."""
    structure, selector = plan.structure, plan.traffic.guideway
    bars = [member for member in structure.members if not member.is_slab]
    if selector is not None:
        found: list[Track] = [*paths(structure, [m for m in bars if selector.matches(m.element, m.role)])]
        if not found:
            raise plan.project.error(
                ("traffic", "guideway"), "it selects no beam. Select the beams that the train runs on."
            )
        reached = [*(track.nodes for track in found), *plan.reached, *plan.switched]
        message = Text("No guideway beam is selected on this structure, so the train was not applied to it.")
        plan.cannot_apply(rule, message, plan.members_joined_to(reached, joined=False), KIND)
        return found
    if plan.traffic.tracks and not decks(plan):
        raise plan.project.error(
            ("traffic", "tracks"), "there is no deck to lay them on. Give guideway instead."
        )
    bare = set(plan.members_joined_to([*map(deck_nodes, decks(plan)), *plan.switched], joined=False))
    beams = paths(structure, [m for m in bars if m.role is Role.GIRDER and m.global_id in bare])
    if beams:
        plan.basis.append(
            Text(
                "There is no deck, so each of {count} lines of girders carries a whole train.",
                count=len(beams),
            )
        )
    found = [
        *ways(structure.frame, [s for deck in decks(plan) for s in _tracks_on(plan, rule, deck, gauge)]),
        *beams,
    ]
    report_unreached(plan, rule, found)
    return found


def _tracks_on(plan: Plan, rule: str, deck: Deck, gauge: float) -> list[Strip]:
    offsets, kind = plan.traffic.tracks, plan.traffic.kind
    modelled = tracks_of(deck, paired=kind == "rail") if offsets is None else []
    if modelled:
        return modelled
    whole = _whole(deck)
    if offsets is None or whole is None:
        if whole is None or modelled is None or whole.widths.max() >= ROOM_FOR_TWO_TRACKS[kind]:
            message = Text("The model does not show how many tracks the deck carries, or where they lie.")
            plan.cannot_apply(rule, message, plan.members_joined_to([deck_nodes(deck)]), TRACKS)
        if whole is None:
            return []
        plan.basis.append(Text("No rails are modelled, so one track is assumed on the deck's centre line."))
    for index, offset in enumerate(offsets or ()):
        if abs(offset) > whole.widths.max() / 2:
            raise _off_the_deck(plan, "tracks", index, whole)
    widened = replace(whole, area=deck.outline.buffer(OVERHANG))
    return [widened.band(offset, gauge) for offset in offsets or (0.0,)]
