"""Reinforced concrete slabs, beams, columns, corbels, walls and caps, to SNI 03-2847-2002."""

from collections.abc import Iterator

from ifccheck.checking.rule import Context, Rule, RulePack, member_rule
from ifccheck.model.results import Check, Status, Step
from ifccheck.model.structure import Member, Other
from ifccheck.text import Text

from . import beam_detailing, beam_flexure, column_detailing, column_strength, precast, supplied, torsion
from .beam_shear import check_shear
from .bodies import rules as block_rules
from .bodies.blocks import block_rule, blocks_of
from .bodies.cap_cuts import is_cap
from .bodies.corbels import is_corbel
from .bodies.walls import is_wall
from .catalogue import info, rule
from .column_shear import check_column_shear
from .materials import LEAST_FC, beta1, modulus, rupture
from .scope import is_beam, is_column, is_concrete, is_covered, is_factory_pile, is_prestressed, is_slab
from .settings import Settings
from .slabs import rules as slab_rules
from .slenderness import check_slenderness
from .torsion_bars import check_longitudinal


def _check_grade(member: Member | Other) -> Check:
    """It has no ratio, since a low grade is not a measure of how hard the member works."""
    fc = supplied.concrete_strength(member)
    steps = (
        Step("f'c", fc, "Pa", note=member.material.grade or ""),
        Step("Ec", modulus(fc), "Pa", "4700 √f'c"),
        Step("fr", rupture(fc), "Pa", "0.7 √f'c"),
        Step("β1", beta1(fc), "", "0.85 − 0.05 (f'c − 30)/7; 0.65 … 0.85"),
    )
    is_enough = fc >= LEAST_FC
    return Check(
        member.element.global_id,
        "concrete.material.grade",
        Status.PASS if is_enough else Status.FAIL,
        LEAST_FC,
        fc,
        None if is_enough else LEAST_FC / fc,
        message=Text("The least strength of structural concrete."),
        unit="Pa",
        steps=steps,
        remedy="" if is_enough else Text("Use concrete of at least 17 MPa."),
    )


# The prestress pack takes prestressed beams, but for their torsion and the spacing of their bars.
# Any other prestressed member is reported once, by its bending rule, rather than by every rule.
def _beam(member: Member) -> bool:
    return is_beam(member) and not is_prestressed(member)


def _column(member: Member) -> bool:
    return is_column(member) and not is_prestressed(member)


def _beam_or_column(member: Member) -> bool:
    return is_beam(member) or _column(member)


def _omissions(context: Context) -> Iterator[str]:
    members = [member for member in context.structure.members if is_concrete(member)]
    if any(map(is_slab, members)):
        yield Text(
            "Concrete slabs: the bending from uneven deflection of their beams, "
            "and vehicles hitting a barrier."
        )
    if any(map(is_beam, members)):
        yield Text("Concrete beams: deflection, and the hanger bars of ledges.")
    if any(map(is_column, members)):
        yield Text(
            "Concrete columns: torsion, the joints with beams and footings, and splices in hinge zones."
        )
    if any(is_prestressed(member) and not is_beam(member) for member in members):
        yield Text("The prestress of slabs, columns and piles.")
    if any(map(is_cap, blocks_of(context))):
        yield Text("Caps and footings: torsion, strut-and-tie action, and the anchorage of piles.")
    if any(map(is_corbel, blocks_of(context))):
        yield Text("Plinths and seats: bursting under their bearings, and their own bending.")
    if any(map(is_wall, blocks_of(context))):
        yield Text("Concrete walls: forces in their own plane, slenderness, and local forces under bearings.")


def _both(first: Rule, second: Rule) -> Rule:
    """One rule that takes members and blocks."""

    def run(context: Context) -> Iterator[Check]:
        yield from first.run(context)
        if not context.turn:
            yield from second.run(context)

    return Rule(first.info, run, first.by_member)


