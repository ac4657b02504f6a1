"""Pretensioned and post-tensioned concrete beams, to SNI 03-2847-2002."""

from collections.abc import Callable, Iterator

from ifccheck.checking.rule import Context, Rule, RulePack, member_rule
from ifccheck.model.results import Check, RuleInfo
from ifccheck.model.structure import Member
from ifccheck.text import Text

from . import anchorages, flexure, stress_checks, tendon_checks
from .cable_zone import check_cable_zone
from .deflection import check_deflection
from .profiles import add_tendons
from .restraint import is_prestressed_beam, loading, prestress_of
from .settings import Settings
from .shear import check_shear

_ESTIMATE = "ACI-ASCE Committee 423"


def _info(name: str, title: str, source: str, confirmed: bool = False, kind: str = "check") -> RuleInfo:
    reference = f"SNI 03-2847-2002 {source}" if source[0].isdigit() else source
    return RuleInfo(f"prestress.{name}", title, reference, confirmed, kind)


def _rule(
    name: str,
    title: str,
    source: str,
    check: Callable[[Member, Context], Check | None],
    confirmed: bool = False,
) -> Rule:
    return member_rule(_info(name, title, source, confirmed), is_prestressed_beam, check)


def _omissions(context: Context) -> Iterator[str]:
    girders = prestress_of(context.model, context.structure, context.project).girders.values()
    cables = [tendon.cable for girder in girders for tendon in girder.tendons]
    if girders:
        yield Text("Prestressed beams: lifting, transport, lateral stability, and fatigue of the tendons.")
    if any(girder.topping for girder in girders):
        yield Text("Differential shrinkage between a precast girder and its slab.")
    if any(cable.is_pretensioned for cable in cables):
        yield Text("Splitting at the ends of pretensioned beams.")
    if any(cable.method == "unbonded" for cable in cables):
        yield Text("The least bonded bars of beams with unbonded tendons.")
    if any(cable.given.proprietary_anchors for cable in cables):
        yield Text("Bearing under proprietary anchorages, which rests on their maker's tests.")


PACK = RulePack(
    rules=(
        _rule("tendon_stress", Text("Stress in the tendons"), "20.5", tendon_checks.check_tendon_stress),
        _rule("loss_total", Text("Total loss of prestress"), "20.6", tendon_checks.check_total_loss),
        _rule(
            "stress_transfer",
            Text("Concrete stress at transfer"),
            "20.4.1",
            stress_checks.check_transfer,
            True,
        ),
        _rule("stress_service", Text("Concrete stress in service"), "20.4.2", stress_checks.check_service),
        _rule("stress_staged", Text("Stress in spans made continuous"), "20.4.2", stress_checks.check_staged),
        _rule("cable_zone", Text("Cable zone"), "20.4", check_cable_zone),
        _rule("deflection", Text("Camber and deflection"), "11.5; RSNI T-12-2004", check_deflection),
        _rule("flexure", Text("Bending of prestressed beams"), "20.7, 20.8", flexure.check_flexure),
        _rule("cracking_moment", Text("Strength beyond cracking"), "20.8.3", flexure.check_cracking),
        _rule("shear", Text("Shear in prestressed beams"), "13.4, 13.5, 19.5", check_shear),
        _rule(
            "anchorage_bearing",
            Text("Bearing under anchorages"),
            Text("Older ACI 318 commentary"),
            anchorages.check_bearing,
        ),
        _rule("anchorage_bursting", Text("Bursting behind anchorages"), "20.13", anchorages.check_bursting),
    ),
    provisions=(
        _info("loss_friction", Text("Loss by friction"), "20.6.1", kind="model"),
        _info("loss_anchor_set", Text("Loss by anchor set"), Text("Mirrored friction curve"), kind="model"),
        _info("loss_elastic", Text("Loss by elastic shortening"), _ESTIMATE, True, "model"),
        _info("loss_shrinkage", Text("Loss by shrinkage"), _ESTIMATE, kind="model"),
        _info("loss_creep", Text("Loss by creep"), _ESTIMATE, kind="model"),
        _info("loss_relaxation", Text("Loss by relaxation"), _ESTIMATE, kind="model"),
        _info("secondary_moment", Text("Secondary forces of prestress"), "20.10", kind="load"),
    ),
    adjust=add_tendons,
    loading=loading,
    tables={"prestress": Settings},
    omissions=_omissions,
)
