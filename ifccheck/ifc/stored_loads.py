"""The loads stored with an analytical model, in SI and world axes."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..model.arrays import Floats
from ..text import Text
from .entities import Entity, File, Unreadable, get, instances, is_a, label, related
from .lines import Line
from .placement import Placer
from .topology import edge, vertex
from .units import Units

Actions = list[tuple[Entity, float]]  # each with its factor


@dataclass(eq=False)
class PointLoad:
    force: Floats  # six components
    distance: float = 0.0  # along its member, if it is on one
    node: int = -1


@dataclass(eq=False)
class LineLoad:
    line: Line
    start: float
    end: float
    first: Floats
    last: Floats

    def at(self, distance: float) -> Floats:
        return self.first + (self.last - self.first) * (distance - self.start) / (self.end - self.start)


def load_cases(file: File) -> Iterator[tuple[str, Actions]]:
    """Stored combinations are left out, because the rule pack makes its own. Names are unique."""
    groups = instances(file, "IfcStructuralLoadGroup")
    groups = [group for group in groups if not label(group, "PredefinedType").startswith("LOAD_COMBINATION")]
    inner = {item.id() for group in groups for item, _ in _grouped(group)}
    names: set[str] = set()
    placed: set[int] = set()
    for group in (group for group in groups if group.id() not in inner):
        name = label(group, "Name")
        name = name if name and name not in names else f"{name} #{group.id()}".strip()
        names.add(name)
        actions = list(_actions(group, 1.0, set()))
        placed.update(action.id() for action, _ in actions)
        yield name, actions
    yield "Other loads", [(a, 1.0) for a in instances(file, "IfcStructuralAction") if a.id() not in placed]


def _grouped(group: Entity) -> Iterator[tuple[Entity, float]]:
    for relation in related(group, "IsGroupedBy"):
        for item in related(relation, "RelatedObjects"):
            yield item, _factor(relation, "Factor")


def _actions(group: Entity, factor: float, seen: set[int]) -> Iterator[tuple[Entity, float]]:
    seen.add(group.id())
    factor *= _factor(group, "Coefficient")
    for item, share in _grouped(group):
        if is_a(item, "IfcStructuralAction"):
            yield item, factor * share
        elif is_a(item, "IfcStructuralLoadGroup") and item.id() not in seen:
            yield from _actions(item, factor * share, seen)


def _factor(entity: Entity, name: str) -> float:
    value = get(entity, name)
    return float(value) if isinstance(value, int | float) else 1.0


def read_action(
    action: Entity, factor: float, line: Line | None, placer: Placer, units: Units
) -> list[PointLoad | LineLoad]:
    """`line` is None for a load on a node."""
    axes = np.eye(3)
    if action.GlobalOrLocal == "LOCAL_COORDS":
        if line is None:
            raise Unreadable(Text("it is given in the local axes of a node"))
        axes = line.axes
    load = action.AppliedLoad
    if load.is_a("IfcStructuralLoadSingleForce"):
        distance = 0.0
        if line is not None:
            if (point := vertex(action, placer)) is None:
                raise Unreadable(Text("it does not say where on its member it stands"))
            distance = line.distance(point)
        return [PointLoad(factor * _point_force(load, axes, units), distance)]
    if line is None or action.is_a("IfcStructuralLinearActionVarying"):
        raise _unknown(action if line else load)
    places, values = _samples(action, line, placer, units)
    if label(action, "PredefinedType") == "DISCRETE":
        return [
            PointLoad(factor * _point_force(v, axes, units), d) for d, v in zip(places, values, strict=True)
        ]
    is_projected = get(action, "ProjectedOrTrue") == "PROJECTED_LENGTH" and axes is not line.axes
    # A projected load acts on the length seen along each of its components.
    scale = factor * (np.sqrt((1 - line.axes[0] ** 2).clip(0)) if is_projected else 1.0)
    forces = [scale * _line_force(value, axes, units) for value in values]
    samples = sorted(zip(places, forces, strict=True), key=lambda sample: sample[0])
    return [LineLoad(line, a, b, first, last) for (a, first), (b, last) in pairwise(samples) if b > a]


def _samples(action: Entity, line: Line, placer: Placer, units: Units) -> tuple[list[float], list[Entity]]:
    """Distances along the member, and the load at each."""
    own = edge(action, placer)
    start, end = (line.distance(point) for point in own) if own else (0.0, line.length)
    load = action.AppliedLoad
    if not load.is_a("IfcStructuralLoadConfiguration"):
        if label(action, "PredefinedType") in ("SINUS", "PARABOLA"):
            raise Unreadable(Text("it varies along a curve"))
        return [start, end], [load, load]
    if load.Locations is None:
        places = np.linspace(start, end, len(load.Values))
    else:
        places = start + np.sign(end - start) * units.length * np.array(
            [place[0] for place in load.Locations]
        )
    if places.min() < -0.01 or places.max() > line.length + 0.01:
        raise Unreadable(Text("it reaches beyond its member"))
    if len(places) < 2 and label(action, "PredefinedType") != "DISCRETE":
        raise Unreadable(Text("it has no length"))
    return [line.station(float(place)) for place in places], list(load.Values)


def _components(load: Entity, kind: str) -> Floats:
    if not load.is_a(kind):
        raise _unknown(load)
    return np.array([load[index] or 0.0 for index in range(1, 7)], dtype=float).reshape(2, 3)


def _point_force(load: Entity, axes: Floats, units: Units) -> Floats:
    factors = [[units.factor("FORCE")], [units.factor("TORQUE")]]
    return _finite(_components(load, "IfcStructuralLoadSingleForce") * factors @ axes).ravel()


def _line_force(load: Entity, axes: Floats, units: Units) -> Floats:
    force, moment = _components(load, "IfcStructuralLoadLinearForce")
    if moment.any():
        raise Unreadable(Text("it is a distributed moment"))
    return _finite(force * units.factor("LINEARFORCE") @ axes)


def _finite(values: Floats) -> Floats:
    if not np.isfinite(values).all():
        raise Unreadable(Text("its unit is not defined"))
    return values


def _unknown(entity: Entity) -> Unreadable:
    return Unreadable(Text("it is an {name}, which is not read", name=entity.is_a()))
