"""The project file's ``[[boreholes]]``, their logs, and which one serves a foundation."""

import math
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Annotated

from pydantic import Field

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.arrays import Floats
from ifccheck.model.elements import Element
from ifccheck.model.roles import Role
from ifccheck.project.quantities import ONE_OR_MANY, Distance, Offset, Table
from ifccheck.project.schema import Project
from ifccheck.project.selectors import Selector
from ifccheck.text import Text

from .log_file import read_layers
from .soil import LOG_NEED, Log

FileName = Annotated[str, Field(min_length=1, pattern=r"^[^\x00]*$")]


class Borehole(Table):
    file: FileName
    ground_level: Offset  # z in the model, at the log's depth 0
    name: str | None = None
    sheet: str | None = None
    cone_file: FileName | None = None  # a sounding beside the boring, from the same level
    cone_sheet: str | None = None
    water_depth: Distance | None = None
    serves: Annotated[tuple[Selector, ...], ONE_OR_MANY] = ()
    position: tuple[Offset, Offset] | None = None  # x and y in the model


@lru_cache(maxsize=4)
def project_logs(project: Project) -> tuple[Log, ...]:
    """One for each ``[[boreholes]]`` entry, in order."""
    entries = project.table("boreholes", list[Borehole])
    general = [index for index, entry in enumerate(entries) if not entry.serves]
    unplaced = [index for index in general if entries[index].position is None]
    if len(general) > 1 and unplaced:
        raise project.error(
            ("boreholes", unplaced[0]),
            "there are several boreholes, so say which foundations this one is for. Add "
            'serves = { name = "P1*" }, or position = ["12 m", "0 m"].',
        )
    folder = project.path.parent if project.path else Path()
    return tuple(_read(entry, folder) for entry in entries)


def _read(entry: Borehole, folder: Path) -> Log:
    path = folder / entry.file.replace("\\", "/")
    layers = cone = read_layers(path, entry.sheet)
    if entry.cone_file or entry.cone_sheet:
        cone = read_layers(folder / (entry.cone_file or entry.file).replace("\\", "/"), entry.cone_sheet)
    sounding = tuple(layer for layer in cone if layer.qc is not None)
    return Log(
        entry.name or entry.sheet or path.stem, layers, entry.ground_level, entry.water_depth, sounding
    )


def log_for(project: Project, elements: Iterable[tuple[Element, Role]], point: Floats) -> Log:
    """The last borehole that serves one of a foundation's elements, or else the nearest of the rest."""
    pairs = list(zip(project.table("boreholes", list[Borehole]), project_logs(project), strict=True))
    for item in elements:
        for entry, log in reversed(pairs):
            if any(selector.matches(*item) for selector in entry.serves):
                return log
    general = [(entry.position or (0.0, 0.0), log) for entry, log in pairs if not entry.serves]
    if not general:
        raise CannotCheck(Text("No soil log is given for this foundation."), LOG_NEED)
    return min(general, key=lambda pair: math.dist(pair[0], point[:2]))[1]
