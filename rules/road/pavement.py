"""The strength of a flexible pavement, and the least thickness of its layers."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ifccheck.checking.rule import CannotCheck, Context, judge
from ifccheck.model.arrays import Point
from ifccheck.model.results import Check, Status, Step
from ifccheck.text import Text

from . import needs
from .cross_section import cross_sections, direction
from .formulas import pavement as f
from .layers import Core, cores, require_base
from .roads import Road
from .settings import RoadSettings, settings
from .surface import Body, normals
from .volumes import Worked, design_axles, heavy_share
from .widths import function, lanes

INDEX_RULE, LAYERS_RULE = "road.pavement", "road.pavement.layers"


def check_index(road: Road, surface: Body, context: Context) -> Check | None:
    return _worst([_index(surface, *place) for place in _places(road, surface, context)])


def check_layers(road: Road, surface: Body, context: Context) -> Check | None:
    return _worst([check for place in _places(road, surface, context) for check in _layers(surface, *place)])


def _worst(checks: list[Check]) -> Check | None:
    return max(checks, key=lambda check: (check.status is Status.FAIL, check.ratio or 0.0), default=None)


def _places(road: Road, surface: Body, context: Context) -> list[tuple[Core, Point, Worked]]:
    """Each build-up under a piece of the surface, where it lies, and the index that it needs."""
    if (_places, surface) not in context.cache:
        found = cores(road, surface, context)
        for core in found:
            require_base(core)
        needed = {mix: _required(road, surface, mix, context) for mix in {core[0].mix for core in found}}
        context.cache[_places, surface] = [(core, at, needed[core[0].mix]) for core, at in found.items()]
    return list(context.cache[_places, surface])


def _required(road: Road, surface: Body, mix: str | None, context: Context) -> Worked:
    given = settings(context)
    # The fewest lanes side by side put the most traffic on one of them.
    carriageways = min(len(section.carriageways) for section in cross_sections(road, context))
    axles = design_axles(given.traffic, lanes(given) * carriageways, given.one_way)
    if given.cbr is None:
        raise CannotCheck(Text("The subgrade's CBR is not given."), needs.SITE)
    if round(given.cbr, 6) < f.LEAST_CBR:
        raise CannotCheck(Text("The method does not cover a subgrade with a CBR below 2 %."))
    fr = given.regional_factor or _regional_factor(road, surface, given)
    ip0, ipt = _serviceability(mix, axles.value, given)
    index = f.required_index(axles.value, given.cbr, fr, ip0, ipt)
    steps = (
        *axles.steps,
        Step("CBR", 100 * given.cbr, "%"),
        Step("DDT", f.soil_support(given.cbr), "", "4.3 log CBR + 1.7"),
        Step("FR", fr, note=Text("regional factor")),
        Step("IP0", ip0, note=Text("serviceability when new")),
        Step("IPt", ipt, note=Text("serviceability at the end")),
        Step("ITP", index, "cm", note=Text("required, from the AASHO equation")),
    )
    defaults = Text("FR, IP0 and IPt that are not given are taken at the safe end of their ranges.")
    all_given = given.regional_factor and given.ip0 and given.ipt
    return Worked(index, steps, (*axles.assumptions, *(() if all_given else (defaults,))))


def _regional_factor(road: Road, surface: Body, given: RoadSettings) -> float:
    if given.rainfall is None:
        raise CannotCheck(Text("The yearly rainfall is not given."), needs.SITE)
    facing = normals(surface.top)
    facing = facing[np.abs(facing[:, 2]) > 0.05 * np.abs(facing[:, 2]).max()]  # not chamfers and slivers
    gradient = float(np.abs(facing[:, :2] @ direction(road) / facing[:, 2]).max())
    return f.regional_factor(round(gradient, 4), given.rainfall, heavy_share(given.traffic))


def _serviceability(mix: str | None, ler: float, given: RoadSettings) -> tuple[float, float]:
    ip0 = given.ip0 or f.first_serviceability(mix or "", given.roughness)
    if ip0 is None:
        need = needs.SERVICEABILITY if mix else needs.LAYERS
        raise CannotCheck(Text("The serviceability of this kind of surface is not known."), need)
    ipt = given.ipt or f.last_serviceability(ler, function(given), given.toll)
    if ip0 - ipt < 0.5:
        reason = Text("IP0 = {ip0:g} leaves too little to lose before IPt = {ipt:g}.", ip0=ip0, ipt=ipt)
        raise CannotCheck(reason, needs.SERVICEABILITY)
    return ip0, ipt


def _index(surface: Body, core: Core, point: Point, required: Worked) -> Check:
    pairs, steps = [], list(required.steps)
    for number, layer in enumerate(core, 1):
        if layer.coefficient is None:
            reason = Text(
                "The coefficient of {name} is not known. Give its mix, with a Marshall stability or a stone "
                "class, or the coefficient itself.",
                name=layer.name,
            )
            raise CannotCheck(reason, needs.LAYERS)
        pairs.append((layer.coefficient, layer.thickness))
        steps += [
            Step(f"a{number}", layer.coefficient, note=layer.name),
            Step(f"D{number}", 100 * layer.thickness, "cm", note=Text("measured")),
        ]
    provided = f.provided_index(pairs)
    remedy = Text("Thicken the layers until the index is {index:.2f}.", index=required.value)
    if core[-1].course == "subbase":
        subbase = f.required_subbase(required.value, pairs[:-1], pairs[-1][0])
        remedy = Text(
            "Thicken the subbase to {depth:.0f} mm, or the layers above it.", depth=subbase * 1e3 + 0.5
        )
    return judge(
        surface.global_id,
        INDEX_RULE,
        required.value,
        provided,
        unit="cm",
        point=point,
        message=Text("The thickness index, where the pavement is weakest."),
        remedy=remedy,
        steps=(*steps, Step("ITPp", provided, "cm", "Σ a D", Text("provided"))),
        assumptions=required.assumptions,
    )


def _layers(surface: Body, core: Core, point: Point, required: Worked) -> Iterator[Check]:
    index = required.value
    if unknown := [layer.name for layer in core if layer.course == "surface" and layer.mix is None]:
        raise CannotCheck(Text("The mix of {name} is not known.", name=unknown[0]), needs.LAYERS)
    asphalt_base = all(layer.mix == "laston" for layer in core if layer.course == "base")
    courses = {
        "surface": (Text("The surface course."), f.least_surface(index)),
        "base": (Text("The base course."), f.least_base(index, asphalt_base)),
        "subbase": (Text("The subbase."), f.LEAST_SUBBASE),
    }
    for course, (message, least) in courses.items():
        layers = [layer for layer in core if layer.course == course]
        if not layers:
            continue
        thickness = round(sum(layer.thickness for layer in layers), 4)
        check = judge(
            surface.global_id,
            LAYERS_RULE,
            least,
            thickness,
            unit="m",
            point=point,
            message=message,
            remedy=Text("Thicken it to {depth:.0f} mm.", depth=1e3 * least),
            steps=(required.steps[-1], Step("Dmin", least, "m"), Step("D", thickness, "m")),
            assumptions=required.assumptions,
        )
        yield check
        if course == "surface" and any(layer.mix not in f.allowed_surfaces(index) for layer in layers):
            yield replace(
                check,
                status=Status.FAIL,
                demand=None,
                capacity=None,
                ratio=None,
                message=Text("The mix of the surface course is too weak for this thickness index."),
                remedy=Text("Surface the road with Laston."),
            )
