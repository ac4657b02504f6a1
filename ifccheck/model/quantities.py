"""SI values in the units engineers read: kN, kN·m, MPa and mm."""

import math

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

# SI unit: the unit shown, and how many SI units it holds.
_UNITS = {
    "N": ("kN", 1e3),
    "N*m": ("kN·m", 1e3),
    "N/m": ("kN/m", 1e3),
    "N*m/m": ("kN·m/m", 1e3),
    "N*m2": ("kN·m²", 1e3),
    "N/m2": ("kN/m²", 1e3),
    "N/m3": ("kN/m³", 1e3),
    "Pa": ("MPa", 1e6),
    "m": ("mm", 1e-3),
    "m2": ("mm²", 1e-6),
    "m3": ("mm³", 1e-9),
    "m4": ("mm⁴", 1e-12),
    "m6": ("mm⁶", 1e-18),
    "m2/m": ("mm²/m", 1e-6),
    "m/s2": ("m/s²", 1.0),
    "kg/m3": ("kg/m³", 1.0),
}
# From this size on, a length or an area belongs to the structure rather than to a section.
_LARGE = {"m": (3.0, "m"), "m2": (3.0, "m²"), "m3": (3.0, "m³")}
_SOIL_PRESSURE = 1e5  # Pa; less than this reads better in kPa


def display_unit(unit: str, size: float) -> tuple[str, float]:
    """The unit for values of about this size, and what to divide them by. Unknown units stay."""
    if unit in _LARGE and abs(size) >= _LARGE[unit][0]:
        return _LARGE[unit][1], 1.0
    if unit == "Pa" and 0 < abs(size) < _SOIL_PRESSURE:
        return "kPa", 1e3
    return _UNITS.get(unit, (unit, 1.0))


def format_number(value: float) -> str:
    """Four significant figures, with powers of ten in steps of three beyond the everyday range."""
    if 1e-4 <= abs(value) < 9999:
        return f"{value:.4g}"
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if value == 0:
        return "0"
    value = float(f"{value:.4g}")
    exponent = math.floor(math.log10(abs(value)))
    if -4 <= exponent < 6:
        return f"{value:g}"
    power = 3 * (exponent // 3)
    return f"{value / 10.0**power:.4g}×10{str(power).translate(_SUPERSCRIPTS)}"


def format_quantity(value: float | None, unit: str = "", *, like: float | None = None) -> str:
    """``format_quantity(1.25e6, "N*m")`` is "1250 kN·m". `like` is a value whose unit to share."""
    if value is None:
        return "–"
    name, factor = display_unit(unit, value if like is None else like)
    return f"{format_number(value / factor)} {name}".rstrip()


def format_ratio(ratio: float | None) -> str:
    """Two decimals, or as many as it takes for a failure not to read as 1.00."""
    if ratio is None:
        return "–"
    if 1.0 < ratio < 1.005:
        return f"{math.ceil(ratio * 1000) / 1000:.3f}"
    return f"{ratio:.2f}"
