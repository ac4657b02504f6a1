"""The grades and bars that were supplied for a member, and the requests for those that were not."""

from collections.abc import Sequence

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.mapping.load import load_mappings
from ifccheck.model.notes import Need, Origin
from ifccheck.model.roles import Role
from ifccheck.model.structure import Member, Other
from ifccheck.project.bars import Bars
from ifccheck.project.corrections import Corrections
from ifccheck.text import Text

from .materials import MOST_FY
from .scope import is_column, is_prestressed
from .settings import entry_for, settings

_COVER, _BAR_GRADE = 'bars.cover = "50 mm"', 'bars.grade = "BjTS 420"'

GRADE = Need(
    "concrete-grade",
    Text("concrete grade"),
    "elements",
    'grade = "K-350"  # or fc = "30 MPa"',
    Text("Put the grade in the material's name, or in the property ConcreteGrade."),
)
BEAM_BARS = Need(
    "concrete-beam-bars",
    Text("beam reinforcement"),
    "elements",
    f'bars.top = "4D25"\nbars.bottom = "8D25"\nbars.links = "2D13-150"\n{_COVER}\n{_BAR_GRADE}',
    Text("Export the bars, or set BarsTop, BarsBottom, BarsLinks, BarsCover and BarsGrade."),
)
SLAB_BARS = Need(
    "concrete-slab-bars",
    Text("slab reinforcement"),
    "elements",
    'bars.top = "D16-150"\nbars.bottom = "D16-150"\nbars.top_across = "D16-150"\n'
    f'bars.bottom_across = "D16-150"\n{_COVER}\n{_BAR_GRADE}',
    Text(
        "Export the bars, or set BarsTop, BarsBottom, BarsTopAcross, BarsBottomAcross, "
        "BarsCover and BarsGrade."
    ),
)
COLUMN_BARS = Need(
    "concrete-column-bars",
    Text("column reinforcement"),
    "elements",
    f'bars.main = "20D25"\nbars.links = "2D13-100"\n{_COVER}\n{_BAR_GRADE}',
    Text("Export the bars, or set BarsMain, BarsLinks, BarsCover and BarsGrade."),
)
CAP_BARS = Need(
    "concrete-cap-bars",
    Text("cap or footing reinforcement"),
    "elements",
    'bars.top = "D19-200"\nbars.bottom = "D25-150"\nbars.top_across = "D19-200"\n'
    f'bars.bottom_across = "D25-150"\n{_COVER}\n{_BAR_GRADE}',
    SLAB_BARS.in_model,
)
WALL_BARS = Need(
    "concrete-wall-bars",
    Text("wall reinforcement"),
    "elements",
    'bars.vertical = "D22-150"\nbars.horizontal = "D16-200"\nbars.vertical_front = "D16-150"\n'
    f'bars.horizontal_front = "D16-200"\n{_COVER}\n{_BAR_GRADE}',
    Text(
        "Export the bars, or set BarsVertical, BarsHorizontal, BarsVerticalFront, BarsHorizontalFront, "
        "BarsCover and BarsGrade."
    ),
)
CORBEL_BARS = Need(
    "concrete-corbel-bars",
    Text("corbel reinforcement"),
    "elements",
    f'bars.top = "D19-100"\nbars.ties = "8D13"\n{_COVER}\n{_BAR_GRADE}',
    Text("Export the bars, or set BarsTop, BarsTies, BarsCover and BarsGrade."),
)
JOINT_BARS = Need(
    "concrete-joint-bars",
    Text("bars across the joints of a precast unit"),
    "elements",
    f'bars.joint = "8D25"  # in a slab, as "D13-600"\n{_BAR_GRADE}',
    Text("Export the bars, or set BarsJoint and BarsGrade."),
)
WALL_LOADS = Need(
    "concrete-wall-loads",
    Text("the fill that a wall retains"),
    "concrete.walls",
    'retains = "2 m"  # above its underside; "0 m" for none',
)
STEEL_DECK = Need(
    "concrete-steel-deck",
    Text("steel decking"),
    "concrete.steel_decks",
    'rib_height = "50 mm"',
    Text("Set the property DeckRibHeight as a length."),
)
LINKS = Need(
    "concrete-links",
    Text("stirrups or ties"),
    "elements",
    'bars.links = "2D13-150"',
    Text("Export the stirrups and ties, or set the property BarsLinks."),
)
COVER = Need(
    "concrete-cover", Text("concrete cover"), "elements", _COVER, Text("Set the property BarsCover.")
)
BAR_GRADE = Need(
    "concrete-bar-grade",
    Text("grade of the reinforcement"),
    "elements",
    f'{_BAR_GRADE}  # or bars.fy = "420 MPa"',
    Text("Give the bars a steel grade, or set the property BarsGrade."),
)


