"""Corbels and ledges (SNI 03-2847-2002 13.9), and bearing on them (12.17)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ifccheck.checking.rule import CannotCheck, not_checked
from ifccheck.model.arrays import Floats
from ifccheck.model.quantities import format_quantity
from ifccheck.model.results import Check, Step
from ifccheck.model.roles import Role
from ifccheck.text import Text

from .. import supplied
from ..criteria import Line, governing, verdict
from ..estimates import TRIAL_FY, trial_depth
from ..materials import MOST_LINK_FY, MPA, Values
from ..section import HOGGING, Y
from ..settings import settings
from .actions import combination_names
from .blocks import Block
from .corbel_seats import Bracket, brackets_of
from .sections import Slice

STRENGTH, TIES = "concrete.corbel.strength", "concrete.corbel.ties"
PHI, PHI_BEARING = 0.75, 0.65
FRICTION = {"monolithic": 1.4, "roughened": 1.0, "smooth": 0.6}


@dataclass(frozen=True, eq=False)
class Design:
    most_shear: float
    main: Floats  # Asc
    ties: Floats  # Ah
    lines: list[Line]


def design(
    fc: float, fy: float, sizes: tuple[float, float, float, float], shear: Values, pull: Values, mu: float
) -> Design:
    """`sizes` are b, h, d and the arm av."""
    b, h, d, arm = sizes
    pull = np.maximum(pull, 0.2 * shear)
    moment, direct, friction = shear * arm + pull * (h - d), pull / (PHI * fy), shear / (PHI * mu * fy)
    left = 1 - 2 * moment / (PHI * b * d**2 * 0.85 * fc)
    bending = 0.85 * fc / fy * b * d * (1 - np.sqrt(np.maximum(left, 0)))
    main = np.maximum(np.maximum(bending, 2 * friction / 3) + direct, 0.04 * fc / fy * b * d)
    most = PHI * min(0.2 * fc, 5.5 * MPA) * b * d
    lines = [
        Line("f'c", fc, "Pa"),
        Line("fy", fy, "Pa"),
        Line("b", b, "m", note=Text("at most the seat and 4 av")),
        Line("h", h, "m"),
        Line("d", d, "m"),
        Line("av", arm, "m"),
        Line("Vu", shear, "N"),
        Line("Nuc", pull, "N", "≥ 0.2 Vu"),
        Line("Mu", moment, "N*m", "Vu av + Nuc (h − d)"),
        Line("μ", mu),
        Line("φ", PHI),
        Line("Af", bending, "m2", note=Text("for the factored moment")),
        Line("An", direct, "m2", "Nuc / (φ fy)"),
        Line("Avf", friction, "m2", "Vu / (φ μ fy)"),
        Line("Asc", main, "m2", "max(Af + An, 2 Avf/3 + An, 0.04 (f'c/fy) b d)"),
        Line("φVn,max", most, "N", "φ min(0.2 f'c, 5.5 MPa) b d"),
    ]
    return Design(most, np.asarray(main), np.asarray(0.5 * (main - direct)), lines)


@dataclass(frozen=True)
class _Steel:
    main: float
    depth: float
    fy: float
    width: float


def is_corbel(block: Block) -> bool:
    return block.item.role is Role.CORBEL


def _is_modelled(block: Block) -> bool:
    return supplied.prefers_model(block.item, block.context, "top", "ties")


def _main_bars(root: Slice) -> _Steel:
    block = root.block
    if _is_modelled(block):
        section, width = root.section, root.width
        # Part of a ledge is as wide as the bars that happen to fall in it.
        if len(places := section.centres[section.tension_bars(HOGGING), Y]) > 2:
            width = min(width, np.ptp(places) * len(places) / (len(places) - 1))
        fy = min(section.fy, MOST_LINK_FY)
        return _Steel(section.tension_area(HOGGING), section.effective_depth(HOGGING), fy, width)
    bars = supplied.notation(block.item, block.context)
    if bars.top is None:
        raise supplied.missing_bars(bars, ("top",), supplied.CORBEL_BARS)
    fy, drop = supplied.required_yield(bars, block.context), sum(2 * layer.diameter for layer in bars.top[1:])
    depth = (
        root.height - supplied.cover(bars) - max((layer.diameter for layer in bars.top), default=0) / 2 - drop
    )
    area = sum(layer.area * (root.width if layer.spacing else _share(root)) for layer in bars.top)
    return _Steel(area, depth, min(fy, MOST_LINK_FY), root.width)


def _share(root: Slice) -> float:
    """Of the bars counted for the whole corbel, those in the width that works."""
    return float(root.outline.area / root.block.cut(root.point, root.axes[0])[0].area)


def _design(bracket: Bracket, root: Slice, steel: _Steel) -> Design:
    block, shear = root.block, bracket.seat.down.clip(0)
    pull = (bracket.seat.sideways @ root.axes[0]).max(axis=1)
    if bracket.arm > steel.depth or (pull > np.maximum(shear, 1e3)).any():
        raise CannotCheck(
            Text("Its load stands more than d from the face, or pulls more than it bears: it is no corbel.")
        )
    sizes, mu = (
        (steel.width, root.height, steel.depth, bracket.arm),
        FRICTION[settings(block.context).corbel_joint],
    )
    return design(supplied.concrete_strength(block.item), steel.fy, sizes, shear, pull, mu)


def _notes(block: Block, root: Slice) -> tuple[str, ...]:
    joint = settings(block.context).corbel_joint
    return (
        Text('It takes the whole end shear, across a joint that is "{joint}".', joint=joint),
        *root.assumptions,
    )


def check_strength(block: Block) -> Check | None:
    brackets = brackets_of(block)
    try:
        return governing(check for bracket in brackets for check in _strength(block, bracket))
    except CannotCheck as why:
        if why.need is not supplied.CORBEL_BARS:
            raise
        trials = (
            (one, one.root, _Steel(0.0, trial_depth(one.root.height), TRIAL_FY, one.root.width))
            for one in brackets
            if one.root
        )
        area = max(float(_design(*trial).main.max()) / trial[1].width for trial in trials)
        estimate = Text(
            "With 400 MPa bars, it would need about {area} at its top.", area=format_quantity(area, "m2/m")
        )
        message = Text("{reason} {estimate}", reason=why.reason, estimate=estimate)
        steps = (Step("As,req", area, "m2/m", "fy = 400 MPa; d = min(0.9 h, h − 60 mm)"),)
        return replace(not_checked(block.global_id, STRENGTH, why), message=message, steps=steps)


def _strength(block: Block, bracket: Bracket) -> Iterator[Check | None]:
    seat, root, names = bracket.seat, bracket.root, combination_names(block.context)
    point = np.append(seat.plan.centroid.coords[0], block.top)
    # The concrete round a seat confines it, as far as that reaches on every side.
    margin = block.solid.plan_hull.exterior.distance(seat.plan)
    spread = min(1 + margin / float(shapely.minimum_bounding_radius(seat.plan)), 2.0)
    bearing = PHI_BEARING * 0.85 * supplied.concrete_strength(block.item) * seat.plan.area * spread
    lines = [
        Line("A1", seat.plan.area, "m2"),
        Line("k", spread, "", "√(A2/A1) ≤ 2"),
        Line("φBn", bearing, "N", "0.65 × 0.85 f'c A1 k"),
    ]
    texts = Text("Bearing on the concrete."), Text("Enlarge the seat, or raise the concrete grade.")
    yield verdict(block.global_id, STRENGTH, seat.down, bearing, "N", texts, lines, names, point)
    if root is None:
        return
    steel = _main_bars(root)
    found, deepen = _design(bracket, root, steel), Text("Deepen the corbel.")
    limits = [
        (
            found.main,
            steel.main,
            "m2",
            (Text("The main bars of the corbel."), Text("Add anchored bars at its top.")),
        ),
        (seat.down, found.most_shear, "N", (Text("Shear against the upper limit for a corbel."), deepen)),
    ]
    if bracket.outer_depth < steel.depth / 2:
        limits.append(
            (
                np.array(steel.depth / 2),
                bracket.outer_depth,
                "m",
                (Text("Its depth at the outer edge of the seat."), deepen),
            )
        )
    for demand, capacity, unit, texts in limits:
        yield verdict(
            block.global_id,
            STRENGTH,
            demand,
            capacity,
            unit,
            texts,
            found.lines,
            names,
            point,
            _notes(block, root),
        )


def check_ties(block: Block) -> Check | None:
    checks = []
    for bracket in brackets_of(block):
        if root := bracket.root:
            steel = _main_bars(root)
            found = _design(bracket, root, steel)
            lines = [*found.lines, Line("Ah", found.ties, "m2", "0.5 (Asc − An)")]
            texts = (
                Text("Closed ties parallel to the main bars, in the top 2d/3."),
                Text("Add horizontal closed ties."),
            )
            names, notes = combination_names(block.context), _notes(block, root)
            checks.append(
                verdict(
                    block.global_id,
                    TIES,
                    found.ties,
                    _ties(root, steel),
                    "m2",
                    texts,
                    lines,
                    names,
                    root.centre,
                    notes,
                )
            )
    return governing(checks)


def _ties(root: Slice, steel: _Steel) -> float:
    """As an area of the main bars' grade."""
    block = root.block
    if _is_modelled(block):
        section = root.section
        below = steel.depth - section.bar_depths(HOGGING)
        chosen = ~section.tension_bars(HOGGING) & (below > 0) & (below <= 2 / 3 * steel.depth + 0.01)
        return float(section.areas[chosen] @ np.minimum(section.strengths[chosen] / steel.fy, 1))
    bars = supplied.notation(block.item, block.context)
    if bars.ties is None or any(legs.spacing for legs in bars.ties):
        raise CannotCheck(
            Text('Its horizontal ties are not given as a number of legs, or as "none".'), supplied.CORBEL_BARS
        )
    fy = supplied.stated_yield(bars, block.context, links=True) or steel.fy
    return sum(legs.area for legs in bars.ties) * _share(root) * min(fy / steel.fy, 1)
