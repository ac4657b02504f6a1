"""The command line. The stages are imported inside the commands, so that --help is quick."""

import atexit
import gc
import io
import json
import sys
from enum import StrEnum
from importlib.metadata import entry_points
from pathlib import Path
from typing import Annotated

import typer

from .errors import InputError
from .version import VERSION

UNUSABLE_INPUT = 2
INTERNAL_FAULT = 4

ModelPath = Annotated[Path, typer.Argument(metavar="MODEL", help="The .ifc or .ifczip file.")]


class BcfVersion(StrEnum):
    V21 = "2.1"
    V30 = "3.0"


def check_command(
    model: ModelPath,
    project: Annotated[
        Path | None, typer.Option(help="The project file. Default: MODEL.toml beside the model.")
    ] = None,
    bcf: Annotated[Path | None, typer.Option(help="The BCF that came back from the last check.")] = None,
    out: Annotated[
        Path | None, typer.Option(help="The folder for the results. Default: MODEL-results.")
    ] = None,
    no_snapshots: Annotated[bool, typer.Option("--no-snapshots", help="Draw no pictures.")] = False,
    bcf_version: Annotated[BcfVersion | None, typer.Option(help="For a new BCF. Default: 2.1.")] = None,
    lang: Annotated[str, typer.Option(help="The language of the report and the BCF: en or id.")] = "en",
    xlsx: Annotated[bool, typer.Option("--xlsx", help="Also write the check table as checks.xlsx.")] = False,
) -> None:
    """Check a model. Exit code: 0 all passed, 1 a check failed, 2 unusable input, 3 not all checked."""
    from rich.console import Console

    from .bcf.archive import read_bcf
    from .bcf.waivers import apply_waivers
    from .outputs import Options, refuse_to_overwrite, write_outputs
    from .pipeline import run_for_output
    from .report.summary import print_summary
    from .terminal import progress_bars
    from .text import load_catalogue

    folder = out or Path(f"{model.stem}-results")
    refuse_to_overwrite(folder, model, bcf, project)
    returned = read_bcf(bcf) if bcf else None
    version = bcf_version.value if bcf_version else None
    options = Options(load_catalogue(lang), lang.lower(), returned, version, not no_snapshots, xlsx)
    with progress_bars() as progress:
        original, results, scene = run_for_output(model, project, progress)
        results = apply_waivers(results, returned)
        progress("Writing the results", 0, 1)
        written = write_outputs(original, results, scene, folder, options)
    print_summary(results, Console())
    typer.echo(f"\nWritten to {folder}: {', '.join(path.name for path in written)}")
    typer.echo(f'Review it in 3D with: ifccheck view "{folder}"')
    raise typer.Exit(results.exit_code)


def init_command(
    model: ModelPath,
    out: Annotated[
        Path | None, typer.Option(help="The file to write. Default: MODEL.toml beside it.")
    ] = None,
) -> None:
    """Write a project file that lists what the model lacks."""
    from .files import write_atomically
    from .pipeline import run
    from .project.starter import starter_text
    from .terminal import progress_bars

    path = out or model.parent / f"{model.stem}.toml"
    if path.exists():
        raise InputError(f"{path}: exists already and is left as it is. Give another file with --out.")
    with progress_bars() as progress:
        results = run(model, progress=progress).results
    write_atomically(path, starter_text(results).encode())
    typer.echo(f'Wrote {path}. Fill it in, then run: ifccheck check "{model}"')


def compare_command(
    models: Annotated[list[Path], typer.Argument(metavar="MODEL...", help="The alternatives.")],
    rates: Annotated[
        Path | None, typer.Option(help="The unit rates. Default: rates.toml beside the first model.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="As JSON, for programs.")] = False,
) -> None:
    """Set designs side by side, and recommend the cheapest that passes."""
    from .compare.command import compare_models

    raise typer.Exit(compare_models(models, rates, as_json))


def batch_command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The models, in any subfolders too.")],
    out: Annotated[Path, typer.Option(help="The folder for the results.")],
    no_snapshots: Annotated[bool, typer.Option("--no-snapshots", help="Draw no pictures.")] = False,
    jobs: Annotated[int | None, typer.Option(min=1, help="Models at a time. Default: one a core.")] = None,
    timeout: Annotated[int, typer.Option(min=1, max=10**6, help="Seconds allowed for a model.")] = 1800,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Of a Dask cluster.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Check unchanged models again.")] = False,
) -> None:
    """Check a folder of models, and rank them by utilisation."""
    from .batch.command import check_inventory
    from .batch.process import Terms
    from .batch.run import Batch

    batch = Batch(out, Terms(not no_snapshots, timeout), jobs, scheduler, force)
    raise typer.Exit(check_inventory(folder, batch, typer.echo))


def rules_command(
    as_json: Annotated[bool, typer.Option("--json", help="As a JSON list, for programs.")] = False,
    markdown: Annotated[bool, typer.Option("--markdown", help="As a page of Markdown, in UTF-8.")] = False,
) -> None:
    """List the loads, combinations and checks."""
    from dataclasses import asdict

    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text as Plain

    from .checking.packs import all_rules, installed_packs
    from .checking.reference import rules_markdown

    if as_json and markdown:
        raise InputError("Give --json or --markdown, and not both.")
    rules = all_rules(installed_packs())
    if markdown:
        typer.echo(rules_markdown(rules).encode(), nl=False)
        return
    if as_json:
        typer.echo(json.dumps([asdict(rule) for rule in rules], indent=1))
        return
    table = Table(Column("Rule", no_wrap=True), "What", "Standard", box=None)
    for rule in rules:
        table.add_row(*map(Plain, (rule.id, rule.title, rule.reference + ("" if rule.confirmed else " *"))))
    Console().print(table, "\n* The formula has not been confirmed against a published text.")


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"ifccheck {VERSION}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Check bridges exported as IFC against the Indonesian design codes."""


def build_app() -> typer.Typer:
    app = typer.Typer(
        no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    app.callback()(_root)
    app.command("check")(check_command)
    app.command("batch")(batch_command)
    app.command("compare")(compare_command)
    app.command("init")(init_command)
    app.command("rules")(rules_command)
    for entry in sorted(entry_points(group="ifccheck.commands"), key=lambda entry: entry.name):
        app.command(entry.name)(entry.load())
    return app


def main() -> None:
    atexit.register(gc.freeze)  # or Python would search a large model once more on its way out
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows console cannot show every name
    try:
        build_app()(prog_name="ifccheck")
    except InputError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(UNUSABLE_INPUT)
    except MemoryError:
        typer.echo(
            "Error: there is too little memory for this model, and no verdict was reached. "
            "Close other programs, or export one bridge at a time.",
            err=True,
        )
        sys.exit(UNUSABLE_INPUT)
    except Exception:
        # Python's own exit code for this is 1, which would read as "a check failed".
        sys.excepthook(*sys.exc_info())
        typer.echo("This is a fault in ifccheck, and no verdict was reached.", err=True)
        sys.exit(INTERNAL_FAULT)
