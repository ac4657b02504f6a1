"""The ``[prestress]`` table of the project file, and the model's properties that stand in for it."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import Field, ValidationError, model_validator

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.elements import Element
from ifccheck.model.notes import Need
from ifccheck.project.bars import Layers, SteelStrength
from ifccheck.project.quantities import (
    ANY_CASE,
    IN_SI,
    ONE_OR_MANY,
    Area,
    Distance,
    Duration,
    Force,
    Length,
    Percentage,
    Stress,
    Table,
    within,
)
from ifccheck.project.schema import Project
from ifccheck.project.selectors import Selector
from ifccheck.text import Text

from .formulas.losses import Jacked, Strand

Method = Literal["bonded", "unbonded", "pretensioned"]
Stage = Literal["span", "final"]
ConcreteStrength = Annotated[Stress, within(5, 150, "MPa", 1e6)]
StrandStrength = Annotated[Stress, within(700, 2500, "MPa", 1e6)]
Plate = Annotated[Length, within(30, 1500, "mm", 1e-3)]


class TendonData(Table):
    count: Annotated[int, Field(ge=1, le=500)] | None = None
    area: Annotated[Area, within(10, 30_000, "mm2", 1e-6)] | None = None
    force: Annotated[Force, within(5, 60_000, "kN", 1e3)] | None = None
    fpu: StrandStrength | None = None
    fpy: StrandStrength | None = None
    modulus: Annotated[Stress, within(150, 220, "GPa", 1e9)] | None = None
    strand: Annotated[Strand, ANY_CASE] | None = None
    strand_diameter: Annotated[Length, within(3, 25, "mm", 1e-3)] | None = None
    method: Annotated[Method, ANY_CASE] | None = None
    stage: Annotated[Stage, ANY_CASE] | None = None
    jacked: Annotated[Jacked, ANY_CASE] | None = None
    together: bool | None = None
    friction: Annotated[float, Field(ge=0, le=0.6)] | None = None
    wobble_per_metre: Annotated[float, Field(ge=0, le=0.02)] | None = None
    anchor_set: Annotated[Distance, within(0, 25, "mm", 1e-3)] | None = None
    duct: Annotated[Length, within(10, 300, "mm", 1e-3)] | None = None
    abreast: Annotated[int, Field(ge=1, le=20)] | None = None
    plate: Annotated[tuple[Plate, ...], Field(min_length=1, max_length=2), ONE_OR_MANY] | None = None
    plate_spacing: Plate | None = None
    proprietary_anchors: bool | None = None


class TendonEntry(Selector, TendonData):
    """With `heights` it adds tendons to the beams it selects. Without, it describes existing ones."""

    heights: Annotated[tuple[Length, ...], Field(max_length=200), ONE_OR_MANY] = ()
    at: tuple[Distance, ...] = ()
    curve: Annotated[Literal["parabolas", "straight"], ANY_CASE] | None = None
    continuous: bool = False

    @property
    def is_curved(self) -> bool:
        usual = "straight" if self.method == "pretensioned" or len(self.heights) < 3 else "parabolas"
        return (self.curve or usual) == "parabolas"

    @model_validator(mode="after")
    def _is_one_profile(self) -> Self:
        if not self.heights:
            if given := [key for key in ("at", "curve", "continuous", "count") if getattr(self, key)]:
                raise ValueError(f"{given[0]} belongs to a tendon that is drawn here. Add its heights")
            return self
        if not self.criteria():
            raise ValueError("it does not say which beams have this tendon. Add name, role or global_id")
        if self.at and len(self.at) != max(len(self.heights), 2):
            raise ValueError("at needs a distance for each height, or two for a single height")
        if any(after - before < 0.01 for before, after in zip(self.at, self.at[1:], strict=False)):
            raise ValueError("the distances in at must rise")
        if self.is_curved and (len(self.heights) < 3 or len(self.heights) % 2 == 0):
            raise ValueError('parabolas need 3, 5, 7... heights. Add one, or set curve = "straight"')
        return self


class BeamData(Table):
    fci: ConcreteStrength | None = None
    fci_final: ConcreteStrength | None = None
    age: Duration | None = None
    joints: Annotated[Literal["dry", "bonded_steel"], ANY_CASE] | None = None
    composite: bool | None = None
    slab_width: Length | None = None
    stressed_before_slab: bool | None = None
    edge: Annotated[Length, within(20, 500, "mm", 1e-3)] | None = None
    bursting_bars: Layers | None = None
    bursting_fy: SteelStrength | None = None
    design_loss: Annotated[Percentage, within(5, 70, "%", 0.01)] | None = None

    @model_validator(mode="after")
    def _counts_its_legs(self) -> Self:
        if any(bars.spacing for bars in self.bursting_bars or ()):
            raise ValueError('bursting_bars is a number of legs with no spacing, such as "16D16"')
        return self


class BeamEntry(Selector, BeamData):
    """One ``[[prestress.beams]]`` table."""


class Settings(Table):
    humidity: Annotated[Percentage, within(20, 100, "%", 0.01)] = 0.70
    creep: float = Field(default=1.5, ge=0, le=4)
    compression_limit: Annotated[Literal["bridge", "building"], ANY_CASE] = "bridge"
    camber_limit: float = Field(default=480, ge=100, le=10_000)
    live_deflection_limit: float = Field(default=800, ge=100, le=10_000)
    beams: Annotated[tuple[BeamEntry, ...], ONE_OR_MANY] = ()
    tendons: Annotated[tuple[TendonEntry, ...], ONE_OR_MANY] = ()


Data = TypeVar("Data", TendonData, BeamData)


def settings(project: Project) -> Settings:
    return project.table("prestress", Settings)


def merged(kind: type[Data], element: Element | None, entries: Iterable[Data], **modelled: Any) -> Data:
    """The model's values first, then the entries in order. The later one wins, key by key."""
    data = element.data if element else {}
    modelled |= {key: data[f"prestress.{key}"] for key in kind.model_fields if f"prestress.{key}" in data}
    given = {
        key: value
        for entry in entries
        for key in kind.model_fields
        if (value := getattr(entry, key)) is not None
    }
    try:
        read = kind.model_validate({k: v for k, v in modelled.items() if k not in given}, context=IN_SI)
    except ValidationError as error:
        fault = error.errors()[0]
        why = fault["msg"].removeprefix("Value error, ")
        reason = Text("The model's value for {key} cannot be used: {why}.", key=fault["loc"][0], why=why)
        raise CannotCheck(reason) from None
    return read.model_copy(update=given)


