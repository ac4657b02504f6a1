"""``ifccheck compare``, once its options have been read."""

from pathlib import Path

from rich.console import Console

from ..errors import InputError
from ..model.standing import standing_of
from ..pipeline import Run, run
from ..terminal import progress_bars
from .choice import Alternative, choose
from .rates import DEFAULT_NAME, Rates, cost_of, read_rates
from .show import comparison_json, print_comparison
from .takeoff import take_off


def compare_models(models: list[Path], rates_path: Path | None, as_json: bool) -> int:
    """Returns the exit code. What is quick to refuse is refused before any model is checked."""
    _refuse_slips(models)
    beside = models[0].parent / DEFAULT_NAME
    rates_path = rates_path or (beside if beside.is_file() else None)
    rates = read_rates(rates_path) if rates_path else None
    stems = [model.stem for model in models]
    names = stems if len(set(stems)) == len(stems) else list(map(str, models))
    alternatives = []
    with progress_bars() as progress:
        for done, (model, name) in enumerate(zip(models, names, strict=True)):
            progress("Alternatives", done, len(models))
            alternatives.append(alternative(name, run(model, progress=progress), rates))
    choice, currency = choose(alternatives), rates.currency if rates else ""
    if as_json:
        print(comparison_json(alternatives, choice, currency))
    else:
        print_comparison(alternatives, choice, currency, Console())
    return choice.exit_code


def alternative(name: str, done: Run, rates: Rates | None) -> Alternative:
    takeoff = take_off(done.model, done.structure)
    return Alternative(name, takeoff, cost_of(takeoff, rates) if rates else None, standing_of(done.results))


def _refuse_slips(models: list[Path]) -> None:
    if len(models) < 2:
        raise InputError("Give two models or more to compare.")
    for index, model in enumerate(models):
        if not model.is_file():
            raise InputError(f"{model}: there is no such file. Check the path and its spelling.")
        if any(model.samefile(earlier) for earlier in models[:index]):
            raise InputError(f"{model}: is given twice. Give each alternative once.")
