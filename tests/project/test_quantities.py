import math
import random
from typing import Annotated

import pytest
from pydantic import TypeAdapter, ValidationError

from ifccheck.project import quantities as q
from ifccheck.project.bars import read_bars

G = 9.80665


def read(kind, value):
    return TypeAdapter(kind).validate_python(value)


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        (q.Length, "4,5 m", 4.5),
        (q.Length, "1.250 m", 1.25),
        (q.Length, "0,125m", 0.125),
        (q.Length, " 12\u00a0500 MM ", 12.5),
        (q.Offset, "−1.5 m", -1.5),
        (q.Area, "98.7 mm²", 98.7e-6),
        (q.Force, "10 ton", 1e4 * G),
        (q.Force, "10 tf", 1e4 * G),
        (q.Force, "100 KN", 1e5),
        (q.Force, "1.234,5 kN", 1234.5e3),
        (q.Force, "1,234.5 kN", 1234.5e3),
        (q.Force, "1.500.000 N", 1.5e6),
        (q.LineLoad, "0 kg/m", 0),
        (q.Stress, "350 kg/cm2", 350e4 * G),
        (q.Stress, "30 Mpa", 30e6),
        (q.Stress, "2e5 N/mm^2", 2e11),
        (q.Stress, "60 ksi", 60e3 * 0.45359237 * G / 0.0254**2),
        (q.UnitWeight, "2,4 t/m3", 2400 * G),
        (q.Moment, "250 kNm", 250e3),
        (q.Moment, "25 ton.m", 25e3 * G),
        (q.Speed, "72 km/jam", 20),
        (q.Angle, "30°", math.pi / 6),
        (Annotated[float, q.quantity("N*m/rad", "5 kN*m/rad")], "5 kN·m/rad", 5e3),
        (q.Temperature, "15 °C", 15),
        (q.Percentage, "2,5 %", 0.025),
    ],
)
def test_reads_as_engineers_mean_it(kind, text, value):
    assert read(kind, text) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize(
    ("kind", "value", "cause"),
    [
        (q.Force, "1,500 kN", "write 1500 or 1.5"),
        (q.Stress, "2.400 kg/cm2", "write 2400 or 2.4"),
        (q.Length, "1,234 m", "write 1234 or 1.2340"),
        (q.Length, 4.5, "unit in quotes"),
        (q.Length, True, "unit in quotes"),
        (q.Length, "4.5", "no unit"),
        (q.Length, "nan m", "not a number"),
        (q.Length, "1e999 m", "too large"),
        (q.Length, "1.2.3 m", "not a number"),
        (q.Length, "4 kN", "wrong kind"),
        (q.Length, "4 m + 5 m", "not a known unit"),
        (q.Length, "4 m**9**9", "not a known unit"),
        (q.Angle, "2 %", "wrong kind"),
        (q.Length, "0 m", "greater than zero"),
        (q.LineLoad, "-1 kN/m", "negative"),
    ],
)
def test_refuses_and_names_the_cause(kind, value, cause):
    with pytest.raises(ValidationError, match=cause):
        read(kind, value)


def test_either_decimal_mark_gives_the_same_value():
    numbers = random.Random(1)
    for _ in range(200):
        text = f"{numbers.uniform(1, 5000):.{numbers.choice([1, 2, 4])}f}"
        assert read(q.Force, f"{text.replace('.', ',')} kN") == pytest.approx(float(text) * 1e3)


@pytest.mark.parametrize(
    ("text", "count", "diameter", "spacing", "area"),
    [
        ("12D25", 12, 0.025, None, 5890.5),
        ("12 d 25", 12, 0.025, None, 5890.5),
        ("D13-150", None, 0.013, 0.15, 884.88),
        ("Ø13 – 150", None, 0.013, 0.15, 884.88),
        ("D13@150 mm", None, 0.013, 0.15, 884.88),
        ("5D16-100", 5, 0.016, 0.1, 10053),
    ],
)
def test_bar_notation(text, count, diameter, spacing, area):
    bars = read_bars(text)
    assert (bars.count, bars.diameter, bars.spacing) == (count, diameter, spacing)
    assert bars.area * 1e6 == pytest.approx(area, rel=1e-4)


@pytest.mark.parametrize("text", ["D16", "0D16", "12D320", "D16-20", "16-200", "", 12])
def test_doubtful_bar_notation_is_refused(text):
    with pytest.raises(ValueError, match=r"notation|at least one|spacing in mm"):
        read_bars(text)
