import pytest
import typer

from ifccheck import cli
from ifccheck_samples import commands


def test_sample_names_each_file_it_writes(tmp_path, capsys):
    commands.sample("overpass_pile_bent", tmp_path)
    assert capsys.readouterr().out.splitlines() == [
        f"Wrote {tmp_path / name}"
        for name in ("overpass_pile_bent.ifc", "overpass_pile_bent.toml", "site_b.csv", "rates.toml")
    ]


def test_the_demo_succeeds_when_the_bridge_fails_but_not_when_the_check_cannot_run(tmp_path, monkeypatch):
    codes = iter([1, 2])

    def check(model, out):
        assert model.is_file() and out == tmp_path
        raise typer.Exit(next(codes))

    monkeypatch.setattr(cli, "check_command", check)
    commands.demo(tmp_path)
    with pytest.raises(typer.Exit):
        commands.demo(tmp_path)
