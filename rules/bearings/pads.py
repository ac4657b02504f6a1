"""The checks on a bearing: a laminated pad by its dimensions, and any other by its rated loads."""

import numpy as np
import shapely

from ifccheck.checking.rule import CannotCheck
from ifccheck.geometry.box import long_side
from ifccheck.model.arrays import Floats
from ifccheck.model.notes import Need
from ifccheck.model.quantities import format_number, format_quantity
from ifccheck.model.results import Step
from ifccheck.text import Text

from ..steel.formulas.worked import Worked, worked
from ..steel.outcome import Outcome, compared
from . import anchors, formulas
from .seats import Seat

NEED_RATING = Need(
    "bearing-rating",
    Text("rated loads of the bearings"),
    "bearings",
    'data = [{ name = "*", rated_load = "1500 kN", restraint = "300 kN" }]',
)


def compression(seat: Seat) -> Outcome:
    data, vertical = seat.data, seat.reaction.forces[:, 2]
    if data.rated_load:
        limit = worked(Step("Vmax", data.rated_load, "N", note=Text("project file")))
    elif seat.is_elastomeric:
        stress = data.rated_stress or formulas.RATED_STRESS
        area = Step("A", seat.plan.area, "m2")
        limit = worked(area, Step("σr", stress, "Pa"), Step("Vmax", stress * area.value, "N", "σr A"))
        if data.rated_stress is None:
            limit = limit.assuming(Text("The pad is laminated, and rated at 6.9 MPa."))
    else:
        raise CannotCheck(Text("It is not an elastomeric pad, and its rated load is not known."), NEED_RATING)
    worst = int(vertical.argmax())
    force = max(float(vertical[worst]), 0.0)
    message = compared(Text("The vertical reaction"), force, limit.value, "N")
    return _outcome(seat, worst, Outcome(force, limit.value, "N", message, limit.then(Step("V", force, "N"))))


def shape(seat: Seat) -> Outcome | None:
    if not seat.is_elastomeric:
        return None
    layer, rubber = seat.rubber
    corners = shapely.get_coordinates(seat.plan)
    long = long_side(corners)
    side = float(np.ptp(corners @ [-long[1], long[0]]))
    factor = formulas.shape_factor(seat.plan.area, seat.plan.length, layer)
    (least, most), stable = formulas.SHAPE_FACTORS, formulas.SIDE_TO_RUBBER * rubber
    working = worked(
        Step("A", seat.plan.area, "m2"),
        Step("u", seat.plan.length, "m", note=Text("perimeter")),
        Step("ti", layer, "m"),
        Step("S", factor, "", "A / (u ti)"),
        Step("T", rubber, "m", note=Text("all the rubber")),
        Step("a", side, "m", note=Text("the shorter side")),
    )
    message = Text(
        "The shape factor is {factor}, and must lie between 4 and 12. The shorter side is {side}, and must "
        "be at least {stable}.",
        factor=format_number(factor),
        side=format_quantity(side, "m"),
        stable=format_quantity(stable, "m"),
    )
    options = (least, factor, ""), (factor, most, ""), (stable, side, "m")
    return Outcome(*max(options, key=lambda option: option[0] / option[1]), message, working)


def shear_strain(seat: Seat) -> Outcome | None:
    if not seat.is_elastomeric:
        return None
    rubber, modulus = seat.rubber[1], _modulus(seat)
    forces, movements, notes = seat.horizontal, seat.movements, list(modulus.assumptions)
    if forces.max() <= _restraint(seat):
        forces = 0 * forces
        notes.append(Text("The restraint takes all of the horizontal force."))
    strains = formulas.shear_strain(movements, forces, seat.plan.area, rubber, modulus.value)
    worst = int(strains.argmax())
    working = modulus.then(
        Step("A", seat.plan.area, "m2"),
        Step("T", rubber, "m", note=Text("all the rubber")),
        Step("Δ", float(movements[worst]), "m", note=Text("in the directions in which it is free")),
        Step("H", float(forces[worst]), "N"),
        Step("γ", float(strains[worst]), "", "Δ / T + H / (G A)"),
    ).assuming(*notes)
    message = compared(Text("The shear strain of the rubber"), working.value, formulas.SHEAR_STRAIN, "")
    return _outcome(seat, worst, Outcome(working.value, formulas.SHEAR_STRAIN, "", message, working))


def sliding(seat: Seat) -> Outcome:
    """Friction holds a pad. Where it cannot, or in any other bearing, a restraint must carry the force."""
    held, vertical, restraint = seat.horizontal, seat.reaction.forces[:, 2], _restraint(seat)
    if vertical.min() <= 0:
        worst = int(vertical.argmin())
        lift = -float(vertical[worst])
        message = Text("The bearing lifts off, with a pull of {force}.", force=format_quantity(lift, "N"))
        return _outcome(seat, worst, Outcome(lift, 0.0, "N", message, worked(Step("V", -lift, "N"))))
    if not seat.is_elastomeric:
        if not restraint:
            raise CannotCheck(Text("The horizontal force that it is designed for is not known."), NEED_RATING)
        return _by_restraint(seat, held, restraint)
    alone = _by_friction(seat, held + seat.shearing)
    if alone.ratio <= 1 or not 0 < held.max() <= restraint:
        return alone
    # No restraint acts in a direction in which the bearing is meant to move.
    options = _by_restraint(seat, held, restraint), _by_friction(seat, seat.shearing)
    return max(options, key=lambda found: found.ratio)


def _by_friction(seat: Seat, forces: Floats) -> Outcome:
    vertical = seat.reaction.forces[:, 2]
    worst = int((forces / vertical).argmax())
    working = worked(
        Step("H", float(forces[worst]), "N", note=Text("with the force that shearing the rubber takes")),
        Step("V", float(vertical[worst]), "N"),
        Step("H/V", float(forces[worst] / vertical[worst])),
    )
    message = compared(Text("The horizontal force over the vertical"), working.value, formulas.FRICTION, "")
    return _outcome(seat, worst, Outcome(working.value, formulas.FRICTION, "", message, working))


def _by_restraint(seat: Seat, forces: Floats, restraint: float) -> Outcome:
    worst = int(forces.argmax())
    force = float(forces[worst])
    message = compared(Text("The horizontal force on the restraint"), force, restraint, "N")
    working = worked(Step("Hmax", restraint, "N"), Step("H", force, "N"))
    return _outcome(seat, worst, Outcome(force, restraint, "N", message, working))


def _restraint(seat: Seat) -> float:
    return max(seat.data.restraint or 0.0, anchors.restraint(seat))


def _modulus(seat: Seat) -> Worked:
    found = worked(Step("G", seat.data.shear_modulus or formulas.SHEAR_MODULUS, "Pa"))
    return found if seat.data.shear_modulus else found.assuming(Text("The rubber has G = 0.69 MPa."))


def _outcome(seat: Seat, worst: int, found: Outcome) -> Outcome:
    return found._replace(
        case=seat.reaction.combinations[worst], working=found.working.assuming(*seat.assumptions)
    )
