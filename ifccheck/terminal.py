"""The console, and progress bars on it."""

from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, TaskID, TextColumn
from rich.progress import Progress as Bars

from .progress import Progress, silent


def one_line(text: str) -> str:
    """Without line breaks or escape codes, which a file's name may hold."""
    return "".join(letter if letter.isprintable() else "?" for letter in " ".join(text.split()))


@contextmanager
def progress_bars() -> Iterator[Progress]:
    """One bar for each stage, on a terminal only. They vanish when the work is done."""
    console = Console(stderr=True)
    if not console.is_terminal:
        yield silent
        return
    columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn()
    with Bars(*columns, console=console, transient=True) as bars:
        tasks: dict[str, TaskID] = {}

        def show(stage: str, done: int, total: int) -> None:
            if stage not in tasks:
                tasks[stage] = bars.add_task(stage)
            bars.update(tasks[stage], completed=done, total=total)

        yield show
