"""The page's own code, and the whole review as one file that needs no server."""

import json
from importlib.resources import files
from pathlib import Path

from .issues import list_issues
from .parts import Parts, pack

_WEB = files(__package__) / "web"
_SCRIPTS = ("data.js", "camera.js", "solids.js", "diagrams.js", "state.js", "stage.js", "panels.js", "app.js")


def script() -> str:
    sources = "\n".join((_WEB / name).read_text(encoding="utf-8") for name in _SCRIPTS)
    return f'(() => {{\n"use strict";\n{sources}\n}})();\n'


def style() -> str:
    return (_WEB / "style.css").read_text(encoding="utf-8")


def standalone_page(parts: Parts, bcf: Path) -> bytes:
    """Everything from the model is inside `pack`, so none of it is ever parsed as HTML."""
    libraries = [
        files("trame_client") / "module" / "vue3-www" / "vue.global.js",
        files("trame_vtk") / "modules" / "common" / "serve" / "trame-vtk.js",
    ]
    packed = {name: parts.packed(name) for name in parts.names}
    packed["issues"] = pack(list_issues(bcf, parts.centre))
    code = [*(library.read_text(encoding="utf-8") for library in libraries), script()]
    code.append(f"ifccheckReview.mount({json.dumps(packed)});")
    scripts = "\n".join(f"<script>{_inline(source)}</script>" for source in code)
    page = (_WEB / "standalone.html").read_text(encoding="utf-8")
    return page.replace("<!-- content -->", f"<style>{style()}</style>\n{scripts}").encode("utf-8")


def _inline(source: str) -> str:
    return source.replace("<!--", r"\x3C!--").replace("</script", r"<\/script")