def corrections(item: Member | Other, context: Context) -> Corrections:
    if (Corrections, item) not in context.cache:
        context.cache[Corrections, item] = context.project.corrections(item.element, item.role)
    given: Corrections = context.cache[Corrections, item]
    return given


def rib_height(member: Member, context: Context) -> float:
    """Of the steel decking under a slab, or zero."""
    if deck := entry_for(member, settings(context).steel_decks):
        return deck.rib_height
    stated = member.element.data.get("deck.rib_height", 0.0)
    if not isinstance(stated, float) or not 0 <= stated < member.section.depth / 2:
        raise CannotCheck(Text("The model's rib height is not a length under half its depth."), STEEL_DECK)
    return stated


def refuse_prestress(member: Member) -> None:
    if is_prestressed(member):
        raise CannotCheck(
            Text("It has tendons or is named as prestressed, and these rules cover reinforced concrete only.")
        )


def concrete_strength(member: Member | Other) -> float:
    if member.material.fc is None:
        raise CannotCheck(Text("Its concrete grade is not given."), GRADE)
    return member.material.fc


def bars_need(member: Member | Other) -> Need:
    if isinstance(member, Other):
        return {Role.CORBEL: CORBEL_BARS, Role.WALL: WALL_BARS, Role.ABUTMENT: WALL_BARS}.get(
            member.role, CAP_BARS
        )
    return SLAB_BARS if member.is_slab else COLUMN_BARS if is_column(member) else BEAM_BARS


def notation(member: Member | Other, context: Context) -> Bars:
    """A bar property that cannot be read stops the check: the bars it meant are unknown."""
    given = corrections(member, context)
    for key, why in given.unreadable.items():
        if key.startswith("bars."):
            reason = Text("The model's value for {key} cannot be used: {why}.", key=key, why=why)
            raise CannotCheck(reason, bars_need(member))
    return given.bars


def prefers_model(member: Member | Other, context: Context, *keys: str) -> bool:
    """Modelled bars come before the model's properties, and the project file before both."""
    origins = corrections(member, context).origins
    return bool(member.bars) and not any(origins.get(f"bars.{key}") is Origin.PROJECT for key in keys)


def stated_yield(bars: Bars, context: Context, links: bool = False) -> float | None:
    """Links have the grade of the main bars unless they are given their own."""
    own = links and (bars.links_fy or bars.links_grade)
    fy, grade = (bars.links_fy, bars.links_grade) if own else (bars.fy, bars.grade)
    if fy is None and grade:
        if load_mappings not in context.cache:
            context.cache[load_mappings] = load_mappings(context.project.mappings)
        fy = context.cache[load_mappings].bar_yield(grade)
        if fy is None:
            raise CannotCheck(Text("The bar grade {grade} is not known.", grade=grade), BAR_GRADE)
    return None if fy is None else min(fy, MOST_FY)


def required_yield(bars: Bars, context: Context) -> float:
    if (fy := stated_yield(bars, context)) is None:
        raise no_bar_grade()
    return fy


def need_for(key: str) -> Need:
    """For a block that lacks the bars under this key."""
    return WALL_BARS if key.startswith(("vertical", "horizontal")) else CAP_BARS


def missing_bars(bars: Bars, keys: Sequence[str], need: Need) -> CannotCheck:
    missing = [f"bars.{key}" for key in keys if getattr(bars, key) is None]
    if len(missing) == len(keys):
        return CannotCheck(Text("Its reinforcement is not given."), need)
    reason = Text(
        'Its reinforcement lacks {keys}. Write "none" for a face with no bars.', keys=", ".join(missing)
    )
    return CannotCheck(reason, need)


def no_bar_grade() -> CannotCheck:
    return CannotCheck(Text("The grade of its reinforcement is not given."), BAR_GRADE)


def cover(bars: Bars) -> float:
    if bars.cover is None:
        raise CannotCheck(Text("The cover to its bars is not given."), COVER)
    return bars.cover
