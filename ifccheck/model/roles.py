"""What an element does in the bridge."""

from enum import StrEnum


class Role(StrEnum):
    CHORD = "chord"
    DIAGONAL = "diagonal"  # any web member of a truss, verticals included
    BRACING = "bracing"
    GIRDER = "girder"
    STRINGER = "stringer"
    CROSS_BEAM = "cross_beam"
    DECK = "deck"
    SLAB = "slab"  # a floor or roof that carries no traffic
    BEARING = "bearing"
    PIER_HEAD = "pier_head"
    CORBEL = "corbel"  # also a ledge or a plinth
    COLUMN = "column"
    WALL = "wall"
    ABUTMENT = "abutment"
    CAP = "cap"
    FOOTING = "footing"
    PILE = "pile"
    # Parts: their weight goes to what they are fixed to.
    PLATE = "plate"
    FASTENER = "fastener"
    REINFORCEMENT = "reinforcement"
    TENDON = "tendon"
    # Carried by the structure.
    RAILING = "railing"
    KERB = "kerb"
    FOOTWAY = "footway"
    SURFACING = "surfacing"
    TRACK = "track"  # rails, sleepers and ballast
    FILL = "fill"
    EQUIPMENT = "equipment"
    # Set aside.
    APPROACH_SLAB = "approach_slab"
    IGNORED = "ignored"


PARTS = frozenset({Role.PLATE, Role.FASTENER, Role.REINFORCEMENT, Role.TENDON})
CARRIED = frozenset(
    {Role.RAILING, Role.KERB, Role.FOOTWAY, Role.SURFACING, Role.TRACK, Role.FILL, Role.EQUIPMENT}
)
