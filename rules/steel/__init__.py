"""Steel members, bolted joints, deck plates and rails by RSNI T-03-2005, SNI 1729:2015 or PPBBI 1984."""

from ifccheck.checking.rule import RulePack

from . import deck_plate, railing
from .catalogue import MEMBER_RULES, PROVISIONS
from .joints import rules as bolts
from .members import as_rule
from .omissions import omissions
from .settings import SteelSettings

PACK = RulePack(
    rules=(*map(as_rule, MEMBER_RULES), *map(bolts.as_rule, bolts.BOLT_RULES), deck_plate.RULE, railing.RULE),
    provisions=PROVISIONS,
    tables={"steel": SteelSettings},
    omissions=omissions,
)
