"""The `sample` and `demo` commands. `--help` loads this file, so the builders are imported late."""

from pathlib import Path
from typing import Annotated

import typer

DEMO = "road_truss"


def sample(
    name: Annotated[str, typer.Argument(help="The sample, such as road_truss. A wrong name lists them all.")],
    out: Annotated[Path, typer.Option(help="The folder to write into.")] = Path(),
) -> None:
    """Write a sample bridge as NAME.ifc, with its project file NAME.toml."""
    from .catalogue import write_sample

    write_sample(name, out, tell=typer.echo)


def demo(
    out: Annotated[Path, typer.Option(help="The folder for the model and its results.")] = Path(
        "ifccheck-demo"
    ),
) -> None:
    """Check a sample bridge and show where the results are."""
    from ifccheck.cli import check_command

    from .catalogue import write_sample

    try:
        check_command(model=write_sample(DEMO, out, tell=typer.echo), out=out)
    except typer.Exit as verdict:
        # The bridge has faults for the demo to find: only unusable input is the demo's own failure.
        if verdict.exit_code == 2:
            raise
