"""The process that checks one model: ``python -m ifccheck.batch.child ORDER``."""

import faulthandler
import json
import sys
from dataclasses import asdict
from pathlib import Path

from ..errors import InputError
from ..model.standing import standing_of
from ..outputs import Options, refuse_to_overwrite, write_outputs
from ..pipeline import run_for_output
from .outcome import Outcome

_GRACE = 10.0  # s


def check_model(model: Path, folder: Path, snapshots: bool) -> Outcome:
    try:
        refuse_to_overwrite(folder, model)
        original, results, scene = run_for_output(model)
        options = Options({}, "en", returned=None, bcf_version=None, snapshots=snapshots, xlsx=False)
        written = write_outputs(original, results, scene, folder, options)
    except InputError as error:
        return Outcome(error=str(error))
    except MemoryError:
        return Outcome(error="The check ran out of memory. Run fewer at once with --jobs.")
    except Exception as error:
        return Outcome(
            error=f"This is a fault in ifccheck ({type(error).__name__}: {error}). "
            "Run `ifccheck check` on this model to see where."
        )
    return Outcome(standing_of(results), files=tuple(path.name for path in written))


def main(order: dict[str, str | float | bool]) -> None:
    # This ends it even inside native code, should whoever started it have died.
    faulthandler.dump_traceback_later(float(order["timeout"]) + _GRACE, exit=True)
    outcome = check_model(Path(str(order["model"])), Path(str(order["folder"])), bool(order["snapshots"]))
    Path(str(order["reply"])).write_text(json.dumps(asdict(outcome)), encoding="ascii")


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
