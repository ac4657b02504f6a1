"""The samples by name, and writing one out with its project file and soil log."""

from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

from ifccheck.errors import InputError
from ifccheck.files import write_atomically

from . import road_truss
from .writer import Bridge, Style

SAMPLES: dict[str, Callable[[], Bridge]] = {
    "road_truss": road_truss.superstructure,
}


def write_sample(name: str, folder: Path, style: Style | None = None) -> Path:
    """Write NAME.ifc and NAME.toml, and return the path of the model."""
    if name not in SAMPLES:
        raise InputError(f"There is no sample called {name!r}. Choose one of: {', '.join(SAMPLES)}.")
    write_atomically(folder / f"{name}.toml", _data(f"projects/{name}.toml"))
    return SAMPLES[name]().write(folder / f"{name}.ifc", style)


def _data(path: str) -> bytes:
    return files(__package__).joinpath(path).read_bytes()
