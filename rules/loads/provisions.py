"""The loads and combinations that this pack applies, as `ifccheck rules` and the report list them."""

from ifccheck.model.results import RuleInfo
from ifccheck.text import Text

_SNI, _PM, _MONORAIL = "SNI 1725:2016", "PM 60/2012", Text("Monorail design criteria")
_QUAKE = "SNI 2833:2016"

_LOADS = (
    ("load.self_weight", Text("Self weight (MS)"), f"{_SNI} 7.2", True),
    ("load.superimposed", Text("Superimposed dead load (MA)"), f"{_SNI} 7.3", True),
    ("load.road.design_lanes", Text("Design lanes"), f"{_SNI} 8.2", False),
    ("load.road.lane_d", Text("Lane load D (TD)"), f"{_SNI} 8.3", True),
    ("load.road.truck_t", Text("Truck T (TT)"), f"{_SNI} 8.4", True),
    ("load.road.dynamic", Text("Dynamic allowance"), f"{_SNI} 8.6", False),
    ("load.road.braking", Text("Braking (TB)"), f"{_SNI} 8.7", False),
    ("load.road.centrifugal", Text("Centrifugal force (TR)"), f"{_SNI} 8.8", False),
    ("load.road.pedestrian", Text("Pedestrians (TP)"), f"{_SNI} 8.9", True),
    ("load.vehicle", Text("The project's own vehicles"), Text("Project file"), True),
    ("load.given", Text("The project's own point, line and area loads"), Text("Project file"), True),
    ("load.forces_table", Text("Member forces from another analysis"), Text("Project file"), True),
    ("load.wind.sni1725", Text("Wind (EWs, EWL)"), f"{_SNI} 9.6", False),
    ("load.wind.rsni_t02", Text("Wind, by the older road code"), "RSNI T-02-2005", False),
    ("load.temperature", Text("Uniform temperature (EUn)"), f"{_SNI} 9.3", True),
    ("load.bearing_friction", Text("Bearing friction (BF)"), _SNI, True),
    ("load.collision", Text("Collision with a pier (TC)"), f"{_SNI} 8.10", False),
    ("load.rail.axles", Text("Railway train"), _PM, False),
    ("load.rail.impact", Text("Railway impact"), _PM, False),
    ("load.rail.nosing", Text("Railway nosing"), _PM, False),
    ("load.rail.traction", Text("Railway traction"), _PM, False),
    ("load.rail.braking", Text("Railway braking"), _PM, False),
    ("load.rail.centrifugal", Text("Railway centrifugal force"), _PM, False),
    ("load.rail.wind", Text("Railway wind"), _PM, False),
    ("load.monorail.axles", Text("Monorail train"), _MONORAIL, False),
    ("load.monorail.impact", Text("Monorail impact"), _MONORAIL, True),
    ("load.monorail.lateral", Text("Monorail lateral force"), _MONORAIL, True),
    ("load.monorail.braking", Text("Monorail braking"), _MONORAIL, False),
    ("load.monorail.centrifugal", Text("Monorail centrifugal force"), _MONORAIL, False),
    ("load.monorail.wind", Text("Monorail operating wind"), _MONORAIL, True),
    ("load.monorail.switch", Text("Monorail switch carriages"), _MONORAIL, True),
    ("seismic.site_class", Text("Seismic site class"), f"{_QUAKE} 5.3.1", False),
    ("seismic.amplification", Text("Site amplification"), f"{_QUAKE} 5.3.2", True),
    ("seismic.spectrum", Text("Design response spectrum"), f"{_QUAKE} 5.4.1", False),
    ("seismic.zone", Text("Seismic zone"), f"{_QUAKE} 5.6", True),
    ("seismic.force", Text("Earthquake forces and R"), _QUAKE, False),
    ("seismic.directions", Text("Earthquake in two directions"), _QUAKE, True),
)
_COMBINATIONS = (
    ("combo.sni1725", Text("Road combinations"), f"{_SNI} 6.1", True),
    ("combo.rsni_t02.service", Text("Older road combinations, at working level"), "RSNI T-02-2005", True),
    ("combo.rsni_t02.ultimate", Text("Older road combinations, factored"), "RSNI T-02-2005", False),
    ("combo.rail", Text("Railway combinations"), _PM, False),
    ("combo.monorail", Text("Monorail combinations"), _MONORAIL, True),
)

_ANALYSES = (
    ("analysis.truss", Text("Analysis of trusses"), Text("Linear elastic stiffness method"), True),
    (
        "analysis.continuous_beam",
        Text("Analysis of continuous beams"),
        Text("Linear elastic stiffness method"),
        True,
    ),
)

PROVISIONS = (
    *(RuleInfo(*analysis, kind="model") for analysis in _ANALYSES),
    *(RuleInfo(*load, kind="load") for load in _LOADS),
    *(RuleInfo(*combination, kind="combination") for combination in _COMBINATIONS),
)
