"""Bearings and their anchors, under working loads."""

from ifccheck.checking.rule import RulePack

from .catalogue import RULES, omissions
from .settings import BearingSettings

PACK = RulePack(rules=RULES, tables={"bearings": BearingSettings}, omissions=omissions)
