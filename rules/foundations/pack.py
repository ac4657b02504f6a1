"""Soil logs, piles, abutments and footings, by allowable loads."""

from collections.abc import Iterator

from ifccheck.checking.rule import Context, RulePack
from ifccheck.model.materials import MaterialKind
from ifccheck.model.results import RuleInfo
from ifccheck.text import Text

from ..concrete.scope import is_factory_pile
from . import axial, group_rules, lateral, material, stability
from .abutments import abutments_of
from .bodies import bodies_of
from .boreholes import Borehole
from .earth_loads import amend
from .earthquake import coefficient
from .groups import groups_of
from .loaded_pile import pile_rule
from .settings import AbutmentEntry, FootingEntry, PileEntry, Settings
from .springs import put_on_springs
from .stability import footing_rule

_PRACTICE, _SNI, _STATICS = Text("Indonesian design practice"), "SNI 8460:2017", Text("Statics")
_JAPAN, _MAKER = Text("Japanese road-bridge method"), Text("The maker's data")

# The id, title and source of each, whether its formula was seen in a published text, and its check.
_PILES = (
    ("material", Text("Axial load on the pile's material"), _MAKER, False, material.check_material),
    ("axial", Text("Axial capacity of a pile"), _PRACTICE, False, axial.check_axial),
    ("axial.cpt", Text("Axial capacity from the cone"), _PRACTICE, True, axial.check_method),
    ("axial.meyerhof", Text("Axial capacity by Meyerhof"), "Meyerhof (1956)", False, axial.check_method),
    ("axial.decourt", Text("Axial capacity by Decourt"), "Decourt-Quaresma", False, axial.check_method),
    ("axial.nakazawa", Text("Axial capacity by Nakazawa"), _JAPAN, False, axial.check_method),
    ("reserve", Text("Reserve of axial capacity"), Text("The project file"), True, axial.check_reserve),
    ("uplift", Text("Uplift of a pile"), _PRACTICE, False, axial.check_uplift),
    ("cracking", Text("Cracking of a prestressed pile"), _MAKER, False, material.check_cracking),
    ("group.load", Text("A pile's share under a rigid cap"), _STATICS, True, group_rules.check_share),
    ("lateral", Text("Lateral capacity of a pile"), _PRACTICE, False, lateral.check_lateral),
    ("lateral.broms", Text("Lateral capacity by Broms"), "Broms (1964)", False, lateral.check_method),
    ("lateral.chang", Text("Lateral capacity by Chang"), _JAPAN, False, lateral.check_method),
    ("fixity", Text("Depth of fixity"), Text("Equivalent cantilever"), False, lateral.check_fixity),
)
_PILE_DETAILS = (
    ("group.spacing", Text("Spacing of piles"), _PRACTICE, True, group_rules.check_spacing),
    ("group.edge", Text("Distance from a pile to the cap's edge"), _PRACTICE, True, group_rules.check_edge),
)
_BASES = (
    ("overturning", Text("Overturning of an abutment or footing"), _SNI, False, stability.check_overturning),
    ("sliding", Text("Sliding of an abutment or footing"), _SNI, False, stability.check_sliding),
    ("eccentricity", Text("Eccentricity on the base"), _SNI, False, stability.check_eccentricity),
    ("base_pressure", Text("Pressure under the base"), _STATICS, False, stability.check_pressure),
)
_PROVISIONS = (
    RuleInfo("earth.pressure", Text("Earth pressure"), "Rankine; SNI 1725:2016", False, "load"),
    RuleInfo("earth.surcharge", Text("Surcharge on the fill"), _PRACTICE, False, "load"),
    RuleInfo("earth.seismic", Text("Earth pressure in an earthquake"), "Mononobe-Okabe", False, "load"),
    RuleInfo("abutment.actions", Text("Weights on an abutment"), _STATICS, True, "load"),
    RuleInfo("abutment.seismic", Text("Inertia of an abutment"), _SNI, False, "load"),
    RuleInfo("pile.temporary", Text("Increase for earthquake"), _PRACTICE, True, "combination"),
    RuleInfo("pile.group.efficiency", Text("Efficiency of a pile group"), "Converse-Labarre", True, "model"),
    RuleInfo("pile.lateral.block", Text("Passive block, for information"), _PRACTICE, True, "model"),
    RuleInfo("pile.spring", Text("Soil springs"), "Winkler; Chang", True, "model"),
)


def _omissions(context: Context) -> Iterator[str]:
    piles = [m for group in groups_of(context.structure) for pile in group.piles for m in pile.members]
    bodies = bodies_of(context.structure)
    if piles or bodies:
        yield Text("Foundations: settlement, scour, liquefaction and the stability of slopes.")
    if piles:
        yield Text(
            "Piles: downdrag, block failure of groups, driving stresses, and their joints and splices."
        )
    if any(map(is_factory_pile, piles)):
        yield Text("Spun and prestressed piles: shear, and strength under factored loads.")
    if any(part.material.kind is not MaterialKind.CONCRETE for body in bodies for part in body.parts):
        yield Text("Masonry and gabions: their own strength, and sliding between their courses.")
    if not all(
        coefficient(context.project, wall) for wall in abutments_of(context.structure, context.project)
    ):
        yield Text("Abutments: earthquake, since [seismic] gives none.")


PACK = RulePack(
    rules=(
        *(pile_rule(RuleInfo(f"pile.{row[0]}", *row[1:4]), row[4]) for row in _PILES),
        *(
            pile_rule(RuleInfo(f"pile.{row[0]}", *row[1:4], subject="detailing"), row[4])
            for row in _PILE_DETAILS
        ),
        *(footing_rule(RuleInfo(f"abutment.{row[0]}", *row[1:4]), row[4]) for row in _BASES),
    ),
    provisions=_PROVISIONS,
    adjust=put_on_springs,
    amend=amend,
    tables={
        "foundations": Settings,
        "boreholes": list[Borehole],
        "piles": list[PileEntry],
        "abutments": list[AbutmentEntry],
        "footings": list[FootingEntry],
    },
    omissions=_omissions,
)
