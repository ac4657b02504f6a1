"""The rules for blocks."""

from collections.abc import Callable

from ifccheck.checking.rule import Rule
from ifccheck.model.results import Check, Subject
from ifccheck.text import Text

from ..catalogue import info
from . import cap_punching, caps, corbels, walls
from .blocks import Block, block_rule
from .cap_cuts import is_cap
from .corbels import is_corbel
from .walls import is_wall


def _rule(
    name: str,
    title: str,
    clauses: str,
    applies: Callable[[Block], bool],
    check: Callable[[Block], Check | None],
    confirmed: bool = False,
    subject: Subject = "strength",
) -> Rule:
    return block_rule(info(name, title, clauses, confirmed, subject=subject), applies, check)


RULES = (
    _rule(
        "corbel.strength", Text("Strength of corbels"), "12.17, 13.9", is_corbel, corbels.check_strength, True
    ),
    _rule(
        "corbel.ties",
        Text("Ties of corbels"),
        "13.9",
        is_corbel,
        corbels.check_ties,
        True,
        subject="detailing",
    ),
    _rule(
        "wall.flexure_shear",
        Text("Bending and shear of walls"),
        "12.2, 13.3, 16",
        is_wall,
        walls.check_strength,
    ),
    _rule(
        "wall.ratio", Text("Least steel in walls"), "16.3", is_wall, walls.check_ratio, subject="detailing"
    ),
    _rule("cap.flexure", Text("Bending of caps and footings"), "17.4", is_cap, caps.check_flexure),
    _rule("cap.shear", Text("One-way shear in caps and footings"), "13.12, 17.5", is_cap, caps.check_shear),
    _rule(
        "cap.punching_column", Text("Punching by a column"), "13.12.2.1", is_cap, cap_punching.check_columns
    ),
    _rule("cap.punching_pile", Text("Punching by piles"), "13.12.2.1", is_cap, cap_punching.check_piles),
)
