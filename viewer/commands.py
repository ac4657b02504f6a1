"""`ifccheck view`. The heavy imports wait until it runs."""

from pathlib import Path
from typing import Annotated

import typer

from ifccheck.errors import InputError
from ifccheck.files import write_atomically

from .options import Colouring, Direction, Look, Quantity


def view(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder that `ifccheck check` wrote.")],
    screenshot: Annotated[Path, typer.Option(metavar="PNG", help="Write a picture and stop.")],
    colour: Annotated[Colouring, typer.Option(help="What the colours show.")] = Colouring.UTILISATION,
    rebuilt: Annotated[bool, typer.Option("--rebuilt", help="Show the rebuilt model.")] = False,
    case: Annotated[str | None, typer.Option(help="Show a diagram of this load case, such as MS.")] = None,
    diagram: Annotated[Quantity, typer.Option(help="Which diagram.")] = Quantity.DEFLECTION,
    direction: Annotated[Direction, typer.Option(help="Where to look from.")] = Direction.OBLIQUE,
) -> None:
    """Review the results in 3D."""
    from ifccheck.model.scene import Shot

    from .folder import read_folder
    from .pictures import render

    scene, results = read_folder(folder)
    if case is not None and case not in scene.diagrams:
        raise InputError(f"{folder}: has no load case {case!r}. It has: {', '.join(scene.diagrams)}.")
    look = Look(colour, rebuilt, case, diagram, direction)
    write_atomically(screenshot, render(scene, results, [Shot(size=(1600, 1000))], look)[0])