def _need(cause: str, what: str, table: str, example: str, in_model: str = "") -> Need:
    return Need(f"prestress-{cause}", what, f"prestress.{table}", f'role = "girder"\n{example}', in_model)


_STEEL = 'area = "1680 mm2"  # of one tendon\nforce = "2300 kN"\nfpu = "1860 MPa"'
TENDONS = _need(
    "tendons",
    Text("tendons"),
    "tendons",
    f'heights = ["800 mm", "200 mm", "800 mm"]  # above the soffit\ncount = 3\n{_STEEL}\n'
    'method = "bonded"  # or "unbonded", "pretensioned"',
    Text("Export the tendons as IfcTendon, with their area, grade and jacking force."),
)
STEEL = _need(
    "steel",
    Text("area, grade and jacking force of the tendons"),
    "tendons",
    _STEEL,
    Text("Give the tendons a grade, and set TendonArea and JackingForce."),
)
METHOD = _need(
    "method",
    Text("method of prestressing"),
    "tendons",
    'method = "pretensioned"  # or "bonded", "unbonded"\nstrand_diameter = "12.7 mm"',
    Text("Set the properties PrestressMethod and StrandDiameter."),
)
JACKED = _need(
    "jacked",
    Text("jacked ends of the tendons"),
    "tendons",
    'jacked = "both"  # or "start", "end"',
    Text("Set the property JackedEnds."),
)
PLATES = _need(
    "plates",
    Text("anchor plates"),
    "tendons",
    'plate = "300 mm"\nplate_spacing = "400 mm"  # where count is over 1',
)
RELEASE = _need(
    "fci",
    Text("concrete strength at stressing"),
    "beams",
    'fci = "40 MPa"',
    Text("Set the property ReleaseStrength."),
)
BURSTING = _need(
    "bursting", Text("bursting bars"), "beams", 'bursting_bars = "16D16"\nbursting_fy = "420 MPa"'
)
ORDER = _need("order", Text("order of stressing and casting"), "beams", "stressed_before_slab = true")
