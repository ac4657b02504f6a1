"""The bolt rules. A check is filed under the bolt group, or under a member whose bolts are declared."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ifccheck.checking.rule import RULE_FAULTS, CannotCheck, Context, Rule, not_checked, rule_fault
from ifccheck.model.results import Check, RuleInfo
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member
from ifccheck.text import Text

from ...index import Lookup
from ..outcome import Outcome
from ..settings import Standard, standard_of
from . import detailing
from .bare_ends import bare_ends
from .block_shear import block_shear
from .clusters import Cluster, items_of
from .forces import loads_on
from .strength import Strength
from .tracing import joints_of

ANY, LRFD, ASD = tuple(Standard), (Standard.T03, Standard.SNI_1729), (Standard.PPBBI,)
_CHAPTERS = {Standard.T03: " ch. 11", Standard.SNI_1729: " J3", Standard.PPBBI: ""}
_COUNT = "bolt.count"
_STRONGER = Text("Use more bolts, or larger or stronger ones.")
_THICKER = Text("Use thicker plies or more bolts, or move the bolts further from the edge and each other.")


class BoltRule(NamedTuple):
    id: str
    title: str
    standards: tuple[Standard, ...]
    apply: Callable[[Cluster, Context], Outcome | None]
    remedy: str
    clause: str = ""  # where one standard serves for all

    def reference(self, standard: Standard) -> str:
        return self.clause or f"{standard}{_CHAPTERS[standard]}"


def _strength(cluster: Cluster, context: Context) -> Strength:
    if ("steel.bolts", cluster) not in context.scratch:
        context.scratch["steel.bolts", cluster] = Strength(cluster, loads_on(cluster, context))
    found: Strength = context.scratch["steel.bolts", cluster]
    return found


def _loaded(check: Callable[[Strength], Outcome | None]) -> Callable[[Cluster, Context], Outcome | None]:
    return lambda cluster, context: check(_strength(cluster, context))


def _by_method(method: str, standards: tuple[Standard, ...]) -> Iterator[BoltRule]:
    yield BoltRule(
        f"bolt.{method}.shear", Text("Bolts in shear"), standards, _loaded(Strength.shear), _STRONGER
    )
    yield BoltRule(
        f"bolt.{method}.bearing",
        Text("Bearing of bolts on their plies"),
        standards,
        _loaded(Strength.bearing),
        _THICKER,
    )
    yield BoltRule(
        f"bolt.{method}.tension",
        Text("Bolts in tension with shear"),
        standards,
        _loaded(Strength.tension),
        _STRONGER,
    )


BOLT_RULES = (
    BoltRule(
        "bolt.spacing",
        Text("Spacing of bolts"),
        ANY,
        detailing.spacing,
        Text("Set the bolts out within the limits."),
    ),
    BoltRule(
        "bolt.edge_distance",
        Text("Edge distance of bolts"),
        ANY,
        detailing.edge_distance,
        Text("Move the bolts or trim the plies to within the limits."),
    ),
    *_by_method("asd", ASD),
    *_by_method("lrfd", LRFD),
    BoltRule(_COUNT, Text("Number of bolts"), ANY, _loaded(Strength.count), _STRONGER),
    BoltRule(
        "bolt.eccentric_group",
        Text("Bolt group under a moment"),
        ANY,
        _loaded(Strength.eccentric),
        Text("Spread the bolts further apart, or use more."),
    ),
    BoltRule(
        "steel.lrfd.block_shear",
        Text("Block shear"),
        LRFD,
        _loaded(block_shear),
        _THICKER,
        "SNI 1729:2015 J4.3",
    ),
)


def as_rule(rule: BoltRule) -> Rule:
    def run(context: Context) -> Iterator[Check]:
        standard = standard_of(context.project)
        if standard not in rule.standards:
            return
        for cluster in _in_turn(context):
            try:
                if outcome := rule.apply(cluster, context):
                    yield _as_check(rule, outcome, cluster, context)
            except CannotCheck as why:
                yield not_checked(cluster.global_id, rule.id, why)
            except RULE_FAULTS as fault:
                yield rule_fault(cluster.global_id, rule.id, fault)
        if rule.id == _COUNT and not context.turn:
            yield from bare_ends(rule.id, context)

    reference = "; ".join(dict.fromkeys(map(rule.reference, rule.standards)))
    return Rule(RuleInfo(rule.id, rule.title, reference, False, subject="detailing"), run, by_member=True)


def _in_turn(context: Context) -> list[Cluster]:
    """Each goes with the first member that it holds, while its forces are at hand, or else comes last."""
    if _in_turn not in context.cache:
        joints = joints_of(context)
        joining = [cluster for cluster in joints.clusters if _joins(cluster, context)]
        context.cache[_in_turn] = Lookup((one, joints.holders.get(one, [None])[:1]) for one in joining)
    clusters: Lookup[Cluster] = context.cache[_in_turn]
    return clusters([*context.structure.members, None] if context.turn is None else context.turn or [None])


def _joins(cluster: Cluster, context: Context) -> bool:
    """Empty holes, and the bolts of railings and equipment, are no joint of the structure."""
    items = [items_of(context).get(layer.global_id) for layer in cluster.layers]
    bears = any(item and (isinstance(item, Member) or item.role is Role.PLATE) for item in items)
    return len(items) > 1 and bears


def _as_check(rule: BoltRule, outcome: Outcome, cluster: Cluster, context: Context) -> Check:
    remedy = rule.remedy
    if outcome.case and any(load.is_rigid for load in _strength(cluster, context).loads):
        remedy = Text(
            "{remedy} The frame holds this member's end against turning, so the bolts also carry its moment. "
            'If the joint is meant as a pin, set release = "pinned" for the member under [[elements]].',
            remedy=remedy,
        )
    return outcome.judged(
        cluster.global_id, rule.id, reference=rule.reference(cluster.bolt.standard), remedy=remedy
    )
