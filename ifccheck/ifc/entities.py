"""Small, forgiving questions to ask of IFC entities."""

from functools import cache
from typing import Any

import ifcopenshell
from shapely.errors import ShapelyError

from ..text import Text

Entity = Any  # an ifcopenshell.entity_instance; its attributes depend on the schema
File = Any

# What reading raises where a reference is null, or a value is of the wrong type.
DAMAGE = (ShapelyError, ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError)
_STORED, _INVERSE = 1, 2  # ifcopenshell's categories of attribute


class Unreadable(ValueError):
    """Its argument is the reason, as a `Text` that can follow a colon."""


def reason(error: Exception) -> str:
    if isinstance(error, Unreadable):
        return error.args[0]
    return Text("its definition in the file is incomplete")


def get(entity: Entity, name: str) -> Any:
    """None where the entity is None, or its schema or its record lacks the attribute."""
    try:
        if isinstance(entity, ifcopenshell.entity_instance):
            # Asked for an attribute that it lacks, an entity imports all the rules of its schema.
            category = entity.get_attribute_category(name)
            if category == _STORED:
                return entity.get_argument(entity.get_argument_index(name))
            return getattr(entity, name) if category == _INVERSE else None
        return getattr(entity, name, None)
    except DAMAGE:
        return None


def label(entity: Entity, name: str) -> str:
    value = get(entity, name)
    return value.strip() if isinstance(value, str) else ""


def number(entity: Entity, name: str) -> float:
    value = get(entity, name)
    return float(value) if isinstance(value, int | float) else 0.0


def is_a(value: Any, *classes: str) -> bool:
    return isinstance(value, ifcopenshell.entity_instance) and any(map(value.is_a, classes))


def related(entity: Entity, name: str) -> list[Entity]:
    """The entities that an attribute refers to, be they none, one or many."""
    value = get(entity, name)
    if isinstance(value, tuple):
        return [item for item in value if isinstance(item, ifcopenshell.entity_instance)]
    return [value] if isinstance(value, ifcopenshell.entity_instance) else []


def instances(file: File, *classes: str) -> list[Entity]:
    """In the order of their ids. A class that the schema lacks has none."""
    known = [name for name in classes if lineage(file.schema_identifier, name)]
    return sorted((entity for name in known for entity in file.by_type(name)), key=lambda entity: entity.id())


@cache
def lineage(schema: str, name: str) -> tuple[str, ...]:
    """The class, then its parents."""
    try:
        declaration = ifcopenshell.schema_by_name(schema).declaration_by_name(name)
    except RuntimeError:
        return ()
    parent = declaration.supertype()
    return (declaration.name(), *(lineage(schema, parent.name()) if parent else ()))
