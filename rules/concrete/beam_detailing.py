"""Spacing of bars and hoops, and sagging strength at joints (SNI 03-2847-2002 9.6, 13.5.4, 23.3, 23.10.4)."""

import numpy as np

from ifccheck.checking.rule import Context
from ifccheck.model.arrays import Floats
from ifccheck.model.results import Check
from ifccheck.model.structure import Member
from ifccheck.text import Text

from .beam_shear import beam_shears, column_faces, frame_spans, hinge_zones, shear_notes
from .criteria import Criterion, Line, worst
from .interaction import uniaxial
from .materials import Values, shear_root
from .reinforcement import reinforced
from .scope import is_column
from .section import HOGGING, SAGGING, ReinforcedSection, Y, Z
from .settings import settings
from .shear import frame_note


def tightest_gap(
    section: ReinforcedSection, aggregate: float, column: bool, laps: bool
) -> tuple[float, float]:
    """The clear gap that is due, and the one there is. With `laps`, touching bars count as one."""
    first, second = np.triu_indices(len(section.areas), 1)
    apart = np.abs(section.centres[first] - section.centres[second])
    larger = np.maximum(section.diameters[first], section.diameters[second])
    clear = np.linalg.norm(apart, axis=1) - (section.diameters[first] + section.diameters[second]) / 2
    due = np.maximum(
        np.maximum(0.040, 1.5 * larger) if column else np.maximum(0.025, larger), 4 / 3 * aggregate
    )
    in_layer = column | (apart[:, Y] >= apart[:, Z])
    due = np.where(in_layer, due, 0.025)
    # Layers given in notation are stacked at the least gap, which says nothing about the design.
    counted = clear > 0.005 if laps else in_layer | (clear < due - 1e-6)
    if not counted.any():
        return 0.0, 1.0
    tightest = np.where(counted, clear / due, np.inf).argmin()
    return round(float(due[tightest]), 6), round(float(clear[tightest]), 6)


def hinge_spacing(depth: Values, bar: Values, hoop: Values) -> Floats:
    return np.asarray(np.minimum(np.minimum(depth / 4, 8 * bar), np.minimum(24 * hoop, 0.3)))


def check_bar_spacing(member: Member, context: Context) -> Check | None:
    bars, aggregate = reinforced(member, context), settings(context).aggregate
    due, clear = np.zeros((2, bars.stations.count))
    for section, at in bars.groups():
        due[at], clear[at] = tightest_gap(section, aggregate, is_column(member), laps=bars.is_modelled)
    formula = "max(40 mm, 1.5 db, 4/3 dagg)" if is_column(member) else "max(25 mm, db, 4/3 dagg)"
    lines = [Line("dagg", aggregate, "m"), Line("gap,min", due, "m", formula), Line("gap", clear, "m")]
    message, remedy = Text("Clear gap between main bars."), Text("Use fewer, larger bars, or a second layer.")
    criterion = Criterion(bars.stations, due, clear, "m", message, remedy, lines, due > 0)
    note = Text("The largest aggregate is {size:g} mm.", size=aggregate * 1e3)
    return worst("concrete.beam.bar_spacing", [criterion], (*bars.assumptions, note))


def check_hoop_spacing(member: Member, context: Context) -> Check | None:
    shear = beam_shears(member, context)[Z]
    bars, legs = shear.bars, shear.legs
    thinnest = bars.each(_thinnest_main_bar)
    is_heavy = shear.steel_needed > shear_root(bars.fc) * shear.width * shear.depth / 3
    general = np.minimum(shear.depth / 2, 0.6) / np.where(is_heavy, 2, 1)
    at_hinge = hinge_spacing(shear.depth, thinnest, legs.diameter)
    lines = [Line("d", shear.depth, "m"), Line("db", thinnest, "m"), Line("dh", legs.diameter, "m")]
    limits = [
        (general, "min(d/2, 600 mm); half if Vs > √f'c bw d/3", Text("Spacing of the stirrups."), True),
        (at_hinge, "min(d/4, 8 db, 24 dh, 300 mm)", Text("Spacing of the hoops next to a column."), False),
    ]
    criteria = [
        Criterion(
            bars.stations,
            legs.spacing,
            limit.round(6),
            "m",
            message,
            Text("Close up the stirrups there."),
            [*lines, Line("s,max", limit, "m", formula)],
            True if everywhere else hinge_zones(member, context),
        )
        for limit, formula, message, everywhere in limits
    ]
    return worst("concrete.beam.hoop_spacing", criteria, shear_notes(member, context))


def _thinnest_main_bar(section: ReinforcedSection) -> float:
    main = section.tension_bars(SAGGING) | section.tension_bars(HOGGING)
    return float(section.diameters[main].min(initial=0.06))


def check_positive_moment(member: Member, context: Context) -> Check | None:
    if len(column_faces(member, context)) < 2:
        return None
    bars, options = reinforced(member, context), settings(context)
    at_face, in_span = (1 / 2, 1 / 4) if options.frame == "special" else (1 / 3, 1 / 5)
    sagging = bars.each(lambda section: uniaxial(section, SAGGING, 0.0)[0][0])
    hogging = bars.each(lambda section: uniaxial(section, HOGGING, 0.0)[0][0])
    faces, greatest = np.zeros(bars.stations.count, dtype=bool), np.zeros(bars.stations.count)
    for span in frame_spans(member, context):
        faces[list(span.faces)] = True
        greatest[span.inside] = np.maximum(sagging, hogging)[list(span.faces)].max()
    lines = [Line("Mn,sag", sagging, "N*m"), Line("Mn,hog", hogging, "N*m"), Line("Mn,face", greatest, "N*m")]
    joint = Text("Sagging strength at a column's face, against its share of the hogging strength.")
    along = Text("Strength along the span, against its share of that at the columns' faces.")
    remedy = Text("Run more bars through on the weaker face.")
    weaker = np.minimum(sagging, hogging)
    criteria = [
        Criterion(bars.stations, at_face * hogging, sagging, "N*m", joint, remedy, lines, faces),
        Criterion(bars.stations, in_span * greatest, weaker, "N*m", along, remedy, lines, greatest > 0),
    ]
    return worst("concrete.beam.positive_moment", criteria, (*bars.assumptions, frame_note(options)))
