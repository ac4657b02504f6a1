"""The centre lines of bars and tendons, as points in metres."""

import math

import numpy as np

from ..geometry.box import cross
from ..model.arrays import UP, Floats
from . import kernel
from .entities import Entity, is_a
from .placement import Placer, direction, unit
from .soundness import require_sound

_STEP = math.radians(15)
_SAG = 0.001  # m, between an arc and its chords


class Curves:
    def __init__(self, placer: Placer, radians: float) -> None:
        self._placer, self._radians = placer, radians
        self._read: dict[int, Floats] = {}

    def points(self, curve: Entity) -> Floats:
        if curve.id() not in self._read:
            require_sound(self._placer.file, curve)
            points = self._points(curve)
            apart = np.linalg.norm(np.diff(points, axis=0), axis=1) > 1e-7
            if not (apart.any() and np.isfinite(points).all()):
                raise ValueError("the curve has no length")
            self._read[curve.id()] = points[np.concatenate([[True], apart])]
        return self._read[curve.id()]

    def _points(self, curve: Entity) -> Floats:
        if curve.is_a("IfcPolyline"):
            return np.array([self._placer.point(point) for point in curve.Points])
        if curve.is_a("IfcIndexedPolyCurve"):
            return self._indexed(curve)
        if curve.is_a() == "IfcCompositeCurve" and is_a(curve.Segments[0], "IfcCompositeCurveSegment"):
            return chained(
                [self.points(part.ParentCurve)[:: 1 if part.SameSense else -1] for part in curve.Segments]
            )
        if curve.is_a("IfcTrimmedCurve") and curve.BasisCurve.is_a("IfcCircle"):
            return self._trimmed_circle(curve)
        if curve.is_a("IfcTrimmedCurve") and curve.BasisCurve.is_a("IfcLine"):
            return np.array([self._on_line(curve.BasisCurve, trim) for trim in (curve.Trim1, curve.Trim2)])
        return kernel.curve_points(self._placer.file, curve)

    def _indexed(self, curve: Entity) -> Floats:
        points = np.array([(*point, 0.0)[:3] for point in curve.Points.CoordList]) * self._placer.scale
        if not curve.Segments:
            return points
        runs = [
            (part.is_a("IfcArcIndex"), points[np.array(part.wrappedValue) - 1]) for part in curve.Segments
        ]
        return np.vstack([_arc_through(*run) if is_arc else run for is_arc, run in runs])

    def _on_line(self, line: Entity, trim: tuple[Entity, ...]) -> Floats:
        for point in (value for value in trim if value.is_a("IfcCartesianPoint")):
            return self._placer.point(point)
        step = direction(line.Dir.Orientation, UP) * line.Dir.Magnitude * self._placer.scale
        return self._placer.point(line.Pnt) + step * trim[0].wrappedValue

    def _trimmed_circle(self, curve: Entity) -> Floats:
        x, y, _, centre = self._placer.axes(curve.BasisCurve.Position)[:3].T
        angles = []
        for trim in (curve.Trim1, curve.Trim2):
            if points := [value for value in trim if value.is_a("IfcCartesianPoint")]:
                arm = self._placer.point(points[0]) - centre
                angles.append(math.atan2(arm @ y, arm @ x))
            else:
                angles.append(trim[0].wrappedValue * self._radians)
        sense = 1 if curve.SenseAgreement else -1
        turn = sense * (sense * (angles[1] - angles[0]) % math.tau or math.tau)
        return _arc(centre, x, y, curve.BasisCurve.Radius * self._placer.scale, angles[0], turn)


def chained(runs: list[Floats]) -> Floats:
    """Exporters are careless with the sense of a piece, so each is turned to meet the one before."""
    if len(runs) > 1 and _gap(runs[0][0], runs[1]) < _gap(runs[0][-1], runs[1]) - 1e-6:
        runs = [runs[0][::-1], *runs[1:]]
    chain = [runs[0]]
    for run in runs[1:]:
        to_start, to_end = np.linalg.norm(run[[0, -1]] - chain[-1][-1], axis=1)
        chain.append(run[::-1] if to_end < to_start - 1e-6 else run)
    return np.vstack(chain)


def _gap(point: Floats, run: Floats) -> float:
    return float(np.linalg.norm(run[[0, -1]] - point, axis=1).min())


def _arc_through(start: Floats, middle: Floats, end: Floats) -> Floats:
    a, b = middle - start, end - start
    normal = cross(a, b)
    if normal @ normal <= 1e-16 * (a @ a) * (b @ b):
        return np.array([start, middle, end])
    centre = start + cross((a @ a) * b - (b @ b) * a, normal) / (2 * normal @ normal)
    x = unit(start - centre)
    y = cross(normal / np.linalg.norm(normal), x)
    turn = math.atan2((end - centre) @ y, (end - centre) @ x) % math.tau
    return _arc(centre, x, y, float(np.linalg.norm(start - centre)), 0.0, turn)


def _arc(centre: Floats, x: Floats, y: Floats, radius: float, start: float, turn: float) -> Floats:
    step = min(_STEP, math.sqrt(8 * _SAG / radius))
    angles = start + np.linspace(0, turn, min(math.ceil(abs(turn) / step), 1000) + 1)
    return centre + radius * (np.outer(np.cos(angles), x) + np.outer(np.sin(angles), y))
