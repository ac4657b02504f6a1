"""What each colour means. Blue is kept for a full pass, so nothing else can be taken for one."""

from collections.abc import Sequence
from dataclasses import dataclass

from ifccheck.model.overview import Overview
from ifccheck.model.results import Status, Verdict

from .options import Colouring


@dataclass(frozen=True)
class Swatch:
    label: str
    colour: str

    @property
    def edge(self) -> str:
        """A shade of the same colour: from afar, a slender member is nearly all edges."""
        return "#" + bytes(round(0.68 * part) for part in bytes.fromhex(self.colour[1:])).hex()


PASS_LOW = Swatch("Passes, up to 0.5", "#7cc4f2")
PASS_MIDDLE = Swatch("Passes, 0.5 to 0.8", "#2f8fdc")
PASS_HIGH = Swatch("Passes, over 0.8", "#1349a8")
PASS = Swatch("Passes", PASS_MIDDLE.colour)
FAIL = Swatch("Fails", "#d7191c")
WAIVED = Swatch("Fails, waived", "#ff9466")
PARTLY_LOW = Swatch("Partly checked, up to 0.8", "#f3e796")
PARTLY_HIGH = Swatch("Partly checked, over 0.8", "#f5c400")
PARTLY = Swatch("Partly checked", PARTLY_HIGH.colour)
NOT_CHECKED = Swatch("Not checked", "#85817a")
NO_CHECKS = Swatch("No checks", "#dedbd5")

LEGENDS = {
    Colouring.UTILISATION: (
        *(FAIL, WAIVED, PASS_HIGH, PASS_MIDDLE, PASS_LOW),
        *(PARTLY_HIGH, PARTLY_LOW, NOT_CHECKED, NO_CHECKS),
    ),
    Colouring.STATUS: (FAIL, WAIVED, PASS, PARTLY, NOT_CHECKED, NO_CHECKS),
}

BACKGROUND = "#ffffff"
INK = "#1d2733"
GHOST = "#909ba7"


def swatches(overview: Overview, global_ids: Sequence[str], colouring: Colouring) -> tuple[Swatch, ...]:
    """A member that no rule reached is not checked; a railing simply has no checks."""
    found = {member.global_id: NOT_CHECKED for member in overview.results.members}
    found |= {global_id: _swatch(verdict, colouring) for global_id, verdict in overview.verdicts.items()}
    return tuple(found.get(global_id, NO_CHECKS) for global_id in global_ids)


def _swatch(verdict: Verdict, colouring: Colouring) -> Swatch:
    if verdict.status is Status.FAIL:
        return WAIVED if verdict.waived else FAIL
    ratio = verdict.utilisation or 0.0
    if verdict.status is Status.PASS:
        if colouring is Colouring.STATUS:
            return PASS
        return PASS_LOW if ratio <= 0.5 else PASS_MIDDLE if ratio <= 0.8 else PASS_HIGH
    if verdict.utilisation is None:
        return NOT_CHECKED
    if colouring is Colouring.STATUS:
        return PARTLY
    return PARTLY_LOW if ratio <= 0.8 else PARTLY_HIGH
