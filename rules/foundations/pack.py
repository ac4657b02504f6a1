"""Soil logs, piles, abutments and footings."""

from ifccheck.checking.rule import RulePack

from .boreholes import Borehole
from .earth_loads import amend
from .settings import AbutmentEntry, FootingEntry, PileEntry, Settings

PACK = RulePack(
    amend=amend,
    tables={
        "foundations": Settings,
        "boreholes": list[Borehole],
        "piles": list[PileEntry],
        "abutments": list[AbutmentEntry],
        "footings": list[FootingEntry],
    },
)
