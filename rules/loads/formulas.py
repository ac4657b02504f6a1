"""The sizes of the traffic loads, in SI."""

from collections.abc import Sequence

import numpy as np

from ifccheck.model.arrays import GRAVITY, Floats

from .settings import TrackForm

TONNE = 1000 * GRAVITY

LANE_WIDTH = 2.75
KNIFE_EDGE = 49e3  # N/m
TRUCK_AXLES = (50e3, 225e3, 225e3)
TRUCK_SPACINGS = tuple((5.0, float(rear)) for rear in np.linspace(4, 9, 6))
WHEEL_TRACK = 1.75
TRUCK_ALLOWANCE = 0.30
VEHICLE_HEIGHT = 1.8  # of braking and centrifugal forces above the road
PEDESTRIAN = 5e3
NARROWEST_FOOTWAY = 0.6

RAIL_AXLES, RAIL_SPACINGS = (18 * TONNE,) * 6, (1.5, 1.5, 3.0, 1.5, 1.5)
RAIL_LONGEST_SPAN = 12.0  # that those six axles fill
RAIL_TRACTION = 0.25
OPEN_TRACK = 0.45 * TONNE  # N/m

MONORAIL_LATERAL = 0.25


def design_lanes(width: float, median: bool = False) -> int:
    """SNI 1725 8.2, for the whole clear width between kerbs, which a mesh gives only roughly."""
    steps = (5.5, 8.25, 11.0, 13.75, 16.5) if median else (5.25, 7.5, 10.0, 12.5, 15.25)
    return 1 + sum(width >= step - 0.02 for step in steps)


def lane_pressure(length: Floats) -> Floats:
    """SNI 1725 8.3.1, for the total loaded length."""
    return 9e3 * (0.5 + 15 / np.maximum(length, 30.0))


def footway_pressure(length: Floats) -> Floats:
    return np.full(np.shape(length), PEDESTRIAN)


def equivalent_span(spans: Sequence[float]) -> float:
    """Of spans that are continuous with one another."""
    return float(np.sqrt(np.mean(spans) * max(spans)))


def knife_edge_allowance(span: float) -> float:
    return float(np.interp(span, (50, 90), (0.40, 0.30)))


def lane_braking(length: float) -> float:
    """SNI 1725 8.7, for one lane."""
    truck = sum(TRUCK_AXLES)
    return max(0.25 * truck, 0.05 * (truck + float(lane_pressure(np.array(length))) * LANE_WIDTH * length))


def older_braking(length: float, width: float) -> float:
    """RSNI T-02: 5 % of lane D on this width, without the dynamic allowance."""
    return 0.05 * width * (float(lane_pressure(np.array(length))) * length + KNIFE_EDGE)


def rail_impact(span: Floats, track: TrackForm) -> Floats:
    base, rise = {"ballast": (0.1, 22.5), "timber_sleepers": (0.2, 25.0), "direct": (0.3, 25.0)}[track]
    return base + rise / (50 + span)


def equivalent_uniform(axles: Sequence[float], spacings: Sequence[float], span: float) -> float:
    """The load per length that gives the same moment at midspan."""
    places = np.cumsum([0.0, *spacings])
    moments = (span / 4 - np.abs(places[:, None] - places) / 2).clip(0) @ axles
    return float(8 * moments.max() / span**2)


def older_rail_impact(span: float, speed: float, uniform: float, wheel: float) -> float:
    """It hardly varies with speed and lies far below PM 60/2012, so it is never applied."""
    return 0.25 + 5.38 * 1.5 * speed * 3.6 / ((span + 6) * uniform / TONNE * wheel * 1e3)


def rail_braking(locomotive: float, wagons: float, older: bool) -> float:
    """By PM 60/2012, or by the 1988 scheme."""
    return locomotive / 6 + wagons / 10 if older else 0.25 * (locomotive + wagons)


def monorail_train(cars: int) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Axles, and the gaps between them."""
    return (8 * TONNE,) * (4 * cars), ((1.5, 5.7, 1.5, 3.2) * cars)[:-1]


def monorail_impact(span: Floats) -> Floats:
    return 20 / (50 + span)


def monorail_braking(weight: float) -> float:
    """The greater of its inertia at 1 m/s2 and 15 % of its weight."""
    return max(weight / GRAVITY * 1.0, 0.15 * weight)


def centrifugal(speed: float, curvature: Floats) -> Floats:
    """As a share of the weight."""
    return speed**2 * curvature / GRAVITY
