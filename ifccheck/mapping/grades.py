"""From a free name to a material."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ..model.arrays import GRAVITY
from ..model.materials import Material, MaterialKind
from ..model.notes import Origin
from .schema import Grade, GradePattern, MappingData, is_believable
from .words import Vocabulary, fold

MPA = 1e6
_IN_MPA = {"ksi": 6.894757, "psi": 6.894757e-3, "kg/cm2": GRAVITY / 100, "kgf/cm2": GRAVITY / 100}
_BEFORE, _AFTER = r"(?<![a-z\d])(?<!\d[.,])", r"(?![.,]?\d)"
_MARKS = str.maketrans({"’": "'", "‘": "'", "`": "'", "´": "'", "′": "'", "–": "-", "_": " "})


@dataclass(frozen=True)
class Reading:
    """One source's word on strength, in Pa."""

    label: str
    kind: MaterialKind
    fy: float | None = None
    fu: float | None = None
    fc: float | None = None
    fy_by_thickness: tuple[tuple[float, float], ...] = ()
    origin: Origin = Origin.MAPPING
    doubt: str | None = None


class Grades:
    def __init__(self, data: MappingData) -> None:
        self._data = data
        kinds = data.kinds.items()
        self._words = Vocabulary((word, kind) for kind, entry in kinds for word in entry.words)
        self._weak_words = Vocabulary((word, kind) for kind, entry in kinds for word in entry.weak_words)
        self._precast = Vocabulary((word, True) for word in data.precast_words)
        self._heavy = Vocabulary(data.heavy_kn_m3.items())
        names = {alias: name for name, grade in data.grades.items() for alias in grade.also}
        names |= {name: name for name in data.grades}
        # Of two spellings of one name the later comes first, as it is the user's.
        longest_first = sorted(names, key=lambda alias: len(re.sub(r"\W", "", alias)))[::-1]
        self._named = [(_name_pattern(alias), names[alias]) for alias in longest_first]

    def default(self, kind: MaterialKind) -> Material:
        entry = self._data.kinds[kind]
        modulus = entry.modulus_mpa * MPA
        return Material("", kind, entry.unit_weight_kn_m3 * 1e3, modulus, modulus / (2 + 2 * entry.poisson))

    def kind(self, name: str) -> MaterialKind:
        """By its words alone."""
        hits = self._words.find(name) or self._weak_words.find(name)
        return hits[0].meaning if hits else MaterialKind.UNKNOWN

    def is_precast(self, name: str) -> bool:
        return bool(self._precast.find(name))

    def readings(self, name: str, kind: MaterialKind) -> list[Reading]:
        """Every grade in the name that a material of this kind can have."""
        text = re.sub(r"\s+", " ", fold(name.translate(_MARKS)))
        found = []
        for pattern, label in self._named:
            text, count = re.subn(pattern, "|", text)
            if count:
                found.append(_named_reading(label, self._data.grades[label]))
        for entry in self._data.grade_patterns:
            if entry.kind is kind or not entry.needs_kind:
                pattern = f"{_BEFORE}(?:{entry.pattern}){_AFTER}"
                found += _spelt_readings(entry, pattern, text)
                text = re.sub(pattern, "|", text, flags=re.IGNORECASE)
        if kind is MaterialKind.UNKNOWN:
            return found if len({reading.kind for reading in found}) == 1 else []
        return [reading for reading in found if reading.kind is kind]

    def material(self, name: str, kind: MaterialKind, readings: Sequence[Reading]) -> Material:
        """With the lowest of each strength that the readings give."""
        material = replace(self.default(kind), name=name, precast=self.is_precast(name))
        weight = max([material.unit_weight, *(1e3 * hit.meaning for hit in self._heavy.find(name))])
        material = replace(material, unit_weight=weight)
        if not readings:
            return material
        weakest = min(readings, key=lambda reading: round((reading.fc or reading.fy or math.inf) / MPA, 0))
        fy, fu, fc = (
            min(filter(None, (getattr(reading, key) for reading in readings)), default=None)
            for key in ("fy", "fu", "fc")
        )
        table = next((r.fy_by_thickness for r in (weakest, *readings) if r.fy_by_thickness), ())
        modulus = 4700 * math.sqrt(fc / MPA) * MPA if fc else material.modulus
        return replace(
            material,
            grade=weakest.label,
            fy=fy,
            fu=fu,
            fc=fc,
            origin=weakest.origin,
            fy_by_thickness=tuple((limit, min(value, fy or value)) for limit, value in table),
            modulus=modulus,
            shear_modulus=material.shear_modulus * modulus / material.modulus,
        )

    def bolt_grade(self, name: str) -> str | None:
        text = fold(name.translate(_MARKS))
        for grade, aliases in self._data.bolt_grades.items():
            for alias in (grade, *aliases):
                # A class such as 8.8 may follow letters directly: "Gr8.8".
                numeric = r"(?<![\d.,])" + re.escape(alias).replace(r"\.", "[.,]") + _AFTER
                if re.search(numeric if alias[0].isdigit() else _name_pattern(alias), text):
                    return grade
        return None


def _name_pattern(name: str) -> str:
    runs = re.findall(r"[^\W\d_]+|\d+", fold(name))
    body = "[ .,-]{0,3}".join(
        "(?:grade|gr)?" if run == "grade" and at else run for at, run in enumerate(runs)
    )
    return _BEFORE + body + _AFTER


def _named_reading(label: str, grade: Grade) -> Reading:
    table = tuple((limit / 1000, fy * MPA) for limit, fy in sorted(grade.fy_by_thickness))
    fy, fu, fc = (mpa * MPA if mpa else None for mpa in (grade.fy_mpa, grade.fu_mpa, grade.fc_mpa))
    return Reading(label, grade.kind, fy or (table[0][1] if table else None), fu, fc, table)


def _spelt_readings(entry: GradePattern, pattern: str, text: str) -> Iterator[Reading]:
    for match in re.finditer(pattern, text, re.IGNORECASE):
        digits, unit = match[1] or "", match.groupdict().get("unit") or ""
        if unit == "psi":  # thousands of them, so a comma is no decimal sign
            digits = digits.replace(",", "")
        if not re.fullmatch(r"\d+([.,]\d+)?", digits):
            continue
        mpa = float(digits.replace(",", ".")) * entry.factor * _IN_MPA.get(unit, 1.0)
        if is_believable(entry.gives, mpa):
            written = re.sub("BJ ?T([SP])(?= ?-?\\d{3})", r"BjT\1", match[0].upper())
            label = entry.label.format(text=written, number=digits, mpa=f"{round(mpa, 1):g}")
            fy, fu, fc = (mpa * MPA if entry.gives == key else None for key in ("fy", "fu", "fc"))
            yield Reading(label, entry.kind, fy, fu, fc, doubt=entry.doubt)
