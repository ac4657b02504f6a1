"""Finds the `Text` templates in source code and page templates that a catalogue does not cover.

Run ``python tests/report/translations.py FOLDER...`` to print them as TOML lines to fill in.
"""

import ast
import json
import sys
from pathlib import Path

from jinja2 import Environment, nodes

from ifccheck.text import load_catalogue, placeholders


def templates(*paths):
    """Each template once, in source order, with the file it stands in."""
    found = {}
    for path in map(Path, paths):
        for file in [path] if path.is_file() else sorted([*path.rglob("*.py"), *path.rglob("*.html")]):
            read = _in_python if file.suffix == ".py" else _in_page
            for template in read(file.read_text(encoding="utf-8")):
                found.setdefault(template, file)
    return found


def untranslated(catalogue, *paths):
    """Those with no translation, or one whose placeholders differ."""
    return [
        template
        for template in templates(*paths)
        if not catalogue.get(template) or placeholders(catalogue[template]) != placeholders(template)
    ]


def _in_python(source):
    calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call) and node.args]
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        if getattr(call.func, "id", None) == "Text" and isinstance(call.args[0], ast.Constant):
            yield call.args[0].value


def _in_page(source):
    for call in Environment().parse(source).find_all(nodes.Call):
        if getattr(call.node, "name", None) == "Text" and isinstance(call.args[0], nodes.Const):
            yield call.args[0].value


if __name__ == "__main__":
    sys.stdout.reconfigure(encoding="utf-8")
    for text in untranslated(load_catalogue("id"), *sys.argv[1:]):
        print(json.dumps(text, ensure_ascii=False), '= ""')
