"""From a profile's name to the section it stands for."""

import re
from collections.abc import Callable, Sequence

from ..geometry import shapes
from ..model.sections import Section, Shape
from .schema import MappingData
from .words import LONGEST_NAME

_BUILDERS: dict[Shape, Callable[..., Section]] = {
    Shape.H: shapes.h_section,
    Shape.CHANNEL: shapes.channel_section,
    Shape.ANGLE: shapes.angle_section,
    Shape.TEE: shapes.tee_section,
    Shape.BOX: shapes.box_section,
    Shape.PIPE: shapes.pipe_section,
    Shape.RECTANGLE: shapes.rectangle_section,
    Shape.CIRCLE: shapes.circle_section,
}
_NUMBER = r"\d+(?:\.\d+)?"
_LARGEST = 100_000  # mm
_THICKEST_PLATE = 100  # mm; tells a plate's thickness from a section's side


def build(shape: Shape, millimetres: Sequence[float]) -> Section | None:
    """None where the dimensions are too few, too many, or do not fit together."""
    if not all(size <= _LARGEST for size in millimetres):
        return None
    try:
        return _BUILDERS[shape](*(size / 1000 for size in millimetres))
    except (KeyError, TypeError, ValueError):
        return None


class Profiles:
    def __init__(self, data: MappingData) -> None:
        self._stock = data.stock
        self._known: dict[str, Section | None] = {}  # a family's name comes again with each element's id
        self._table = {
            _canonical(name): (shape, sizes)
            for shape, rows in data.sections.items()
            for name, sizes in rows.items()
        }
        self._prefixes = {
            _canonical(prefix): shape for shape, prefixes in data.prefixes.items() for prefix in prefixes
        }

    def section(self, name: str) -> Section | None:
        """Revit's "Family:Type:id" is read a part at a time."""
        for part in name[:LONGEST_NAME].split(":"):
            if part not in self._known:
                self._known[part] = self._within(part.strip())
            if section := self._known[part]:
                return section
        return None

    def _within(self, part: str) -> Section | None:
        if part.isdigit() and part not in self._table:
            return None
        starts = [match.start() for match in re.finditer(r"(?<![^\s_])[^\s_]", part)]
        # Within a longer name, only several dimensions show that it is a section and not a mark.
        endings = [part, *(part[at:] for at in starts[1:] if len(re.findall(r"\d+", part[at:])) > 1)]
        return next(filter(None, (self._read(_canonical(ending)) for ending in endings)), None)

    def _read(self, name: str) -> Section | None:
        if name in self._table:
            return build(*self._table[name])
        match = re.fullmatch(rf"(\D+?)({_NUMBER}(?:[x.]{_NUMBER})*)(?:mm)?", name)
        if not match or match[1] not in self._prefixes:
            return None
        shape = self._prefixes[match[1]]
        candidates = (self._complete(shape, sizes) for sizes in _split(match[2], shape))
        return next(filter(None, (build(shape, sizes) for sizes in candidates if sizes)), None)

    def _complete(self, shape: Shape, sizes: list[float]) -> list[float] | None:
        if shape is Shape.H and len(sizes) in (2, 4):
            row = next((row for row in self._stock if row[: len(sizes)] == sizes), None)
            return row or sizes
        if shape in (Shape.ANGLE, Shape.BOX) and len(sizes) == 2:
            return [sizes[0], *sizes] if sizes[1] < sizes[0] / 3 else None
        if shape is Shape.RECTANGLE:
            return sorted(sizes, reverse=True) if min(sizes) <= _THICKEST_PLATE else None
        if shape is Shape.PIPE and len(sizes) == 2 and sizes[1] > sizes[0] / 4:
            return None
        # Without a unit, small numbers are inches or a mark such as D1.
        return sizes if sizes[0] >= (6 if shape is Shape.CIRCLE else 15) else None


def _canonical(name: str) -> str:
    text = re.sub(r"(?<=\d)\s*[x×*/]\s*(?=\d)", "x", name.casefold())
    text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    text = re.sub(r"(?<=\d)[\s_-]+(?=\d)", "x", text)
    text = re.sub(r"[\s_-]+|(?<!\d)\.", "", text)
    text = re.sub(r"^he(\d+)([abm])$", r"he\2\1", text)
    text = re.sub(r"^([\d.x]+)(ub|uc|[rsc]hs)$", r"\2\1", text)
    return re.sub(r"^uk([bc])", r"u\1", text)


def _split(numbers: str, shape: Shape) -> list[list[float]]:
    """Indonesian drawings part dimensions with full stops, which leaves "300.150.6.5.9" to be guessed."""
    if "x" in numbers or shape is Shape.CIRCLE:
        parts = numbers.split("x")
        return [[float(part) for part in parts]] if all(re.fullmatch(_NUMBER, p) for p in parts) else []
    parts = numbers.split(".")
    ways = [parts]
    if len(parts) == 5 and parts[3] == "5":
        ways = [[*parts[:2], f"{parts[2]}.5", parts[4]]]
    return [[float(part) for part in way] for way in ways]
