"""Checks a small bridge through an IFC file and a project file."""

import ifccheck

NO_TRAFFIC = '[traffic]\nkind = "none"\n'
STEEL = 'cover = "40 mm", fy = "400 MPa"'


def checks_of(folder, bridge, project):
    """By mark and short rule name."""
    bridge.write(folder / "model.ifc")
    (folder / "model.toml").write_text(project, encoding="utf-8")
    found = {(check.global_id, check.rule): check for check in ifccheck.check(folder / "model.ifc").checks}
    return lambda mark, rule: found.get((bridge.global_id(mark), f"concrete.{rule}"))


def given(name, extra="", **bars):
    keys = "".join(f'{key} = "{value}", ' for key, value in bars.items())
    return f'[[elements]]\nname = "{name}"\n{extra}\nbars = {{{keys}{STEEL}}}\n'


def mats(name, bars, extra="", **others):
    return given(
        name, extra, **(dict.fromkeys(("top", "bottom", "top_across", "bottom_across"), bars) | others)
    )


def load(name, force, at, direction="-z"):
    """Self weight, so its factor is 1.3."""
    point = ", ".join(f'"{value} m"' for value in at)
    return (
        f'[[loads]]\ncase = "{name} {at}"\naction = "self_weight"\non = {{name = "{name}"}}\n'
        f'force = "{force} kN"\nat = [{point}]\n'
        + ("" if direction == "-z" else f'direction = "{direction}"\n')
    )
