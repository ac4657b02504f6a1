"""Laminated elastomeric pads and their anchors, under working loads."""

import math

import numpy as np

from ifccheck.model.arrays import Floats

RATED_STRESS = 6.895e6
SHEAR_MODULUS = 0.69e6
SHAPE_FACTORS = (4.0, 12.0)
SIDE_TO_RUBBER = 4.0
SHEAR_STRAIN = 0.5
FRICTION = 0.2
LEAST_ANCHORED = 0.08  # of the vertical reaction


def shape_factor(area: float, perimeter: float, layer: float) -> float:
    return area / (perimeter * layer)


def shear_strain(movement: Floats, force: Floats, area: float, rubber: float, modulus: float) -> Floats:
    return movement / rubber + force / (modulus * area)


def anchor_force(horizontal: Floats, vertical: Floats) -> Floats:
    return np.maximum(horizontal, LEAST_ANCHORED * vertical)


def anchor_resistance(diameter: float, allowable: float) -> float:
    return math.pi * diameter**2 / 4 * 0.58 * allowable


def embedment(diameter: float, allowable: float, bond: float) -> float:
    """The length over which a straight anchor develops its allowable force."""
    return diameter * allowable / (4 * bond)
