"""Earthquake by SNI 2833:2016: a response spectrum, a single mode, or a given coefficient."""

import numpy as np

from ifccheck.analysis.loads import Shaking, StaticAction
from ifccheck.analysis.modes import RIGID_PERIOD, Vibration, correlation
from ifccheck.analysis.springs import spring_number
from ifccheck.checking.rule import CannotCheck
from ifccheck.model.arrays import Floats
from ifccheck.model.notes import Finding
from ifccheck.text import Text

from .masses import shaken_weights
from .piers import mark_response_factors
from .plan import Kind, Plan
from .site import seismic, site_spectrum
from .spectrum import COMPANION, CONNECTION_R, DAMPING, Spectrum
from .substructure import substructure

CASES = ("EQ along", "EQ across")
Response = tuple[Floats, Floats, Floats]  # shapes, their amplitudes in g for each direction, correlation


def add_earthquake(plan: Plan, live_share: float) -> None:
    given = seismic(plan.project)
    if not given.applies:
        plan.basis.append(Text("No earthquake acts on the masses, as the project file says."))
        return
    if not given.model_fields_set and (plan.traffic.kind == "none" or Kind.EARTHQUAKE in plan.transient):
        return
    try:
        spectrum = None if given.coefficient else _spectrum(plan)
    except CannotCheck as why:
        rule = "seismic.spectrum" if given.pga is None else "seismic.site_class"
        shaken = substructure(plan.structure)
        plan.findings.append(Finding(rule, why.reason, shaken, blocking=bool(shaken), need=why.need))
        return
    if keys := _add_actions(plan, spectrum, live_share):
        plan.offer(Kind.EARTHQUAKE, "", keys)
        plan.applied |= {"seismic.force", "seismic.directions"}
        plan.basis.append(Text("EQ: each direction acts either way, with 30 % of the other."))


def _add_actions(plan: Plan, spectrum: Spectrum | None, live_share: float) -> list[str]:
    given, weights, keys = seismic(plan.project), shaken_weights(plan, live_share), list[str]()
    # Each bridge's action reaches only its own segments and springs, so they can all share these.
    on_segments, on_springs = np.ones((2, len(plan.structure.frame.segments))), _connections(plan)
    for bridge in plan.bridges:
        own = weights.picked(np.isin(weights.nodes, bridge.nodes))
        if not len(own):
            continue
        plan.basis.append(
            Text(
                "EQ: {weight:.0f} kN is shaken, which is all permanent weight but the piles', with "
                "{share:.0f} % of the traffic. Along the bridge is ({x:.2f}, {y:.2f}) in plan.",
                weight=own.sizes.sum() / 1e3,
                share=100 * live_share,
                x=round(bridge.axes[0, 0], 2) + 0.0,
                y=round(bridge.axes[0, 1], 2) + 0.0,
            )
        )
        vibration = Vibration(plan.portions, own, bridge.axes[:2])
        factors: tuple[Floats | None, Floats | None] = None, None
        if spectrum is None:
            shapes, amplitudes, together = _given(plan, vibration, given.coefficient or 0.0)
        else:
            method = _modal if given.method == "modal" else _single_mode
            shapes, amplitudes, together = method(plan, vibration, spectrum)
            mark_response_factors(plan, bridge, on_segments)
            factors = on_segments, on_springs
        # Each row then holds its mode's real forces, for whoever reads the loads themselves.
        sizes = np.abs(amplitudes).max(axis=0).clip(1e-30)
        shaking = Shaking(CASES, amplitudes / sizes, together, COMPANION, *factors)
        loads = vibration.loads(shapes * sizes[:, None])
        keys.append(plan.add(StaticAction(f"EQ {len(keys)}", "EQ", loads, False, shaking)))
    return keys


def _spectrum(plan: Plan) -> Spectrum:
    (spectrum, source), given = site_spectrum(plan.project), seismic(plan.project)
    plan.applied |= {"seismic.amplification", "seismic.spectrum", "seismic.zone"}
    if not given.site_class:
        plan.applied.add("seismic.site_class")
    plan.basis.append(
        Text(
            "EQ: PGA = {pga:g}, Ss = {ss:g} and S1 = {s1:g}. {source} As = {ground:.3f}, SDS = "
            "{plateau:.3f}, SD1 = {long:.3f}, T0 = {t0:.3f} s and Ts = {ts:.3f} s, in seismic zone {zone}.",
            pga=given.pga,
            ss=given.ss,
            s1=given.s1,
            source=source,
            ground=spectrum.ground,
            plateau=spectrum.plateau,
            long=spectrum.at_one_second,
            t0=spectrum.t0,
            ts=spectrum.ts,
            zone=spectrum.zone,
        )
    )
    plan.basis.append(
        Text("EQ: bearings take R = 0.8. The deck, caps, footings, piles and all movements take R = 1.")
    )
    return spectrum


def _connections(plan: Plan) -> Floats:
    frame = plan.structure.frame
    factors = np.ones(len(frame.links) + len(frame.supports))
    for bearing in plan.structure.bearings:
        factors[spring_number(frame, bearing)] = 1 / CONNECTION_R
    return factors


def _given(plan: Plan, vibration: Vibration, coefficient: float) -> Response:
    plan.basis.append(
        Text(
            "EQ: {coefficient:g} of each weight acts sideways, as given, with no R.", coefficient=coefficient
        )
    )
    return vibration.pushes, coefficient * np.eye(2), np.eye(2)


def _single_mode(plan: Plan, vibration: Vibration, spectrum: Spectrum) -> Response:
    periods = vibration.rayleigh_periods()
    coefficients = spectrum.coefficient(periods)
    for case, period, coefficient in zip(CASES, periods, coefficients, strict=True):
        plan.basis.append(
            Text(
                "{case}: a single mode of {period:.3f} s, so Csm = {coefficient:.3f} acts on each weight. "
                "This method is for regular bridges.",
                case=case,
                period=period,
                coefficient=coefficient,
            )
        )
    return vibration.pushes, np.diag(coefficients), np.eye(2)


def _modal(plan: Plan, vibration: Vibration, spectrum: Spectrum) -> Response:
    """Two further rows hold the mass that no mode does, and move with the ground."""
    modes = vibration.modes()
    coefficients = spectrum.coefficient(modes.periods)
    rigid = float(coefficients[-1:].max(initial=spectrum.ground))
    for case, shares in zip(CASES, modes.mass_shares, strict=True) if len(modes.periods) else ():
        main = shares.argmax()
        plan.basis.append(
            Text(
                "{case}: {count} modes, combined by CQC, hold {held:.1f} % of the mass, and the rest is "
                "added at {rigid:.3f} g. The main one has {share:.0f} %, with T = {period:.3f} s and Csm = "
                "{coefficient:.3f}.",
                case=case,
                count=len(shares),
                held=100 * shares.sum(),
                rigid=rigid,
                share=100 * shares[main],
                period=modes.periods[main],
                coefficient=coefficients[main],
            )
        )
    periods = np.append(modes.periods, [RIGID_PERIOD] * 2)
    return (
        np.vstack([modes.shapes, modes.missing]),
        np.hstack([modes.participation * coefficients, rigid * np.eye(2)]),
        correlation(periods, DAMPING, spectrum.t0),
    )