_GRADE = info("material.grade", Text("Concrete grade"), "7.1.1, 10.5, 11.5, 12.2", subject="detailing")
_TIES = info(
    "precast.ties", Text("Ties between precast units"), "SNI 7833:2012 4.5", True, subject="detailing"
)
_GENERAL_RULES = (
    _both(
        member_rule(_GRADE, is_covered, lambda member, _: _check_grade(member)),
        block_rule(_GRADE, lambda _: True, lambda block: _check_grade(block.item)),
    ),
    _both(
        member_rule(_TIES, is_concrete, precast.check_member),
        block_rule(_TIES, lambda block: block.item.material.precast and is_wall(block), precast.check_panel),
    ),
)
_BEAM_RULES = (
    rule("beam.flexure", Text("Bending of beams"), "12.2", _beam, beam_flexure.check_flexure),
    rule(
        "beam.ratio",
        Text("Least and most tension steel"),
        "12.3.3, 12.5.1",
        _beam,
        beam_flexure.check_ratio,
        subject="detailing",
    ),
    rule("beam.shear", Text("Shear in beams"), "13.3, 13.5, 23.10.3", _beam, check_shear),
    rule(
        "beam.torsion_threshold",
        Text("Torsion that may be ignored"),
        "13.6",
        is_beam,
        torsion.check_threshold,
        True,
        subject="detailing",
    ),
    rule("beam.torsion_section", Text("Section size for torsion"), "13.6", is_beam, torsion.check_section),
    rule("beam.torsion_transverse", Text("Hoops for torsion"), "13.6", is_beam, torsion.check_transverse),
    rule(
        "beam.torsion_longitudinal",
        Text("Longitudinal bars for torsion"),
        "13.6",
        is_beam,
        check_longitudinal,
    ),
    rule(
        "beam.bar_spacing",
        Text("Clear gap between bars"),
        "9.6",
        _beam_or_column,
        beam_detailing.check_bar_spacing,
        subject="detailing",
    ),
    rule(
        "beam.hoop_spacing",
        Text("Spacing of stirrups"),
        "13.5, 23.10.4",
        _beam,
        beam_detailing.check_hoop_spacing,
        subject="detailing",
    ),
    rule(
        "beam.positive_moment",
        Text("Sagging strength at joints"),
        "23.10.4.1",
        _beam,
        beam_detailing.check_positive_moment,
        subject="detailing",
    ),
)
_COLUMN_RULES = (
    rule(
        "column.slenderness",
        Text("Slenderness of columns"),
        "12.11 to 12.13",
        _column,
        check_slenderness,
        subject="detailing",
    ),
    rule(
        "column.axial_bending",
        Text("Axial force with bending"),
        "12.2, 12.3",
        is_column,
        column_strength.check_axial_bending,
    ),
    rule(
        "column.filled_pile",
        Text("Filled spun pile"),
        "12.2, 12.3",
        lambda member: is_column(member) or is_factory_pile(member),
        column_strength.check_filled_pile,
    ),
    rule(
        "column.ratio",
        Text("Main bars of columns"),
        "12.9, 23.4.3",
        _column,
        column_detailing.check_column_ratio,
        subject="detailing",
    ),
    rule("column.shear", Text("Shear in columns"), "13.3, 23.4.5, 23.10.3", is_column, check_column_shear),
    rule(
        "column.ties",
        Text("Spacing of ties"),
        "9.10, 23.10.5",
        _column,
        column_detailing.check_ties,
        subject="detailing",
    ),
    rule(
        "column.confinement",
        Text("Confinement of hinge zones"),
        "SNI 2833:2016",
        _column,
        column_detailing.check_confinement,
        subject="detailing",
    ),
    rule(
        "column.spiral",
        Text("Spirals"),
        "9.10, 12.9",
        _column,
        column_detailing.check_spiral,
        subject="detailing",
    ),
)

PACK = RulePack(
    rules=(
        *_GENERAL_RULES,
        *slab_rules.RULES,
        *_BEAM_RULES,
        *_COLUMN_RULES,
        *block_rules.RULES,
    ),
    provisions=(
        info("material.phi", Text("Strength reduction factors"), "11.3", kind="model"),
        info("bars.notation", Text("Bars in drawing notation"), "Indonesian drawing practice", kind="model"),
        *slab_rules.PROVISIONS,
    ),
    tables={"concrete": Settings},
    omissions=_omissions,
)
