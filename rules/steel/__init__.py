"""Steel members by RSNI T-03-2005, SNI 1729:2015 or PPBBI 1984."""

from ifccheck.checking.rule import RulePack

from .catalogue import MEMBER_RULES, PROVISIONS
from .members import as_rule
from .omissions import omissions
from .settings import SteelSettings

PACK = RulePack(
    rules=tuple(map(as_rule, MEMBER_RULES)),
    provisions=PROVISIONS,
    tables={"steel": SteelSettings},
    omissions=omissions,
)
