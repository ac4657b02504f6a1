"""Bolts in shear and tension, and the plies that they bear on."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ifccheck.model.arrays import Floats, as_point
from ifccheck.model.results import Step
from ifccheck.text import Text

from ..formulas import bolts
from ..formulas.worked import Worked, worked
from ..grade import allowable_stress, ultimate_stress, yield_stress
from ..outcome import Outcome, compared, worst_place
from ..settings import Standard
from .clusters import Cluster, Layer
from .forces import Load, added

ECCENTRIC_FROM = 1.1  # the worst bolt's force over the mean
PULLS_FROM = 0.01  # of the resistance in tension


class Pressed(NamedTuple):
    """A layer, and the load with which the bolts push on it."""

    layer: Layer
    load: Load


class Strength:
    """The checks on one cluster, which share their working."""

    def __init__(self, cluster: Cluster, loads: list[Load]) -> None:
        self.cluster, self.loads, self.bolt = cluster, loads, cluster.bolt

    @cached_property
    def pressed(self) -> list[Pressed]:
        found = [Pressed(load.carried, _scaled(load, -1.0)) for load in self.loads]
        carried = {load.carried for load in self.loads}
        shares: dict[Layer, list[Load]] = defaultdict(list)
        for load in self.loads:
            for layer in (layer for layer in load.opposing if layer not in carried):
                shares[layer].append(_scaled(load, 1 / len(load.opposing)))
        return found + [Pressed(layer, added(loads)) for layer, loads in shares.items()]

    def shear(self) -> Outcome | None:
        return self._worst_shear

    def bearing(self) -> Outcome | None:
        return self._worst_bearing

    @cached_property
    def _worst_shear(self) -> Outcome | None:
        return _worst(self._shear(load, load.shear) for load in self.loads)

    @cached_property
    def _worst_bearing(self) -> Outcome | None:
        return _worst(self._bearing(layer, load, load.shear) for layer, load in self.pressed)

    def tension(self) -> Outcome | None:
        found = _worst(map(self._tension, self.loads))
        pull = max((load.tension.max() for load in self.loads), default=0.0)
        return found if pull > PULLS_FROM * bolts.tension_resistance(self.bolt).value else None

    def count(self) -> Outcome | None:
        if (mean := self._concentric) is None:
            return None
        provided, in_joint = len(self.cluster.places), min(load.bolts for load in self.loads)
        force = mean.demand * provided
        needed = bolts.bolts_needed(force, mean.capacity)
        needed = needed if provided > 1 or in_joint == 1 else int(np.ceil(mean.ratio))
        message = Text(
            "The direct force needs {needed} bolts, and there are {provided}.",
            needed=needed,
            provided=provided,
        )
        working = mean.working.then(Step("n", needed, "", "max(2, ⌈ΣF / R⌉)"))
        demand = max(force / mean.capacity, 2.0 if in_joint == 1 else 0.0)
        return mean._replace(demand=demand, capacity=provided, unit="", message=message, working=working)

    def eccentric(self) -> Outcome | None:
        found, mean = _worst(filter(None, (self.shear(), self.bearing()))), self._concentric
        if found is None or mean is None or found.ratio <= ECCENTRIC_FROM * mean.ratio:
            return None
        what = Text("With the moment on the group, the force on its worst bolt")
        return found._replace(message=compared(what, found.demand, found.capacity, "N"))

    @cached_property
    def _concentric(self) -> Outcome | None:
        def even(load: Load) -> Floats:
            return np.broadcast_to(load.direct, load.shear.shape)

        shears = [self._shear(load, even(load)) for load in self.loads]
        return _worst([*shears, *(self._bearing(layer, load, even(load)) for layer, load in self.pressed)])

    def _shear_resistance(self, load: Load) -> Worked:
        plane, planes = bolts.shear_resistance(self.bolt, load.length, load.packing), len(load.opposing)
        found = plane.then(
            Step("m", planes, note=Text("shear planes")), Step("R", planes * plane.value, "N", "m Rv")
        )
        if self.bolt.standard is Standard.PPBBI:
            return found
        return found.assuming(Text("The thread lies in every shear plane."))

    def _shear(self, load: Load, forces: Floats) -> Outcome:
        resistance, sizes = self._shear_resistance(load), np.linalg.norm(forces, axis=2)
        place = worst_place(sizes)
        return self._outcome(Text("The shear on a bolt"), load, forces, place, resistance)

    def _bearing(self, layer: Layer, load: Load, pushes: Floats) -> Outcome:
        if self.bolt.standard is Standard.PPBBI:
            fy = yield_stress(layer.material, layer.thickness, given=layer.fy_given)
            strengths = [Step("σa", allowable_stress(fy), "Pa"), Step("σb", self.bolt.allowable, "Pa")]
        else:
            strengths = [Step("fu", ultimate_stress(layer.material), "Pa")]
        clear = self.cluster.clear_along(layer, pushes)
        limits, formula = bolts.bearing_resistance(self.bolt, layer.thickness, strengths[0].value, clear)
        place = worst_place(np.linalg.norm(pushes, axis=2) / limits)
        resistance = worked(
            Step("d", self.bolt.diameter, "m"),
            Step("t", layer.thickness, "m", note=layer.name),
            *strengths,
            Step("lc", float(clear[place]), "m", note=Text("along the force, to the edge or the next hole")),
            Step("R", float(limits[place]), "N", formula),
        )
        what = Text("The force of a bolt on {ply}", ply=layer.name)
        return self._outcome(what, load, pushes, place, resistance)

    def _tension(self, load: Load) -> Outcome:
        """The ellipse, which lies inside the curves of SNI 1729 J3.7 and PPBBI."""
        shear, limit = self._shear_resistance(load), bolts.tension_resistance(self.bolt)
        pull, sizes = bolts.PRYING * load.tension, np.linalg.norm(load.shear, axis=2)
        usage = np.hypot(pull / limit.value, sizes / shear.value)
        place = worst_place(usage)
        working = shear.then(
            Step("F", float(sizes[place]), "N"),
            limit,
            Step("T", float(pull[place]), "N", note=Text("with 30 % added for prying")),
            Step("u", float(usage[place]), "", "√((T / Rt)² + (F / R)²)"),
        ).assuming(Text("Prying adds 30 % to the tension, and the plate is strong enough in bending."))
        message = compared(Text("The interaction of tension and shear in a bolt"), working.value, 1.0, "")
        return self._placed(Outcome(working.value, 1.0, "", message, working), load, place)

    def _outcome(
        self, what: str, load: Load, forces: Floats, place: tuple[int, int], limit: Worked
    ) -> Outcome:
        force, direct = float(np.linalg.norm(forces[place])), load.direct[place[0], 0]
        working = limit.then(
            Step(
                "Fd",
                float(np.linalg.norm(direct)),
                "N",
                "V / n",
                Text("this bolt's share of the direct force"),
            ),
            Step("Fm", float(np.linalg.norm(forces[place] - direct)), "N", "M r / Σr²"),
            Step("F", force, "N", note=Text("the two added as vectors")),
        )
        found = Outcome(force, limit.value, "N", compared(what, force, limit.value, "N"), working)
        return self._placed(found, load, place)

    def _placed(self, found: Outcome, load: Load, place: tuple[int, int]) -> Outcome:
        return found._replace(
            working=found.working.assuming(*load.assumptions),
            case=load.combinations[place[0]],
            point=as_point(self.cluster.points[place[1]]),
        )


def _scaled(load: Load, factor: float) -> Load:
    return replace(load, shear=factor * load.shear, direct=factor * load.direct)


def _worst(outcomes: Iterable[Outcome]) -> Outcome | None:
    return max(outcomes, key=lambda outcome: outcome.ratio, default=None)
