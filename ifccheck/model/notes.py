"""What a stage wants the engineer to know: assumptions, gaps and findings."""

from dataclasses import dataclass
from enum import StrEnum

from .arrays import Point


class Origin(StrEnum):
    PROPERTY = "IFC property"
    GEOMETRY = "geometry"
    MAPPING = "mapping"
    PROJECT = "project file"
    DEFAULT = "default"


@dataclass(frozen=True)
class Need:
    """Data that is missing. Equal needs become one BCF request and one block of ``ifccheck init``."""

    cause: str  # stable and untranslated, such as "concrete-grade"; topic Guids derive from it
    what: str  # "concrete grade"
    table: str  # the project-file table that takes it: "elements", "traffic", ...
    example: str  # the TOML lines to put in that table
    in_model: str = ""  # how the modeller can supply it instead


@dataclass(frozen=True)
class Finding:
    """Something wrong or doubtful in the model, with the elements it concerns."""

    kind: str  # "floating", "loose_end", "duplicate", "mechanism", "implausible_value", ...
    message: str
    global_ids: tuple[str, ...] = ()
    point: Point | None = None
    blocking: bool = False  # the named elements cannot pass while this stands
    need: Need | None = None
