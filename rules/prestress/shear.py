"""Shear in a prestressed beam, and across the joint with its slab (SNI 03-2847-2002 13.4, 13.5, 19.5)."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cache

import numpy as np
import shapely

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.model.arrays import Bools, Floats
from ifccheck.model.effects import MY, VY, VZ, N
from ifccheck.model.results import Check
from ifccheck.model.structure import Member
from ifccheck.text import Text

from ..concrete.criteria import Criterion, Line
from ..concrete.links import Legs, links_of
from ..concrete.reinforcement import reinforced
from ..concrete.section import Y, Z, web_width
from ..concrete.settings import settings
from ..concrete.shear import concrete_shear, least_links, link_shear
from .formulas import strength as formulas
from .girders import Girder
from .lines import STEP, Grid
from .loaded import Loaded, loaded

_LIGHTWEIGHT = 21e3


@dataclass(frozen=True, eq=False)
class _Web:
    """Arrays are by station, or by set and station."""

    width: Floats
    height: Floats
    depth: Floats
    demand: Floats
    concrete: Floats
    where: Bools
    lines: list[Line]


def _widths(grid: Grid, levels: Floats) -> Floats:
    ends = np.stack(
        [np.column_stack([side, levels]) for side in (grid.bounds[0] - 1, grid.bounds[2] + 1)], axis=1
    )
    outlines = np.array([segment.section.outline for segment in grid.segments])[grid.order]
    return np.asarray(shapely.length(shapely.intersection(outlines, shapely.linestrings(ends))))


def net_width(girder: Girder) -> Floats:
    """The least width of the web, or of the concrete that is left beside a row of ducts."""
    grid, least = girder.grid, cache(lambda outline: web_width(outline, Z))
    width = grid.each([least(segment.section.outline) for segment in grid.segments])
    ducted = [tendon for tendon in girder.tendons if tendon.cable.duct]
    for tendon in ducted:
        row = sum(
            other.cable.duct
            * (other.cable.given.abreast or 1)
            * other.course.present
            * (np.abs(other.course.z - tendon.course.z) < (other.cable.duct + tendon.cable.duct) / 2)
            for other in ducted
        )
        width = np.where(
            tendon.course.present, np.minimum(width, _widths(grid, tendon.course.z) - row), width
        )
    return np.asarray(width.clip(1e-3))


def _depths(beam: Loaded) -> tuple[Floats, Floats]:
    """h by station, and d by set and station."""
    girder, fibres = beam.girder, beam.girder.grid.fibres
    crown = girder.topping.crown if girder.topping else 0.0
    areas = np.array([tendon.area for tendon in girder.tendons])
    level = (areas * [tendon.course.z for tendon in girder.tendons]).sum(axis=0) / areas.sum(axis=0).clip(
        1e-12
    )
    below = np.where(beam.factored.forces[..., MY] >= 0, fibres.top + crown - level, fibres.bottom + level)
    height = girder.grid.depth + crown
    return height, np.maximum(below, 0.8 * height)


def _web(beam: Loaded) -> _Web:
    girder, forces, dead = beam.girder, beam.factored.forces, beam.permanent
    fc, bare, (composite, lift) = girder.fc, girder.grid.fibres, girder.composite
    width, (height, depth) = net_width(girder), _depths(beam)
    prestress, sign = girder.primary("effective"), np.where(forces[..., VZ] < 0, -1.0, 1.0)
    demand, dead_shear = np.abs(forces[..., VZ]), sign * dead[:, VZ]
    added, moment = demand - dead_shear, forces[..., MY] - dead[:, MY]

    top, bottom = beam.faces(dead) + beam.bare_faces(prestress)
    pulled = (forces[..., N] - dead[:, N]).clip(0) / bare.area
    modulus = np.where(moment >= 0, formulas.moduli(composite)[1], formulas.moduli(bare)[0])
    cracking = formulas.shear_cracking_moment(fc, modulus, np.where(moment >= 0, bottom, top) - pulled)
    flexural = formulas.flexure_shear(
        fc, width * depth, dead_shear, added, cracking / np.abs(moment).clip(1.0)
    )

    standing = prestress + beam.on_bare
    central = bare.stress(-standing[:, N], standing[:, MY], np.minimum(lift, bare.top)) - pulled
    relief = -sign * prestress[:, VZ]
    diagonal = formulas.web_shear(fc, width * depth, central, relief)

    line = girder.line
    gaps = np.abs(line.positions[line.part(girder.grid), None] - line.supports).min(axis=1, initial=np.inf)
    is_clear = gaps >= np.minimum(height / 2 - STEP, gaps.max())
    lines = [
        Line("f'c", fc, "Pa"),
        Line("bw", width, "m", note=Text("less the ducts")),
        Line("d", depth, "m", "max(dp, 0.8 h)"),
        Line("Vu", demand, "N"),
        Line("Vd", dead_shear, "N", note=Text("unfactored dead load")),
        Line("Vi", added, "N", "Vu − Vd"),
        Line("Mmax", np.abs(moment), "N*m", "|Mu − Md|"),
        Line("Mcre", cracking, "N*m", "W (0.5 √f'c + fpe − fd)"),
        Line("Vci", flexural, "N", "max(√f'c bw d/20 + Vd + Vi Mcre/Mmax, √f'c bw d/7)"),
        Line("fpc", central, "Pa", note=Text("at the centroid")),
        Line("Vp", relief, "N"),
        Line("Vcw", diagonal, "N", "0.3 (√f'c + fpc) bw d + Vp"),
    ]
    # A set in which the loads take from the dead load's shear is never the worst.
    where = is_clear & ((added > 0) | (demand == demand.max(axis=0)))
    return _Web(width, height, depth, demand, np.minimum(flexural, diagonal), where, lines)


def _along_depth(beam: Loaded, web: _Web, legs: Legs, phi: float) -> Iterator[Criterion]:
    fc, stations = beam.girder.fc, beam.factored
    steel = link_shear(fc, web.width, web.depth, legs.per_length, legs.fy)
    lines = [
        *web.lines,
        Line("Av", legs.area, "m2"),
        Line("s", legs.spacing, "m"),
        Line("fyv", legs.fy, "Pa"),
    ]
    lines += [Line("Vs", steel, "N", "min(Av fyv d / s, 2/3 √f'c bw d)"), Line("φ", phi)]
    strength, least = phi * (web.concrete + steel), least_links(fc, web.width, legs.fy)
    widest = formulas.widest_links(fc, web.height, web.width * web.depth, web.demand / phi - web.concrete)
    is_due = web.where & (web.demand > phi * web.concrete / 2)
    remedy = Text("Close up the stirrups, or widen the web.")

    def limit(demand: Floats | float, line: Line, message: str, where: Bools) -> Criterion:
        return Criterion(stations, demand, line.values, line.unit, message, remedy, [*lines, line], where)

    along = Text("Shear along its depth.")
    yield limit(web.demand, Line("φVn", strength, "N", "φ (min(Vci, Vcw) + Vs)"), along, web.where)
    few = Text("The least links, which are due where the shear exceeds half of φVc.")
    yield limit(least, Line("Av/s", legs.per_length, "m2/m"), few, is_due)
    spacing = Line("s,max", widest, "m", "min(0.75 h, 600 mm); half if Vs > √f'c bw d/3")
    yield limit(legs.spacing, spacing, Text("Spacing of the stirrups."), is_due)
    if beam.girder.topping:
        grid = beam.girder.grid
        contact = _widths(grid, grid.bounds[3] - 0.01).clip(1e-3)
        stress = formulas.interface_stress(legs.per_length * legs.fy / contact)
        steps = [Line("bv", contact, "m"), Line("d", web.depth, "m"), Line("φ", phi)]
        steps.append(Line("vnh", stress, "Pa", "min(1.8 + 0.6 ρv fy, 3.5); 0.6 if ρv fy < 1/3"))
        message = Text("Shear across the joint with the slab.")
        advice = Text("Carry more stirrups into the slab, or widen the top of the girder.")
        capacity = phi * stress * contact * web.depth
        yield Criterion(stations, web.demand, capacity, "N", message, advice, steps, web.where)


def _across(beam: Loaded, legs: Legs, phi: float) -> Criterion:
    """As reinforced concrete, with no help from the prestress."""
    grid, fc, least = beam.girder.grid, beam.girder.fc, cache(lambda outline: web_width(outline, Y))
    width = grid.each([least(segment.section.outline) for segment in grid.segments])
    depth = 0.8 * (grid.bounds[2] - grid.bounds[0])
    strength = phi * (
        concrete_shear(fc, width, depth) + link_shear(fc, width, depth, legs.per_length, legs.fy)
    )
    lines = [
        Line("bw", width, "m"),
        Line("d", depth, "m"),
        Line("φVn", strength, "N", "φ (√f'c bw d/6 + Vs)"),
    ]
    message, remedy = Text("Shear across its width."), Text("Close up the stirrups, or widen the web.")
    return Criterion(
        beam.factored, np.abs(beam.factored.forces[..., VY]), strength, "N", message, remedy, lines
    )


def check_shear(member: Member, context: Context) -> Check | None:
    beam, phi = loaded(member, context), settings(context).shear_phi
    if member.material.unit_weight < _LIGHTWEIGHT:
        raise CannotCheck(Text("Its concrete is lightweight, which the shear formulas do not cover."))
    links, at = links_of(member, context), beam.nearest(reinforced(member, context).stations)
    legs = [Legs(*(getattr(one, field.name)[at] for field in fields(one))) for one in links.legs]
    criteria = list(_along_depth(beam, _web(beam), legs[Z], phi))
    criteria += [] if beam.girder.topping else [_across(beam, legs[Y], phi)]
    notes = list(links.assumptions)
    if any(t.cable.duct and t.cable.count > 1 and not t.cable.given.abreast for t in beam.girder.tendons):
        notes.append(Text("Its ducts lie one above another in the web, since abreast is not given."))
    return beam.verdict("shear", criteria, *notes)
