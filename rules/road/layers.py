"""A pavement's layers: what each is made of, and how thick they lie under the surface."""

import re
from dataclasses import dataclass

import numpy as np

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.geometry.probe import plan_grid, plumb
from ifccheck.mapping.words import Vocabulary, spaced
from ifccheck.model.arrays import Point
from ifccheck.model.materials import MaterialKind
from ifccheck.model.roles import Role
from ifccheck.text import Text

from . import needs
from .formulas.pavement import BITUMINOUS, coefficient
from .roads import Road, bodies
from .settings import LayerEntry, settings
from .surface import Body, near

_GAP = 0.03  # a layer that starts further than this beneath the last one is no part of the pavement
_MIXES = {
    "laston": ("laston", "asphalt concrete", "asphaltic concrete", "beton aspal", "aspal beton", "ac wc",
               "ac bc", "ac base", "atb"),
    "lasbutag": ("lasbutag",),
    "hra": ("hra", "hot rolled asphalt"),
    "asphalt_macadam": ("asphalt macadam", "aspal makadam", "aspal macadam"),
    "lapen": ("lapen", "penetration macadam", "penetrasi makadam"),
    "soil_cement": ("soil cement", "tanah semen", "semen tanah"),
    "crushed_stone": ("crushed stone", "crushed rock", "batu pecah", "agregat", "aggregate"),
    "sandy_gravel": ("sandy gravel", "sirtu", "pitrun"),
}  # fmt: skip
_COURSES = {
    "surface": ("wearing course", "binder course", "surface course", "lapis permukaan", "lapis aus"),
    "base": ("base", "atb", "lpa", "pondasi atas", "fondasi atas", "laston atas"),
    "subbase": ("subbase", "sub base", "lpb", "pondasi bawah", "fondasi bawah", "laston bawah"),
}
_MIX_WORDS, _COURSE_WORDS = (
    Vocabulary((word, meaning) for meaning, words in table.items() for word in words)
    for table in (_MIXES, _COURSES)
)
_STONE_CLASS = re.compile(r"\b(?:kelas|class|klas) ([abc])\b")


@dataclass(frozen=True)
class Layer:
    name: str
    mix: str | None
    course: str
    coefficient: float | None
    thickness: float


Core = tuple[Layer, ...]  # from the top down


def cores(road: Road, surface: Body, context: Context) -> dict[Core, Point]:
    """Each different build-up that plumb lines find, with a place where it lies."""
    region = surface.plan.intersection(road.carriageway)
    points = plan_grid(region, 0.5, 120)[0] if region.area > 0.01 else np.empty((0, 2))
    if not len(points):
        return {}
    entries = settings(context).layers
    candidates = [body for body in near(bodies(context.structure.others), region) if _is_layer(body, entries)]
    candidates = [surface, *(body for body in candidates if body.global_id != surface.global_id)]
    runs = [plumb(body.solid, points) for body in candidates]
    stacks: list[list[tuple[float, float, int]]] = [[] for _ in points]
    for index, run in enumerate(runs):
        for line, top, bottom in zip(run.lines, run.tops, run.bottoms, strict=True):
            stacks[line].append((float(top), float(bottom), index))
    found: dict[tuple[tuple[int, float], ...], Point] = {}
    for (x, y), level, stack in zip(points, runs[0].highest, stacks, strict=True):
        if np.isfinite(level):
            found.setdefault(_thicknesses(float(level), stack), (float(x), float(y), float(level)))
    return {
        tuple(_layer(candidates[index], thickness, entries) for index, thickness in build_up): point
        for build_up, point in found.items()
    }


def _thicknesses(level: float, stack: list[tuple[float, float, int]]) -> tuple[tuple[int, float], ...]:
    """Where layers overlap, the shared depth counts once, for the lower and weaker one."""
    below = sorted((run for run in stack if run[1] < level - 1e-4 and run[0] < level + _GAP), reverse=True)
    layers = []
    for place, (top, bottom, index) in enumerate(below):
        if top < level - _GAP:
            break
        next_top = below[place + 1][0] if place + 1 < len(below) else bottom
        layers.append((index, round(top - max(bottom, next_top), 4)))
        level = bottom
    return tuple(layer for layer in layers if layer[1] > 0)


def _is_layer(body: Body, entries: tuple[LayerEntry, ...]) -> bool:
    if body.role is Role.SURFACING or any(entry.matches(body.element, body.role) for entry in entries):
        return True
    return body.role is Role.FILL and _meaning(_MIX_WORDS, body) is not None


def _names(body: Body) -> tuple[str, ...]:
    return body.element.material.name, body.element.name, body.element.object_type


def _meaning(words: Vocabulary[str], body: Body) -> str | None:
    return next((hit.meaning for name in _names(body) for hit in words.find(name)), None)


def _layer(body: Body, thickness: float, entries: tuple[LayerEntry, ...]) -> Layer:
    given = {
        key: value
        for entry in entries
        if entry.matches(body.element, body.role)
        for key, value in entry
        if value is not None
    }
    mix = given.get("mix") or _meaning(_MIX_WORDS, body)
    kind = body.element.material.kind
    if mix is None and kind is MaterialKind.CONCRETE and "coefficient" not in given:
        raise CannotCheck(Text("It is a concrete pavement, and these rules cover flexible ones only."))
    usual = "surface" if mix in BITUMINOUS or (not mix and kind is MaterialKind.ASPHALT) else "base"
    course = given.get("course") or _meaning(_COURSE_WORDS, body)
    course = course or ("subbase" if mix == "sandy_gravel" else usual)
    named_class = _STONE_CLASS.search(spaced(" ".join(_names(body))))
    stone_class = given.get("stone_class") or (named_class[1].upper() if named_class else None)
    a = given.get("coefficient") or coefficient(mix or "", course, given.get("stability"), stone_class)
    return Layer(body.name, mix, course, a, thickness)


def require_base(core: Core) -> None:
    """One solid may stand for the whole pavement, or for its top layer alone."""
    if not {"surface", "base"} <= {layer.course for layer in core}:
        reason = Text("The model does not show a surface course and a base course under all of it.")
        raise CannotCheck(reason, needs.LAYERS)
