"""The grades and bars that were supplied for a member, and the requests for those that were not."""

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.mapping.load import load_mappings
from ifccheck.model.notes import Need, Origin
from ifccheck.model.structure import Member
from ifccheck.project.bars import Bars
from ifccheck.project.corrections import Corrections
from ifccheck.text import Text

from .materials import MOST_FY
from .scope import is_column, is_prestressed, per_member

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


@per_member
def corrections(member: Member, context: Context) -> Corrections:
    return context.project.corrections(member.element, member.role)


def refuse_prestress(member: Member) -> None:
    if is_prestressed(member):
        raise CannotCheck(
            Text("It has tendons or is named as prestressed, and these rules cover reinforced concrete only.")
        )


def concrete_strength(member: Member) -> float:
    if member.material.fc is None:
        raise CannotCheck(Text("Its concrete grade is not given."), GRADE)
    return member.material.fc


def bars_need(member: Member) -> Need:
    return SLAB_BARS if member.is_slab else COLUMN_BARS if is_column(member) else BEAM_BARS


def notation(member: Member, context: Context) -> Bars:
    """A bar property that cannot be read stops the check: the bars it meant are unknown."""
    given = corrections(member, context)
    for key, why in given.unreadable.items():
        if key.startswith("bars."):
            reason = Text("The model's value for {key} cannot be used: {why}.", key=key, why=why)
            raise CannotCheck(reason, bars_need(member))
    return given.bars


def prefers_model(member: Member, context: Context, *keys: str) -> bool:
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


def no_bar_grade() -> CannotCheck:
    return CannotCheck(Text("The grade of its reinforcement is not given."), BAR_GRADE)


def cover(bars: Bars) -> float:
    if bars.cover is None:
        raise CannotCheck(Text("The cover to its bars is not given."), COVER)
    return bars.cover
