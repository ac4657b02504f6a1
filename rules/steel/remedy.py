"""Finds the lightest stock section that would pass under a failing member's forces."""

from collections.abc import Iterable, Sequence

import numpy as np

from ifccheck.checking.rule import CannotCheck, Context
from ifccheck.mapping.load import load_mappings
from ifccheck.model.arrays import Floats
from ifccheck.model.effects import MY, MZ, N
from ifccheck.model.results import Check
from ifccheck.model.sections import Section
from ifccheck.text import Text

from .bar import Bar
from .catalogue import MemberRule, usages_of


def remedy(rules: Sequence[MemberRule], bar: Bar, checks: Sequence[Check]) -> str:
    if bar.member.material.fy is None:
        return Text("Use a stiffer section or add restraints. With the grade, a section can be named.")
    ratios = {check.rule: check.ratio or 0.0 for check in checks}
    order = sorted(rules, key=lambda rule: -ratios.get(rule.info.id, 0.0))
    for section in _candidates(bar, bar.member.material.fy):
        if (ratio := _utilisation(order, bar.with_section(section))) is not None:
            return Text(
                "{section} is the lightest section in the table that passes every member rule under the "
                "same forces, at {ratio:.2f}. Check again after the change, as the forces will shift.",
                section=section.label,
                ratio=ratio,
            )
    return Text(
        "No section in the table passes under these forces. Add restraints or use a built-up section."
    )


def _candidates(bar: Bar, fy: float) -> Iterable[Section]:
    """Less those that would fail even if nothing buckled and the whole section yielded."""
    sections, strengths = _stock(bar.context)
    fy = max([fy, *(stress for _, stress in bar.member.material.fy_by_thickness)])
    forces = np.abs(bar.forces.components[[N, MY, MZ]]).reshape(3, -1)
    shares = forces[:, forces.argmax(axis=1), None] / (fy * strengths[:, None])  # (force, place, section)
    axial, bending = shares[0], shares[1] + shares[2]
    least = np.maximum(axial + 8 / 9 * bending, axial / 2 + bending).max(axis=0)
    return (section for section, share in zip(sections, least.tolist(), strict=True) if share <= 1)


def _utilisation(order: list[MemberRule], bar: Bar) -> float | None:
    """None as soon as a rule fails or cannot be applied. That rule is then tried first on the next."""
    usages, highest = usages_of(bar), 0.0
    for place, rule in enumerate(order):
        try:
            outcome = rule.apply(usages)
        except CannotCheck:
            return None
        highest = max(highest, outcome.ratio if outcome else 0.0)
        if highest > 1:
            order.insert(0, order.pop(place))
            return None
    return highest


def _stock(context: Context) -> tuple[Sequence[Section], Floats]:
    """With (3, sections): each one's area, and no less than its plastic modulus about y and z."""
    if "steel.stock" not in context.cache:
        sections = load_mappings(context.project.mappings).steel_table()
        area, iy, iz = np.reshape([(one.area, one.iy, one.iz) for one in sections], (-1, 3)).T
        # Z = ∫|z| dA cannot exceed √(A I).
        context.cache["steel.stock"] = sections, np.array([area, np.sqrt(area * iy), np.sqrt(area * iz)])
    stock: tuple[Sequence[Section], Floats] = context.cache["steel.stock"]
    return stock
