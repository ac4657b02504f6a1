"""`ifccheck view`. The heavy imports wait until it runs."""

import threading
import webbrowser
from pathlib import Path
from typing import Annotated

import typer

from ifccheck.errors import InputError
from ifccheck.files import write_atomically

from .options import Colouring, Direction, Look, Quantity

SCREENSHOT_SIZE = (1600, 1000)


def view(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder that `ifccheck check` wrote.")],
    screenshot: Annotated[Path | None, typer.Option(metavar="PNG", help="Write a picture and stop.")] = None,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the review as one HTML file and stop.")
    ] = None,
    colour: Annotated[Colouring, typer.Option(help="What the colours show.")] = Colouring.UTILISATION,
    rebuilt: Annotated[
        bool, typer.Option("--rebuilt", help="Show the rebuilt model on see-through solids.")
    ] = False,
    case: Annotated[str | None, typer.Option(help="Show a diagram of this load case, such as MS.")] = None,
    diagram: Annotated[
        Quantity | None, typer.Option(help="Which diagram: deflection, unless you choose.")
    ] = None,
    direction: Annotated[Direction, typer.Option(help="Where to look from.")] = Direction.OBLIQUE,
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Review the results in 3D, in the browser."""
    from ifccheck.model.scene import Shot

    from .folder import read_folder
    from .review.page import standalone_page
    from .review.parts import Parts

    _require_ending(screenshot, ".png")
    _require_ending(html, ".html", ".htm")
    if html and html.resolve() == (folder / "report.html").resolve():
        raise InputError(f"{html}: is the calculation report. Choose another name.")
    scene, results = read_folder(folder)
    if case is not None or diagram is not None:
        case = _choose_case(folder, list(scene.diagrams), case)
    look = Look(colour, rebuilt, case, diagram or Quantity.DEFLECTION, direction)
    if screenshot:
        from .pictures import render

        write_atomically(screenshot, render(scene, results, [Shot(size=SCREENSHOT_SIZE)], look)[0])
        typer.echo(f"Wrote {screenshot}")
    if html:
        write_atomically(html, standalone_page(Parts(scene, results, look), folder / "issues.bcf"))
        typer.echo(f"Wrote {html}")
    if not screenshot and not html:
        from .review.server import serve

        parts = Parts(scene, results, look)
        serve(parts, folder / "issues.bcf", port, lambda address: _announce(address, not no_browser))


def _require_ending(path: Path | None, *endings: str) -> None:
    """Also keeps a slip of the hand from writing over the model or the results."""
    if path and path.suffix.lower() not in endings:
        raise InputError(f"{path}: the name must end in {endings[0]}.")


def _choose_case(folder: Path, cases: list[str], wanted: str | None) -> str:
    if not cases:
        raise InputError(f"{folder}: nothing was analysed, so there is no diagram. Try --rebuilt.")
    if wanted is None:
        return cases[0]
    for case in [wanted] if wanted in cases else cases:
        if case.casefold() == wanted.casefold():
            return case
    raise InputError(f"{folder}: has no load case {wanted!r}. Choose from: {', '.join(cases)}.")


def _announce(address: str, open_browser: bool) -> None:
    typer.echo(f"Review at {address}\nPress Ctrl+C to stop.")
    if open_browser:  # some browsers do not return until they are closed
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
