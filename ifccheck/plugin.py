"""What a rule pack from another package may import. These names keep working in later releases."""

from .checking.rule import CannotCheck, Context, Rule, RulePack, judge, member_rule
from .model.effects import MY, MZ, VY, VZ, Level, N, T
from .model.materials import MaterialKind
from .model.notes import Need
from .model.results import Check, RuleInfo, Step
from .model.roles import Role
from .model.structure import Member
from .project.quantities import Force, Length, Stress, Table

__all__ = [
    "MY",
    "MZ",
    "VY",
    "VZ",
    "CannotCheck",
    "Check",
    "Context",
    "Force",
    "Length",
    "Level",
    "MaterialKind",
    "Member",
    "N",
    "Need",
    "Role",
    "Rule",
    "RuleInfo",
    "RulePack",
    "Step",
    "Stress",
    "T",
    "Table",
    "judge",
    "member_rule",
]
