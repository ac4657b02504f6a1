"""What holes and shear lag leave of a section in tension."""

from functools import lru_cache
from typing import NamedTuple, NoReturn

import numpy as np
import shapely

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.notes import Need
from ifccheck.model.results import Step
from ifccheck.model.sections import Shape
from ifccheck.text import Text

from .formulas import tension
from .formulas.bolts import Bolt
from .formulas.worked import Worked, worked
from .profile import SOLID, Pair, Profile
from .settings import Standard

ASSUMED_NET = 0.85
_ASSUMED_LAG = {Shape.H: 0.85, Shape.BOX: 0.75, Shape.PIPE: 0.75, Shape.RECTANGLE: 1.0, Shape.CIRCLE: 1.0}
_ONE_SIDED_LAG = 0.60


class Row(NamedTuple):
    """The holes in one plate of a section."""

    normal: Pair  # to the plate, in the section's axes
    level: float  # of its middle, along that normal
    thickness: float
    width: float
    bolt: Bolt
    places: tuple[Pair, ...]  # along the member and across the plate, in order across

    def moved_to(self, profile: Profile) -> "Row":
        """The same holes in a trial H: in its web if they were on the centre line, or else in a flange."""
        depth, width, web, flange = profile.plates
        if abs(self.level) < self.thickness / 2:
            return self._replace(normal=(1.0, 0.0), level=0.0, thickness=web, width=depth)
        level = float(np.sign(self.level)) * (depth - flange) / 2
        return self._replace(normal=(0.0, 1.0), level=level, thickness=flange, width=width)


class Holes(NamedTuple):
    """One place along a member. With no rows it is a welded end, or an end of which nothing is known."""

    rows: tuple[Row, ...] = ()
    length: float | None = None  # of the connection; None where the force only passes by
    welded: bool = False
    lag: float | None = None  # as the engineer gives it


UNKNOWN = Holes()
NEED_CONNECTION = Need(
    "steel-connection",
    Text("end connections of steel ties"),
    "steel",
    'connections = [{ name = "*", type = "welded", shear_lag = 0.9 }]',
    Text("Export the bolts with the model."),
)


def refuse_guess() -> NoReturn:
    reason = Text("It passes on its gross section but not on the assumed net one, so its connections decide.")
    raise CannotCheck(reason, NEED_CONNECTION)


class Net(NamedTuple):
    area: Worked
    lag: Worked
    is_guess: bool  # it rests on a default, and so cannot fail a member
    has_holes: bool


@lru_cache(maxsize=4096)
def net_of(holes: Holes, profile: Profile, standard: Standard) -> Net:
    gross = Step("A", profile.section.area, "m2")
    if holes.rows:
        area = _net_area(holes.rows, gross, standard)
        return Net(area, _lag(holes, profile, standard), False, True)
    usual = _ASSUMED_LAG.get(profile.shape, _ONE_SIDED_LAG)
    lag = worked(Step("U", holes.lag or usual))
    if holes.lag is None and usual < 1:
        lag = lag.assuming(Text("The length of its connections is not known, so U = {lag:.2f}.", lag=usual))
    if holes.welded:
        area = worked(gross, Step("An", gross.value, "m2", "A", Text("its ends are welded")))
        return Net(area, lag, holes.lag is None, False)
    note = Text("No bolts are modelled at its end, so holes are taken to remove 15 % of the section.")
    area = worked(gross, Step("An", ASSUMED_NET * gross.value, "m2", "0.85 A")).assuming(note)
    return Net(area, lag, True, True)


def whole(profile: Profile) -> Net:
    area = profile.section.area
    return Net(
        worked(Step("A", area, "m2"), Step("An", area, "m2", "A")), worked(Step("U", 1.0)), False, False
    )


def _net_area(rows: tuple[Row, ...], gross: Step, standard: Standard) -> Worked:
    """Each plate tears on its own worst path."""
    area, terms = gross.value, []
    for row in rows:
        count, staggers = _worst_path(row.places, row.bolt.hole)
        area = tension.net_area(area, count, row.bolt.hole, row.thickness, standard, staggers)
        terms.append(f"{count} × {1e3 * row.bolt.hole:.3g} × {1e3 * row.thickness:.3g}")
    note = Text("holes × diameter × thickness in mm: {holes}", holes=", ".join(terms))
    return worked(
        gross, Step("An", max(area, 1e-3 * gross.value), "m2", "A − Σ n dh t + Σ s² t / (4 g)", note)
    )


@lru_cache(maxsize=1024)
def _worst_path(places: tuple[Pair, ...], hole: float) -> tuple[int, tuple[Pair, ...]]:
    """The number of holes on the path that loses most width, and the pitch and gauge of each step."""
    paths: list[tuple[float, tuple[Pair, ...]]] = []
    for along, across in places:
        steps = ((along - before[0], across - before[1]) for before in places)
        options = [
            (lost + hole - pitch**2 / (4 * gauge), (*staggers, (pitch, gauge)))
            for (lost, staggers), (pitch, gauge) in zip(paths, steps, strict=False)
            if gauge > hole / 2
        ]
        paths.append(max([(hole, ()), *options]))
    staggers = max(paths)[1]
    return len(staggers) + 1, staggers


def _lag(holes: Holes, profile: Profile, standard: Standard) -> Worked:
    rows, area = holes.rows, profile.section.area
    connected = sum(row.width * row.thickness for row in rows) / area
    if holes.length is None or connected > 0.99 or profile.shape in SOLID:
        return worked(Step("U", 1.0))
    offset = max(_eccentricity(row, rows, profile) for row in rows)
    by_length = tension.shear_lag(offset, holes.length, standard) if holes.length > 0 else 0.0
    most = "" if standard is Standard.SNI_1729 else ", at most 0.90"
    return worked(
        Step(
            "x", offset, "m", note=Text("from the connected face to the centroid of its share of the section")
        ),
        Step("Lc", holes.length, "m"),
        Step(
            "U",
            max(by_length, min(connected, 0.9)),
            "",
            f"1 − x / Lc{most}",
            Text("not below the connected share"),
        ),
    )


def _eccentricity(row: Row, rows: tuple[Row, ...], profile: Profile) -> float:
    normal, outline = np.array(row.normal), profile.section.outline
    side, is_central = (1 if row.level >= 0 else -1), abs(row.level) < row.thickness / 2
    is_paired = any(other.level * row.level < 0 and normal @ other.normal > 0.99 for other in rows)
    if not (is_central or is_paired):
        return abs(row.level) + row.thickness / 2
    out, across = 10 * side * normal, 10 * np.array([-normal[1], normal[0]])
    half = outline.intersection(shapely.Polygon([-across, across, across + out, out - across]))
    centre = abs(float(np.array(half.centroid.coords[0]) @ normal))
    if is_central:
        return centre
    return max(abs(abs(row.level) + face * row.thickness / 2 - centre) for face in (1, -1))
