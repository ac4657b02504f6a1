"""A member's least and greatest forces. As plain dictionaries they would take ten times the memory."""

from array import array
from collections.abc import Iterator, Mapping

from .arrays import Floats

FORCE_NAMES = ("axial", "shear_major", "moment_major", "shear_minor", "moment_minor", "torsion")
Ranges = dict[str, tuple[float, float]]


class ForceRanges(Mapping[str, Ranges]):
    """By load case. `values` is (cases, forces, 2)."""

    __slots__ = ("_cases", "_values")

    def __init__(self, cases: tuple[str, ...], values: Floats) -> None:
        self._cases, self._values = cases, array("d", values.ravel().tolist())

    def __len__(self) -> int:
        return len(self._cases)

    def __iter__(self) -> Iterator[str]:
        return iter(self._cases)

    def __getitem__(self, case: str) -> Ranges:
        if case not in self._cases:
            raise KeyError(case)
        size = 2 * len(FORCE_NAMES)
        own = self._values[size * self._cases.index(case) :][:size]
        return dict(zip(FORCE_NAMES, zip(own[0::2], own[1::2], strict=True), strict=True))

    def __repr__(self) -> str:
        return repr(dict(self))

    def __deepcopy__(self, _: object) -> dict[str, Ranges]:
        """So that `dataclasses.asdict` gives plain data."""
        return dict(self)
