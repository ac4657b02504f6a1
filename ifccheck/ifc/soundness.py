"""The geometry kernel crashes or hangs on a null, mistyped or circular reference, so we look first."""

from functools import cache
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

import ifcopenshell

from ..text import Text
from .entities import Entity, File, Unreadable, is_a

DEPTH_LIMIT = 1000  # entities that rest on each other, such as cuts of cuts
UNFOLDED_LIMIT = 10_000_000  # entities in one definition, each counted as often as it is used
_CUT = 2000  # entities that cost the kernel as much as one boolean operation


class _Reference(NamedTuple):
    position: int
    optional: bool
    is_list: bool
    classes: tuple[str, ...]


def require_sound(file: File, root: Entity) -> None:
    schema = file.schema_identifier
    graph: dict[int, list[int]] = {}
    sizes: dict[int, int] = {}
    waiting = [root]
    while waiting:
        entity = waiting.pop()
        if entity.id() not in graph:
            children = _children(entity, schema)
            graph[entity.id()] = [child.id() for child in children]
            sizes[entity.id()] = _CUT if children and entity.is_a("IfcBooleanResult") else 1
            waiting += children
    depths: dict[int, int] = {}
    try:
        for step_id in TopologicalSorter(graph).static_order():
            depths[step_id] = 1 + max((depths[child] for child in graph[step_id]), default=0)
            sizes[step_id] = min(sizes[step_id] + sum(map(sizes.__getitem__, graph[step_id])), 2**60)
    except CycleError:
        raise Unreadable(Text("its definition refers to itself")) from None
    if depths[root.id()] > DEPTH_LIMIT:
        raise Unreadable(Text("its definition is nested more than {limit} deep", limit=DEPTH_LIMIT))
    if sizes[root.id()] > UNFOLDED_LIMIT:
        raise Unreadable(Text("its definition repeats its parts too many times"))


def _children(entity: Entity, schema: str) -> list[Entity]:
    children = []
    for position, optional, is_list, classes in _references(schema, entity.is_a()):
        value = entity.get_argument(position)
        if value is None and optional:
            continue
        values = value if isinstance(value, tuple) else (value,)
        while values and all(isinstance(row, tuple) for row in values):
            values = tuple(item for row in values for item in row)
        is_shaped = isinstance(value, tuple) == is_list and (optional or bool(values))
        if not (is_shaped and all(is_a(item, *classes) for item in values)):
            raise Unreadable(Text("its {item} has a missing or wrong reference", item=entity.is_a()))
        children += [item for item in values if item.id() and not item.is_a("IfcRepresentationContext")]
    return children


@cache
def _references(schema: str, name: str) -> list[_Reference]:
    declaration = ifcopenshell.schema_by_name(schema).declaration_by_name(name)
    references = []
    attributes = zip(declaration.all_attributes(), declaration.derived(), strict=True)
    for position, (attribute, is_derived) in enumerate(attributes):
        kind, is_list = attribute.type_of_attribute(), False
        while kind.as_aggregation_type():
            kind, is_list = kind.as_aggregation_type().type_of_element(), True
        declared = kind.as_named_type() and kind.as_named_type().declared_type()
        if declared and not is_derived and (declared.as_entity() or declared.as_select_type()):
            references.append(_Reference(position, attribute.optional(), is_list, _classes(declared)))
    return references


def _classes(declared: Any) -> tuple[str, ...]:
    if select := declared.as_select_type():
        return tuple(name for choice in select.select_list() for name in _classes(choice))
    return (declared.name(),)
