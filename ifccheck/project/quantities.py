"""Building blocks of project-file tables: quantities, written with a unit and held in SI, and `Table`."""

import difflib
import math
from collections.abc import Iterable
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, ValidationInfo, model_validator
from pydantic_core import PydanticCustomError

from .units import read_quantity

IN_SI = {"in_si": True}  # the validation context for values from a model, whose numbers are already SI
# In SI. Past these, products overflow.
_SMALLEST, _LARGEST = 1e-18, {"m": 1e8}


def quantity(unit: str, example: str, sign: Literal[">0", ">=0", "any"] = ">0") -> BeforeValidator:
    """Annotates a float that is written as in `example` and held in `unit`."""

    def read(value: object, info: ValidationInfo) -> float:
        if isinstance(value, float | int) and not isinstance(value, bool) and info.context == IN_SI:
            number = float(value)
        elif isinstance(value, str):
            try:
                number = read_quantity(value, unit)
            except ValueError as error:
                raise ValueError(f'{error}. An example is "{example}"') from None
        else:
            raise ValueError(f'it needs a number and its unit in quotes, such as "{example}"')
        if not math.isfinite(number):
            raise ValueError(f"{value!r} is not a finite number")
        if abs(number) > _LARGEST.get(unit, 1e15) or 0 < abs(number) < _SMALLEST:
            raise ValueError(f"{value!r} is beyond any bridge. Check the number and its unit")
        if sign == ">0" and number <= 0:
            raise ValueError(f"{value!r} must be greater than zero")
        if sign == ">=0" and number < 0:
            raise ValueError(f"{value!r} must not be negative")
        return number

    return BeforeValidator(read)


def within(least: float, most: float, unit: str, scale: float) -> AfterValidator:
    """Catches a slip of the unit. The limits are in `unit`, which is `scale` in SI."""

    def check(value: float) -> float:
        if not least <= round(value / scale, 9) <= most:
            raise ValueError(
                f"{value / scale:g} {unit} is outside the usual {least:g} to {most:g} {unit}. Check the unit"
            )
        return value

    return AfterValidator(check)


Length = Annotated[float, quantity("m", "4.5 m")]
Distance = Annotated[float, quantity("m", "4.5 m", ">=0")]
Offset = Annotated[float, quantity("m", "-1.5 m", "any")]
Area = Annotated[float, quantity("m2", "140 mm2")]
Force = Annotated[float, quantity("N", "100 kN")]
LineLoad = Annotated[float, quantity("N/m", "9 kN/m", ">=0")]
Pressure = Annotated[float, quantity("Pa", "5 kN/m2", ">=0")]
Stress = Annotated[float, quantity("Pa", "30 MPa")]
UnitWeight = Annotated[float, quantity("N/m3", "25 kN/m3")]
Moment = Annotated[float, quantity("N*m", "250 kN*m")]
Speed = Annotated[float, quantity("m/s", "60 km/h")]
Angle = Annotated[float, quantity("rad", "30 deg", "any")]
Duration = Annotated[float, quantity("s", "28 days", ">=0")]
Temperature = Annotated[float, quantity("degC", "15 degC", "any")]  # in degrees Celsius
Percentage = Annotated[float, quantity("m/m", "2 %", ">=0")]  # held as a fraction


def _as_word(value: object) -> object:
    return "_".join(value.lower().replace("-", " ").split()) if isinstance(value, str) else value


ANY_CASE = BeforeValidator(_as_word)  # for a Literal or an enum: "Cross beam" reads as "cross_beam"
ONE_OR_MANY = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])


def suggestion(word: str, known: Iterable[str]) -> str:
    choices = sorted(known)
    close = difflib.get_close_matches(word.lower(), choices, n=1, cutoff=0.7)
    return f"Did you mean {close[0]!r}?" if close else f"Use one of: {', '.join(choices)}."


class Table(BaseModel):
    """A table of the project file. A misspelt key is refused, never ignored."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, str_strip_whitespace=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        known = {field.alias or name for name, field in cls.model_fields.items()}
        for key in data if isinstance(data, dict) else ():
            if key not in known:
                details = {"key": key, "hint": suggestion(key, known)}
                raise PydanticCustomError("unknown_key", "this key is not known. {hint}", details)
        return data
