"""The samples by name, and writing one out with its project file and soil log."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

from ifccheck.errors import InputError
from ifccheck.files import write_atomically

from . import monorail, overpass, panel_bridge, rail_underpass, road_truss, switches
from .writer import Bridge, Style


@dataclass(frozen=True)
class Sample:
    build: Callable[[], Bridge]
    soil: str | None = None  # the log that is written beside the model


SAMPLES = {
    "road_truss": Sample(road_truss.build, "site_a.csv"),
    "rail_underpass": Sample(rail_underpass.build, "site_a.csv"),
    "panel_bridge": Sample(panel_bridge.build),
    "monorail_guideway": Sample(monorail.guideway, "site_e.csv"),
    "switch_3in1": Sample(switches.THREE_IN_ONE.build, "site_e.csv"),
    "switch_5in1": Sample(switches.FIVE_IN_ONE.build, "site_e.csv"),
    "overpass_single_pier": Sample(overpass.single_pier, "site_b.csv"),
    "overpass_twin_pier": Sample(overpass.twin_pier, "site_b.csv"),
    "overpass_pile_bent": Sample(overpass.pile_bent, "site_b.csv"),
}


def write_sample(name: str, folder: Path, style: Style | None = None) -> Path:
    """Write NAME.ifc, NAME.toml and any soil log, and return the path of the model."""
    if name not in SAMPLES:
        raise InputError(f"There is no sample called {name!r}. Choose one of: {', '.join(SAMPLES)}.")
    write_atomically(folder / f"{name}.toml", _data(f"projects/{name}.toml"))
    sample = SAMPLES[name]
    if sample.soil:
        write_atomically(folder / sample.soil, _data(f"soil/{sample.soil}"))
    return sample.build().write(folder / f"{name}.ifc", style)


def _data(path: str) -> bytes:
    return files(__package__).joinpath(path).read_bytes()
