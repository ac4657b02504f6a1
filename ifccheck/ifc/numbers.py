"""The parser drops whatever is no number from a list of numbers, and (NaN,2.,3.) would become (2.,3.,0.)."""

import re
from pathlib import Path

from ..errors import InputError

_NUMBER = r"\s*+[-+]?\d++(?:\.\d*+)?(?:[Ee][-+]?\d++)?\s*+"
_POINT = rf"\s*+\({_NUMBER}(?:,{_NUMBER}){{0,2}}+\)\s*+"
_ABSENT = r"\s*+(?:\$|\(\s*+\))\s*+"  # which makes only the elements that use it unreadable
_BAD_POINT = re.compile(
    rf"=\s*+IFC(?:(?:CARTESIANPOINT|DIRECTION)\s*+\((?!(?:{_POINT}|{_ABSENT})\))"
    rf"|CARTESIANPOINTLIST[23]D\s*+\((?!\s*+\({_POINT}(?:,{_POINT})*+\)|{_ABSENT}))",
    re.IGNORECASE,
)
_NOT_FINITE = re.compile(r"[(,]\s*+[-+]?(?:[Nn][Aa][Nn]|[Ii][Nn][Ff])")
_HEAD = re.compile(r"\s*(#\d+)\s*=\s*(\w*)")
# Exporters do write NaN in these, and such a value is passed over like a blank.
_DESCRIPTIVE = ("IFCPROPERTY", "IFCQUANTITY")


def require_numbers(skeleton: str, path: Path) -> None:
    for pattern in (_BAD_POINT, _NOT_FINITE):
        at = 0
        while found := pattern.search(skeleton, at):
            head = _HEAD.match(skeleton, skeleton.rfind(";", 0, found.start()) + 1)
            if head and not head[2].upper().startswith(_DESCRIPTIVE):
                raise InputError(
                    f"{path}: {head[1]} ({head[2][:60]}) holds NaN, an infinity or something else that is "
                    "not a plain number. Repair the element that uses it, and export the model again."
                )
            at = skeleton.find(";", found.start()) + 1 or len(skeleton)
