"""The road under a bridge, its pavement and drains, and the alignment of a guideway."""

from collections.abc import Iterator

from ifccheck.checking.rule import Context, Rule, RulePack
from ifccheck.model.results import RuleInfo
from ifccheck.text import Text

from ..loads.settings import Traffic
from . import clearance, drains, guideway, pavement, widths
from .roads import each_surface, ground_roads
from .running_line import guideway_beams
from .settings import GuidewaySettings, RoadSettings

_GEOMETRY = "Standar Perencanaan Geometrik untuk Jalan Perkotaan (1988)"
_PAVEMENT = "SKBI-2.3.26.1987"
_DRAINAGE = "SNI 03-3424-1994"
_VEHICLE = Text("The vehicle's limits")


def _omissions(context: Context) -> Iterator[str]:
    yield from clearance.unchecked_headroom(context)
    if ground_roads(context):
        yield Text("The road: its alignment, sight distances, crossfall, and the width of its footways.")
    has_guideway = context.project.table("traffic", Traffic).kind == "monorail"
    if (has_guideway or "guideway" in context.project.tables) and not guideway_beams(context):
        yield Text("The radius and gradient of a track that is not modelled as guideway beams.")


PACK = RulePack(
    rules=(
        Rule(
            RuleInfo(
                clearance.RULE,
                Text("Vertical clearance over a road"),
                "Permen PU 19/2011",
                False,
                subject="layout",
            ),
            clearance.check_clearance,
        ),
        Rule(
            RuleInfo(widths.CLASS_RULE, Text("Road class"), _GEOMETRY, False, subject="layout"),
            each_surface(widths.CLASS_RULE, widths.check_class),
        ),
        Rule(
            RuleInfo(widths.WIDTH_RULE, Text("Widths of a road"), _GEOMETRY, False, subject="layout"),
            each_surface(widths.WIDTH_RULE, widths.check_width),
        ),
        Rule(
            RuleInfo(
                pavement.INDEX_RULE,
                Text("Strength of a flexible pavement"),
                _PAVEMENT,
                False,
                subject="layout",
            ),
            each_surface(pavement.INDEX_RULE, pavement.check_index),
        ),
        Rule(
            RuleInfo(
                pavement.LAYERS_RULE,
                Text("Least thickness of pavement layers"),
                _PAVEMENT,
                False,
                subject="layout",
            ),
            each_surface(pavement.LAYERS_RULE, pavement.check_layers),
        ),
        Rule(
            RuleInfo(drains.RULE, Text("Capacity of a side drain"), _DRAINAGE, False, subject="layout"),
            drains.check_drains,
        ),
        Rule(
            RuleInfo(guideway.RADIUS_RULE, Text("Guideway radius"), _VEHICLE, False, subject="layout"),
            guideway.check_radius,
        ),
        Rule(
            RuleInfo(guideway.GRADIENT_RULE, Text("Guideway gradient"), _VEHICLE, False, subject="layout"),
            guideway.check_gradient,
        ),
    ),
    provisions=(
        RuleInfo("road.traffic_growth", Text("Growth of traffic"), _GEOMETRY, False, "load"),
        RuleInfo("road.design_traffic", Text("Standard axles on a pavement"), _PAVEMENT, False, "load"),
        RuleInfo("road.drain.runoff", Text("Runoff by the rational method"), _DRAINAGE, False, "load"),
    ),
    tables={"road": RoadSettings, "guideway": GuidewaySettings},
    omissions=_omissions,
)
