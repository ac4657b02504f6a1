"""The rules for slabs."""

from ifccheck.checking.rule import Context
from ifccheck.model.results import Check
from ifccheck.model.structure import Member
from ifccheck.text import Text

from ..catalogue import info, rule
from ..cracking import check_beam_cracks
from ..scope import is_beam, is_prestressed, is_slab
from . import detailing, flexure, service, shear


def _reinforced(member: Member) -> bool:
    return is_slab(member) and not is_prestressed(member)


def _can_crack(member: Member) -> bool:
    return (is_slab(member) or is_beam(member)) and not is_prestressed(member)


def _check_cracks(member: Member, context: Context) -> Check | None:
    return (service.check_cracks if member.is_slab else check_beam_cracks)(member, context)


RULES = (
    rule("slab.flexure", Text("Bending of slabs"), "12.2", is_slab, flexure.check_flexure),
    rule(
        "slab.cantilever", Text("Cantilevers of slabs"), "12.2, 13.3", _reinforced, flexure.check_cantilever
    ),
    rule(
        "slab.steel_deck",
        Text("Composite steel decking"),
        "Plastic section",
        _reinforced,
        flexure.check_steel_deck,
    ),
    rule("slab.shear", Text("One-way shear in slabs"), "13.3, 13.12.1", _reinforced, shear.check_shear),
    rule("slab.punching", Text("Punching of slabs"), "13.12.2.1", _reinforced, shear.check_punching, True),
    rule(
        "slab.thickness",
        Text("Thickness of decks"),
        "RSNI T-12-2004 5.5.2",
        _reinforced,
        detailing.check_thickness,
        True,
        subject="detailing",
    ),
    rule(
        "slab.ratio",
        Text("Least and most steel in slabs"),
        "10.4.3, 12.3.3",
        _reinforced,
        detailing.check_ratio,
        subject="detailing",
    ),
    rule(
        "slab.distribution",
        Text("Distribution steel"),
        "RSNI T-12-2004",
        _reinforced,
        detailing.check_distribution,
        subject="detailing",
    ),
    rule(
        "slab.shrinkage",
        Text("Shrinkage steel"),
        "9.12.2.1",
        _reinforced,
        detailing.check_shrinkage,
        subject="detailing",
    ),
    rule(
        "slab.spacing",
        Text("Spacing of bars in slabs"),
        "9.6, 15.3.2",
        _reinforced,
        detailing.check_spacing,
        subject="detailing",
    ),
    rule("slab.crack", Text("Crack control in slabs and beams"), "12.6", _can_crack, _check_cracks),
    rule("slab.deflection", Text("Deflection of slabs"), "11.5", _reinforced, service.check_deflection),
)
PROVISIONS = (
    info("slab.moment_dead", Text("Moments in a panel from distributed load"), "Elastic strip", kind="model"),
    info("slab.moment_wheel", Text("Moments in a panel from wheels"), "Thin-plate theory", kind="model"),
)
