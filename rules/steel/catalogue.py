"""The member rules: what each is called, where it comes from, and the function that applies it."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ifccheck.model.results import RuleInfo, Subject
from ifccheck.text import Text

from . import deflection, interaction, proportions
from .bar import Bar
from .outcome import Outcome, worst
from .settings import Standard
from .stresses import Stresses
from .usage import Usages


class MemberRule(NamedTuple):
    info: RuleInfo
    references: Mapping[Standard, str]  # it applies under these standards only
    # Takes a member's Stresses under PPBBI, and otherwise its Usages.
    apply: Callable[[Any], Outcome | None]


def usages_of(bar: Bar) -> Usages:
    return Stresses(bar) if bar.standard is Standard.PPBBI else Usages(bar)


def _lrfd(
    name: str,
    title: str,
    t03: str,
    sni: str,
    apply: Callable[[Any], Outcome | None],
    confirmed: bool = False,
    subject: Subject = "strength",
) -> MemberRule:
    """Where RSNI T-03 has no chapter for a rule, it borrows the clause of SNI 1729."""
    by_sni = f"{Standard.SNI_1729} {sni}"
    references = {Standard.T03: f"{Standard.T03} {t03}" if t03 else by_sni, Standard.SNI_1729: by_sni}
    reference = "; ".join(dict.fromkeys(references.values()))
    info = RuleInfo(f"steel.lrfd.{name}", title, reference, confirmed, subject=subject)
    return MemberRule(info, references, apply)


def _asd(name: str, title: str, apply: Callable[[Stresses], Outcome | None]) -> MemberRule:
    reference = str(Standard.PPBBI)
    return MemberRule(
        RuleInfo(f"steel.asd.{name}", title, reference, False), {Standard.PPBBI: reference}, apply
    )


DEFLECTION = MemberRule(
    RuleInfo(
        "steel.deflection", Text("Live-load deflection"), "RSNI T-03-2005; PM 60/2012 for railways", False
    ),
    dict.fromkeys(Standard, ""),
    deflection.deflection,
)

MEMBER_RULES = (
    _lrfd("tension_yield", Text("Yielding in tension"), "ch. 5", "D2", lambda u: worst(u.tension), True),
    _lrfd(
        "tension_fracture",
        Text("Fracture of the net section"),
        "ch. 5",
        "D2, D3",
        lambda u: u.check_fracture(),
    ),
    _lrfd(
        "slenderness",
        Text("Slenderness limit"),
        "ch. 6",
        "D1, E2",
        proportions.slenderness,
        subject="detailing",
    ),
    _lrfd("compression", Text("Flexural buckling"), "ch. 6", "E3, E5 to E7", lambda u: worst(u.compression)),
    _lrfd(
        "flexural_torsional",
        Text("Torsional and flexural-torsional buckling"),
        "",
        "E4",
        lambda u: worst(u.twisting),
    ),
    _lrfd(
        "compactness",
        Text("Width-to-thickness limits"),
        "ch. 6, 7",
        "B4.1, F13.2",
        proportions.compactness,
        subject="detailing",
    ),
    _lrfd(
        "flexure", Text("Bending resistance of the section"), "ch. 7", "F2 to F11", lambda u: worst(u.flexure)
    ),
    _lrfd("ltb", Text("Lateral-torsional buckling"), "ch. 7", "F2 to F11", lambda u: worst(u.lateral)),
    _lrfd("shear", Text("Shear resistance"), "ch. 7", "G2 to G7", lambda u: worst(u.shear)),
    _lrfd("torsion", Text("Torsion, alone and with other forces"), "", "H3", interaction.torsion),
    _lrfd(
        "interaction", Text("Bending with axial force or shear"), "ch. 7", "H1, H2", interaction.interaction
    ),
    _asd("tension", Text("Allowable tensile stress"), Stresses.check_tension),
    _asd("compression", Text("Allowable buckling stress"), Stresses.check_compression),
    _asd("bending", Text("Allowable bending stress"), Stresses.check_bending),
    _asd("shear", Text("Allowable shear stress"), Stresses.check_shear),
    _asd("combined", Text("Allowable equivalent stress"), Stresses.check_combined),
    DEFLECTION,
)

PROVISIONS = (
    RuleInfo(
        "steel.grade",
        Text("Steel grades and resistance factors"),
        "RSNI T-03-2005; PPBBI 1984",
        False,
        "model",
    ),
    RuleInfo(
        "steel.section.h",
        Text("Section properties from dimensions"),
        "Geometry of the outline",
        False,
        "model",
    ),
)
