"""What the steel formulas need to know of a section beyond its stiffness.

Pairs are indexed by the axis of bending: MAJOR is about y and MINOR about z.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from ifccheck.checking.rule import CannotCheck
from ifccheck.geometry.section_girder import Flange, fit_girder
from ifccheck.geometry.section_outlines import Plates, angle_outline
from ifccheck.geometry.section_properties import centroid, moved, principal_angle
from ifccheck.model.sections import Section, Shape
from ifccheck.text import Text

MAJOR, MINOR = 0, 1
Pair = tuple[float, float]

FLANGED = (Shape.H, Shape.CHANNEL)
STEMMED = (Shape.TEE, Shape.DOUBLE_ANGLE)
ROUND = (Shape.PIPE, Shape.CIRCLE)
SOLID = (Shape.RECTANGLE, Shape.CIRCLE)
OPEN = (*FLANGED, *STEMMED, Shape.ANGLE)


class Legs(NamedTuple):
    """A single angle, with its long leg upright."""

    radii: Pair  # of gyration, about axes parallel to the short leg and to the long leg
    heel: Pair  # the shear centre's distance from the centroid along y and z
    asymmetry: float  # the size of beta_w


@dataclass(frozen=True, eq=False)
class Profile:
    section: Section
    rolled: bool
    # The +z flange and the -z flange of an H whose two differ. Its B and tf are the more slender one's.
    flanges: tuple[Flange, ...] = ()

    @property
    def shape(self) -> Shape:
        return self.section.shape

    @property
    def plates(self) -> tuple[float, float, float, float]:
        """H, B, tw and tf."""
        return self.section.depth, self.section.width, self.section.web, self.section.flange

    @property
    def inertia(self) -> Pair:
        return self.section.iy, self.section.iz

    @cached_property
    def radius(self) -> Pair:
        return math.sqrt(self.section.iy / self.section.area), math.sqrt(self.section.iz / self.section.area)

    @cached_property
    def thickness(self) -> float:
        """Of the thickest part, which sets the yield stress."""
        depth, width, web, flange = self.plates
        if self.flanges:
            return max(web, *(plate.thickness for plate in self.flanges))
        if self.shape is not Shape.OTHER:
            return min(depth, width) if self.shape in SOLID else max(web, flange)
        # The largest circle that fits swells at a junction, so it errs on the thick side.
        return float(2 * shapely.maximum_inscribed_circle(self.section.outline).length)

    @cached_property
    def reach(self) -> tuple[Pair, Pair]:
        """To the extreme fibre that a positive moment compresses, and to the opposite one."""
        left, bottom, right, top = self.section.outline.bounds
        return (top, -bottom), (right, -left)

    @cached_property
    def elastic(self) -> Pair:
        return self.section.iy / max(self.reach[MAJOR]), self.section.iz / max(self.reach[MINOR])

    @cached_property
    def plastic(self) -> Pair:
        return self._plastic(MAJOR), self._plastic(MINOR)

    @cached_property
    def first_moment(self) -> Pair:
        """Q of the area on one side of the centroid."""
        return self._beyond(MAJOR, 0.0)[1], self._beyond(MINOR, 0.0)[1]

    @cached_property
    def web_axis(self) -> int:
        """The axis of the bending that acts in the plane of the web or stem."""
        outline = self.section.outline
        if self.shape is Shape.H:
            line = shapely.LineString([(0, 0.98 * side) for side in (outline.bounds[1], outline.bounds[3])])
            return MAJOR if outline.contains(line) else MINOR
        if self.shape not in (Shape.CHANNEL, *STEMMED):
            return MAJOR
        lopsided = [abs(first - second) for first, second in self.reach]
        return int(np.argmin(lopsided) if self.shape is Shape.CHANNEL else np.argmax(lopsided))

    @cached_property
    def clear(self) -> Pair:
        """The flat widths of the web and of the flange, or of its outstand."""
        depth, width, web, flange = self.plates
        corners = 2 * self.section.root_radius
        if self.flanges:
            return depth - sum(plate.thickness for plate in self.flanges), width / 2
        if self.shape is Shape.BOX:
            return depth - 2 * flange - corners, width - 2 * web - corners
        outstand = width / 2 if self.shape in (Shape.H, Shape.TEE) else width
        return depth - 2 * flange - corners if self.shape in FLANGED else depth, outstand

    @property
    def flange_centres(self) -> float:
        """ho, between unequal flanges."""
        return self.section.depth - sum(plate.thickness for plate in self.flanges) / 2

    @property
    def _flange_inertias(self) -> list[float]:
        return [plate.thickness * plate.width**3 / 12 for plate in self.flanges]

    @cached_property
    def warping(self) -> float:
        """Iw. Plates that all meet at one point have next to none."""
        depth, width, web, flange = self.plates
        high, wide = depth - flange, width - web / 2
        if self.flanges:
            top, bottom = self._flange_inertias
            return self.flange_centres**2 * top * bottom / (top + bottom)
        if self.shape is Shape.CHANNEL:
            share = (3 * wide * flange + 2 * high * web) / (6 * wide * flange + high * web)
            return flange * wide**3 * high**2 / 12 * share
        return self.section.iz * high**2 / 4 if self.shape is Shape.H else 0.0

    @cached_property
    def shear_centre(self) -> Pair:
        """Its distance from the centroid along y and along z."""
        depth, width, web, flange = self.plates
        if self.shape is Shape.CHANNEL:
            high, wide = depth - flange, width - web / 2
            behind_web = 3 * wide**2 * flange / (6 * wide * flange + high * web)
            return behind_web + min(self.reach[MINOR]) - web / 2, 0.0
        if self.flanges:
            top, bottom = self._flange_inertias
            upper = self.reach[MAJOR][0] - self.flanges[0].thickness / 2
            return 0.0, abs(upper - self.flange_centres * bottom / (top + bottom))
        if self.shape in STEMMED:
            offset = min(self.reach[self.web_axis]) - flange / 2
            return (0.0, offset) if self.web_axis == MAJOR else (offset, 0.0)
        return self.legs.heel if self.shape is Shape.ANGLE else (0.0, 0.0)

    @cached_property
    def legs(self) -> Legs:
        """Of an angle, or of one angle of a pair, drawn without its fillets."""
        long, short, thickness = max(self.plates[:2]), min(self.plates[:2]), self.section.web
        ideal = angle_outline(Plates(long, short, thickness, thickness))
        centre = centroid(ideal)
        angle = principal_angle(moved(ideal, centre))
        major, minor = self.radius
        cos, sin = math.cos(angle), math.sin(angle)
        along = (np.arange(200) + 0.5) / 200
        heel = (1 + 1j) * thickness / 2
        lines = np.concatenate(
            [[heel], heel + along * (short - heel.real), heel + 1j * along * (long - heel.real)]
        )
        points = (lines - complex(*centre)) * complex(cos, -sin)
        areas = np.repeat([short - heel.real, long - heel.real], len(along))
        z = points[1:].imag
        asymmetry = areas @ (z * np.abs(points[1:]) ** 2) / (areas @ z**2) - 2 * points[0].imag
        radii = math.hypot(major * cos, minor * sin), math.hypot(major * sin, minor * cos)
        return Legs(radii, (abs(points[0].real), abs(points[0].imag)), abs(float(asymmetry)))

    def require_known(self) -> None:
        if self.shape is Shape.OTHER:
            raise CannotCheck(Text("Its section is none of the shapes that the steel formulas cover."))
        if self.section.iz > 1.01 * self.section.iy or (self.shape in FLANGED and self.web_axis == MINOR):
            raise CannotCheck(
                Text("Its section is stiffer across its width than its depth, which is not covered.")
            )

    def _beyond(self, axis: int, level: float) -> Pair:
        """The area past `level`, and its first moment about the centroid."""
        far = 2 * max(*self.reach[MAJOR], *self.reach[MINOR])
        window = (-far, level, far, far) if axis == MAJOR else (level, -far, far, far)
        part = shapely.clip_by_rect(self.section.outline, *window)
        return (part.area, part.area * part.centroid.coords[0][1 - axis]) if part.area else (0.0, 0.0)

    def _plastic(self, axis: int) -> float:
        high, low = self.reach[axis][0], -self.reach[axis][1]
        half, level = self.section.outline.area / 2, 0.0
        area, moment = self._beyond(axis, level)
        while abs(area - half) > 1e-4 * half and high - low > 1e-9:
            low, high = (level, high) if area > half else (low, level)
            level = (low + high) / 2
            area, moment = self._beyond(axis, level)
        return 2 * moment


@lru_cache(maxsize=4096)
def profile_of(section: Section, named_as_rolled: bool = False) -> Profile:
    """An H or a tee drawn without fillets counts as welded, unless its name is a rolled section's."""
    if section.shape is Shape.OTHER and (girder := fit_girder(section.outline)):
        web, top, bottom = girder
        width, flange = max(top, bottom, key=lambda plate: plate.width / plate.thickness)
        sizes = (section.depth, web, *top, *bottom)
        label = "I {:.0f}x{:.3g}, flanges {:.0f}x{:.3g} and {:.0f}x{:.3g}".format(*(1e3 * x for x in sizes))
        section = replace(section, shape=Shape.H, width=width, web=web, flange=flange, label=label)
        return Profile(section, False, (top, bottom))
    may_be_welded = section.shape in (Shape.H, Shape.TEE)
    return Profile(section, named_as_rolled or section.root_radius > 0 or not may_be_welded)
