"""The project's traffic counts, carried forward to the design years."""

from dataclasses import dataclass

from ifccheck.checking.rule import CannotCheck
from ifccheck.model.results import Step
from ifccheck.text import Text

from . import needs
from .formulas import traffic as f
from .settings import Counts, Flow, Vehicles


@dataclass(frozen=True)
class Worked:
    value: float
    steps: tuple[Step, ...] = ()
    assumptions: tuple[str, ...] = ()


def design_volume(counts: Counts) -> Worked:
    """In pcu a day: the mean of the first year and the last."""
    if counts.volume:
        counted, flows = _daily(counts.volume, counts), [counts.volume]
    else:
        counted = sum(_daily(group.count, counts) * f.PCU[_kind(group)] for group in _vehicles(counts))
        flows = [group.count for group in counts.vehicles]
    rate, wait, life = _horizon(counts)
    first, last = f.grown(counted, rate, wait), f.grown(counted, rate, wait + life)
    steps = (
        Step("LHR0", counted, "pcu/day", note=Text("in the year of the count")),
        *_horizon_steps(counts),
        Step("LHR1", first, "pcu/day", "LHR0 (1 + i)^n"),
        Step("LHR2", last, "pcu/day", "LHR1 (1 + i)^UR"),
        Step("V", (first + last) / 2, "pcu/day", "(LHR1 + LHR2)/2"),
    )
    return Worked((first + last) / 2, steps, _assumptions(flows, counts))


def design_axles(counts: Counts, lanes: int, one_way: bool) -> Worked:
    """LER."""
    counted = sum(
        _daily(group.count, counts)
        * f.lane_factor(lanes, one_way, _kind(group) == "heavy")
        * f.axle_factor(group.single_axles, group.tandem_axles)
        for group in _vehicles(counts)
    )
    if counted == 0:
        raise CannotCheck(Text("The traffic has no vehicles with axle loads."), needs.TRAFFIC)
    axles = f.design_traffic(counted, *_horizon(counts))
    steps = (
        Step("LE0", counted, "", "Σ LHR C E", Text("standard axles a day in the design lane, as counted")),
        *_horizon_steps(counts),
        Step("LEP", axles.lep, "", "LE0 (1 + i)^n"),
        Step("LEA", axles.lea, "", "LEP (1 + i)^UR"),
        Step("LET", axles.let, "", "(LEP + LEA)/2"),
        Step("LER", axles.ler, "", "LET UR/10"),
    )
    return Worked(axles.ler, steps, _assumptions([group.count for group in counts.vehicles], counts))


def heavy_share(counts: Counts) -> float:
    """Among the vehicles on four wheels or more."""
    flows = [(_kind(group), _daily(group.count, counts)) for group in _vehicles(counts)]
    heavy, light = (sum(flow for kind, flow in flows if kind == wanted) for wanted in ("heavy", "light"))
    return heavy / (heavy + light) if heavy else 0.0


def _vehicles(counts: Counts) -> tuple[Vehicles, ...]:
    if not counts.vehicles:
        raise CannotCheck(Text("The road's traffic is not given."), needs.TRAFFIC)
    return counts.vehicles


def _kind(group: Vehicles) -> str:
    if group.motorcycle:
        return "motorcycle"
    return "heavy" if sum(group.single_axles + group.tandem_axles) > f.HEAVY_VEHICLE - 1 else "light"


def _daily(flow: Flow, counts: Counts) -> float:
    return f.daily_volume(flow.count, counts.k_factor or f.TOWN_K_FACTOR) if flow.hourly else flow.count


def _horizon(counts: Counts) -> tuple[float, float, float]:
    """Traffic that has been falling is taken to stay as it is."""
    rate = counts.growth
    if counts.history:
        rate = max(f.observed_growth([flow.count for flow in counts.history]), 0.0)
    if rate is None or counts.years_to_opening is None or counts.design_life is None:
        reason = Text("The traffic's growth, the years to opening and the design life are not all given.")
        raise CannotCheck(reason, needs.TRAFFIC)
    return rate, counts.years_to_opening, counts.design_life


def _horizon_steps(counts: Counts) -> tuple[Step, ...]:
    rate, wait, life = _horizon(counts)
    return (
        Step("i", rate, note=Text("yearly growth")),
        Step("n", wait, note=Text("years from the count to opening")),
        Step("UR", life, note=Text("design life in years")),
    )


def _assumptions(flows: list[Flow], counts: Counts) -> tuple[str, ...]:
    if counts.k_factor is None and any(flow.hourly for flow in flows):
        return (Text("The design hour is taken to carry 9 % of a day's traffic."),)
    return ()
