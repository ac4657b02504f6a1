"""Check bridges exported as IFC against the Indonesian design codes.

The public interface is `check`, `InputError`, the results that `check` returns, and `ifccheck.plugin`.
"""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from .errors import InputError
from .version import VERSION as __version__

if TYPE_CHECKING:
    from .model.results import Results

__all__ = ["InputError", "__version__", "check"]


def check(path: str | os.PathLike[str], project: str | os.PathLike[str] | None = None) -> Results:
    """Checks a model and returns what ``results.json`` would hold. Nothing is written.

    Without `project`, the ``.toml`` file of the same name beside the model is used, if there is one.
    Raises `InputError` if either file cannot be used.
    """
    from .pipeline import run  # late, so that importing the package stays quick

    return run(Path(path), None if project is None else Path(project)).results
