"""The samples by name, and writing one out with its project file and soil log."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib.resources import files
from itertools import count
from pathlib import Path

from ifccheck.errors import InputError
from ifccheck.files import write_atomically

from . import monorail, overpass, panel_bridge, rail_underpass, road_truss, switches
from .writer import Bridge, Style


@dataclass(frozen=True)
class Sample:
    build: Callable[[], Bridge]
    soil: str | None = None  # the log that is written beside the model
    rates: bool = False  # it is one of several alternatives, so unit rates are written too


SAMPLES = {
    "road_truss": Sample(road_truss.build, "site_a.csv"),
    "rail_underpass": Sample(rail_underpass.build, "site_a.csv"),
    "panel_bridge": Sample(panel_bridge.build),
    "monorail_guideway": Sample(monorail.guideway, "site_e.csv"),
    "switch_3in1": Sample(switches.THREE_IN_ONE.build, "site_e.csv"),
    "switch_5in1": Sample(switches.FIVE_IN_ONE.build, "site_e.csv"),
    "overpass_single_pier": Sample(overpass.single_pier, "site_b.csv", rates=True),
    "overpass_twin_pier": Sample(overpass.twin_pier, "site_b.csv", rates=True),
    "overpass_pile_bent": Sample(overpass.pile_bent, "site_b.csv", rates=True),
}


def write_sample(
    name: str, folder: Path, style: Style | None = None, tell: Callable[[str], None] | None = None
) -> Path:
    """Write NAME.ifc, NAME.toml and any soil log, and return the path of the model."""
    if name not in SAMPLES:
        raise InputError(f"There is no sample called {name!r}. Choose one of: {', '.join(SAMPLES)}.")
    sample = SAMPLES[name]
    contents = {f"{name}.ifc": sample.build().to_bytes(style), f"{name}.toml": _data(f"projects/{name}.toml")}
    if sample.soil:
        contents[sample.soil] = _data(f"soil/{sample.soil}")
    if sample.rates and not (folder / "rates.toml").exists():  # the rates there may be the user's own
        contents["rates.toml"] = _data("projects/rates.toml")
    for file_name, data in contents.items():
        path = folder / file_name
        backup = _back_up(path, data)
        write_atomically(path, data)
        if tell:
            tell(f"Wrote {path}" + (f" (what it held before is in {backup.name})" if backup else ""))
    return folder / f"{name}.ifc"


def _back_up(path: Path, replacement: bytes) -> Path | None:
    """People edit a sample to try things, so a file that differs is kept."""
    try:
        present = path.read_bytes() if path.is_file() else replacement
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Choose another folder.") from error
    if present == replacement:
        return None
    names = (path.with_name(f"{path.name}.{number}.bak") for number in count(1))
    backup = next(name for name in names if not name.exists())
    write_atomically(backup, present)
    return backup


def _data(path: str) -> bytes:
    return files(__package__).joinpath(path).read_bytes()
