"""The first half of the rebuild: from solids to pieces that have roles and are tied together."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..geometry.solid import Solid
from ..mapping.mappings import Mappings
from ..model.elements import BarGroup, Model, Tendon
from ..model.materials import MaterialKind
from ..model.notes import Finding
from ..model.roles import Role
from ..progress import Progress
from ..project.schema import Project
from .chains import Chain, find_chains
from .contacts import Contacts
from .corbels import through_corbels
from .corrections import Roles, correct_joints, corrected_material, given_supports, infer_material
from .forms import doubt_names, sort_by_shape
from .ground import natural_supports, shed_riders, support_the_rest
from .layout import lay_out
from .load_paths import settle
from .meetings import join_bars
from .parts import assign_to_hosts
from .pieces import Form, Piece, group_index
from .positions import count_overlaps_once, mark_possible_bearings, sort_by_position
from .roles import Framing, assign_roles
from .seats import through_bearings, with_masses
from .skeleton import Skeleton
from .tidy import demote_cleats, drop_duplicates, weld_plates

STAGE = "Rebuilding the structure"


@dataclass(frozen=True, eq=False)
class Survey:
    pieces: list[Piece]
    skeleton: Skeleton
    framings: list[Framing]  # one for each structure that stands
    bars: dict[Piece, list[BarGroup]]
    tendons: dict[Piece, list[Tendon]]
    findings: list[Finding]

    @property
    def roles(self) -> dict[str, Role]:
        """An element with several bodies has the role of its heaviest."""
        pieces = sorted(self.pieces, key=lambda piece: piece.solid.volume)
        return {
            p.global_id: role for piece in pieces for p in (piece, *piece.absorbed) if (role := piece.role)
        }


def survey(
    model: Model,
    solids: Mapping[str, Solid],
    project: Project,
    mappings: Mappings,
    roles: Roles,
    progress: Progress,
) -> Survey:
    """`roles` are those of an earlier survey, for selectors that pick by role."""
    pieces: list[Piece] = []
    for done, element in enumerate(model.elements):
        progress(STAGE, done, len(model.elements))
        if element.global_id in solids:
            given = project.corrections(element, roles.get(element.global_id))
            material = corrected_material(element, given, project, mappings)
            hint = given.set_role or _hint(element.class_role, element.name_role)
            piece = Piece(
                element, solids[element.global_id], material, Form.BLOCK, hint, given.set_role is not None
            )
            if material.kind is MaterialKind.UNKNOWN and hint is not Role.BEARING:
                infer_material(piece, mappings)
            pieces += sort_by_shape(piece)
    findings = drop_duplicates(pieces)
    pieces = weld_plates(pieces)
    demote_cleats(pieces)
    pads = mark_possible_bearings(pieces)
    doubt_names(pieces)
    contacts = Contacts(pieces)
    corbels = sort_by_position(pieces, pads, contacts)
    ties = [*through_bearings(pieces, contacts), *join_bars(pieces, contacts), *with_masses(pieces, contacts)]
    bars, tendons = assign_to_hosts(model.bars, pieces), assign_to_hosts(model.tendons, pieces)
    steel = {piece: {*bars.get(piece, ()), *tendons.get(piece, ())} for piece in pieces}
    ties = settle(pieces, through_corbels(ties, corbels), contacts, steel)
    ties = correct_joints(pieces, ties, project, roles)
    count_overlaps_once(pieces, contacts)
    given_ties, settled = given_supports(pieces, project, roles)
    ties += [tie for tie in natural_supports(pieces, ties) if tie.upper not in settled] + given_ties
    ties = shed_riders(pieces, ties)
    assumed, floating = support_the_rest(pieces, ties, settled)
    layouts = lay_out(pieces, ties + assumed)
    skeleton = Skeleton(
        [p for layout in layouts for p in layout.pieces], [t for layout in layouts for t in layout.ties]
    )
    index = group_index(layout.pieces for layout in layouts)
    chains: list[list[Chain]] = [[] for _ in layouts]
    for chain in find_chains(skeleton):
        chains[index[chain.lead]].append(chain)
    framings = [Framing(layout, skeleton, own) for layout, own in zip(layouts, chains, strict=True)]
    for framing in framings:
        assign_roles(framing)
    progress(STAGE, len(model.elements), len(model.elements))
    return Survey(pieces, skeleton, framings, bars, tendons, findings + floating)


def _hint(by_class: Role | None, by_name: Role | None) -> Role | None:
    """Names say more than the broad classes, but a bar, bolt or pipe is never a member."""
    broad = (None, Role.SLAB, Role.COLUMN, Role.WALL, Role.PLATE, Role.FOOTING, Role.SURFACING)
    return by_name or by_class if by_class in broad else by_class
