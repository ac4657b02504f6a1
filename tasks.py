"""Sets up .venv on first use, then runs a task: python tasks.py demo | test | lint [arguments]."""

import os
import subprocess
import sys
import venv
from pathlib import Path

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit("ifccheck needs Python 3.11 or later.")

import tomllib

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
TOOLS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
TASKS = {
    "demo": [["ifccheck", "demo"]],
    "test": [["pytest", "-n", "auto", "--maxprocesses", "4"]],
    "lint": [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"]],
}


def install(*, dev: bool) -> None:
    """Does nothing if this pyproject.toml is installed already."""
    settings = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    stamp = ENVIRONMENT / ("installed-dev.toml" if dev else "installed.toml")
    if stamp.exists() and stamp.read_text(encoding="utf-8") == settings:
        return
    print(f"Installing into {ENVIRONMENT}. This takes a few minutes, once.", flush=True)
    if not TOOLS.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    extras = tomllib.loads(settings)["dependency-groups"]["dev"] if dev else []
    run(["python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", ".", *extras])
    stamp.write_text(settings, encoding="utf-8")


def run(command: list[str]) -> None:
    # One thread each: the tests run in parallel, and the matrices are small.
    environment = {"OMP_NUM_THREADS": "1", **os.environ}
    if code := subprocess.call([str(TOOLS / command[0]), *command[1:]], cwd=ROOT, env=environment):
        sys.exit(code)


if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1] not in TASKS:
        sys.exit(__doc__)
    install(dev=sys.argv[1] != "demo")
    for tool in TASKS[sys.argv[1]]:
        run([*tool, *sys.argv[2:]])
