import subprocess
import sys

import pytest
import typer
from PIL import Image
from typer.testing import CliRunner

from ifccheck.errors import InputError
from ifccheck_viewer.commands import view


def run(*arguments):
    app = typer.Typer()
    app.command()(view)
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def test_a_screenshot_of_a_diagram_is_written(folder, monkeypatch):
    monkeypatch.setenv("IFCCHECK_NO_OPENGL", "1")
    options = ["--rebuilt", "--case", "tt", "--diagram", "moment", "--direction", "top"]
    assert run(folder, "--screenshot", folder / "a.png", *options).exit_code == 0
    with Image.open(folder / "a.png") as picture:
        assert picture.size == (1600, 1000)
        assert len(picture.getcolors(1 << 24)) > 100


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [
        ("--case", "wind", "Choose from: MS, TT"),
        ("--screenshot", "results.json", r"must end in \.png"),
        ("--html", "bridge.ifc", r"must end in \.html"),
        ("--html", "report.html", "is the calculation report"),
    ],
)
def test_a_mistaken_option_is_named(folder, monkeypatch, option, value, cause):
    monkeypatch.chdir(folder)
    with pytest.raises(InputError, match=cause):
        run(folder, option, value)


@pytest.mark.parametrize("name", ["results.json", "scene.npz"])
def test_a_missing_file_is_named(folder, name):
    (folder / name).unlink()
    with pytest.raises(InputError, match=name):
        run(folder, "--html", folder / "a.html")


def test_the_command_is_light_to_import():
    program = "import sys, ifccheck_viewer.commands; print({'pyvista', 'trame', 'PIL'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
