"""Gathers the loads that the project's kind of traffic calls for, and combines them."""

from collections.abc import Iterator

from ifccheck.analysis.loads import Combination, Loading
from ifccheck.checking.rule import Context
from ifccheck.model.elements import Model
from ifccheck.model.materials import MaterialKind
from ifccheck.model.roles import Role
from ifccheck.model.sections import Shape
from ifccheck.model.structure import Structure
from ifccheck.project.schema import Project
from ifccheck.text import Text

from . import combinations as tables
from .collision import add_collision
from .earthquake import add_earthquake
from .elsewhere import given_forces
from .friction import add_friction
from .given import add_given, refuse_taken_names
from .layout import carriageways
from .permanent import add_carried, add_gussets, add_self_weight, add_stored
from .plan import Plan
from .road import add_footbridge, add_road
from .settings import Traffic, Vehicle
from .switches import add_switches
from .temperature import add_temperature
from .trains import add_monorail, add_railway
from .vehicles import add_vehicles
from .wind import add_wind


def loading(model: Model, structure: Structure, project: Project) -> Loading:
    plan = Plan(structure, project)
    if not structure.frame.segments:
        return Loading()
    add_self_weight(plan)
    add_carried(plan)
    add_given(plan)
    add_switches(plan)
    _TRAFFIC[plan.traffic.kind](plan)
    if plan.traffic.kind != "none":
        add_gussets(plan)
    for table, add in _SURROUNDINGS.items():
        if plan.traffic.kind != "none" or table in project.tables:
            add(plan)
    add_earthquake(plan, _with_earthquake(plan.traffic))
    add_stored(plan, model)
    refuse_taken_names(plan)
    combinations = tables.combine(_rows(plan), plan.permanent, plan.alternatives(), plan.ultimate)
    plan.basis += _describe(plan, combinations)
    given = given_forces(plan)
    return Loading(
        tuple(plan.actions),
        combinations,
        tuple(dict.fromkeys(plan.basis)),
        tuple(dict.fromkeys(plan.findings)),
        applied=tuple(sorted(plan.applied)),
        given=given,
        peaks=tuple(plan.peaks),
    )


def _add_no_traffic(plan: Plan) -> None:
    plan.basis.append(Text("The code's traffic does not act, as the project file says."))
    on_deck = any(not vehicle.path for vehicle in plan.project.table("vehicles", list[Vehicle]))
    add_vehicles(plan, (), roads=carriageways(plan, "load.vehicle") if on_deck else ())


_TRAFFIC = {
    "road": add_road,
    "pedestrian": add_footbridge,
    "rail": add_railway,
    "monorail": add_monorail,
    "none": _add_no_traffic,
}


# With no traffic, each of these acts only where the project file has its table.
_SURROUNDINGS = {
    "wind": add_wind,
    "temperature": add_temperature,
    "friction": add_friction,
    "collision": add_collision,
}


def _with_earthquake(traffic: Traffic) -> float:
    """The share of the traffic that is present in an earthquake."""
    if traffic.standard == "rsni_t_02":
        return 0.0
    return max(tables.IMPORTANCE[traffic.importance][1], 0.3 * (traffic.kind == "monorail"))


def _rows(plan: Plan) -> list[tables.Row]:
    traffic = plan.traffic
    eta, with_earthquake = tables.IMPORTANCE[traffic.importance][0], _with_earthquake(traffic)
    if traffic.kind == "monorail":
        plan.applied |= {"combo.monorail", "combo.sni1725"}
        return tables.monorail(with_earthquake)
    if traffic.kind == "rail":
        plan.applied |= {"combo.rail", "combo.sni1725"}
        return tables.railway(eta, with_earthquake)
    steel_box = traffic.kind == "road" and any(
        member.role is Role.GIRDER
        and member.material.kind is MaterialKind.STEEL
        and member.section.shape is Shape.BOX
        for member in plan.structure.members
    )
    factor = 2.0 if steel_box else 1.8
    if traffic.standard == "rsni_t_02":
        plan.applied |= {"combo.rsni_t02.service", "combo.rsni_t02.ultimate"}
        return tables.rsni_t02(factor)
    plan.applied.add("combo.sni1725")
    return tables.sni1725(eta, with_earthquake, factor)


def _describe(plan: Plan, combinations: tuple[Combination, ...]) -> Iterator[str]:
    cases = {action.key: action.case for action in plan.actions}
    for combination in combinations:
        if not combination.on_request:
            factors: dict[str, dict[str, None]] = {}
            for term in (term for term in combination.terms if term.adverse):
                factors.setdefault(cases[term.action], {})[f"{term.adverse:.3g}"] = None
            terms = [f"{'/'.join(values)} {case}" for case, values in factors.items()]
            yield Text("{name} = {terms}.", name=combination.name, terms=" + ".join(terms))
    if sum(cases[key] == "MS" for key in plan.permanent) > 1:
        yield Text("Where MS has several factors, each material takes its own, as listed above.")
    yield Text("A permanent action that relieves takes its lower factor, and a transient one is left out.")


def omissions(context: Context) -> Iterator[str]:
    applied = context.loading.applied if context.loading else ()
    if context.project.table("traffic", Traffic).kind == "none":
        yield Text(
            "With no traffic, wind, temperature, bearing friction, collision and earthquake act only as far "
            "as the project file gives them."
        )
    if any("wind" in rule for rule in applied):
        yield Text(
            "Wind along the bridge, wind on piles and abutments, and vibration in wind are not applied."
        )
    if "seismic.spectrum" in applied:
        yield Text(
            "Vertical earthquake, liquefaction, seat lengths and the forces at which columns hinge are not "
            "covered. An R above 1 relies on ductile detailing."
        )
    yield Text("Temperature gradients, the widening of the deck with heat, and settlement are not applied.")
    yield Text("Shrinkage and creep are not applied, except to prestressed beams.")
    yield Text("Stream flow, ship impact and loads during construction are not applied.")
