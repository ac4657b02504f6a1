"""Loads and their combinations, by SNI 1725, RSNI T-02, PM 60/2012 and monorail practice."""

from ifccheck.checking.rule import RulePack

from .force_table import Forces
from .gather import loading, omissions
from .given_tables import Load, Switch
from .provisions import PROVISIONS
from .settings import Traffic, Vehicle
from .site_tables import Collision, Friction, Heat, Seismic, Wind

PACK = RulePack(
    provisions=PROVISIONS,
    loading=loading,
    tables={
        "traffic": Traffic,
        "vehicles": list[Vehicle],
        "loads": list[Load],
        "switches": list[Switch],
        "seismic": Seismic,
        "wind": Wind,
        "temperature": Heat,
        "friction": Friction,
        "collision": Collision,
        "forces": Forces,
    },
    omissions=omissions,
)
