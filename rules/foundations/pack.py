"""Soil logs, piles, abutments and footings."""

from ifccheck.checking.rule import RulePack

from .boreholes import Borehole

PACK = RulePack(tables={"boreholes": list[Borehole]})
