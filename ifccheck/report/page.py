"""The calculation report: one HTML file with no scripts, which loads nothing and prints well."""

import base64
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ..model.overview import OUTCOMES, Overview, outcome, role_name, unique
from ..model.quantities import format_number, format_quantity, format_ratio
from ..model.results import Results
from ..model.scene import Renderer, Scene, Shot
from ..text import Text, printable, translate
from .contents import Contents, assumptions_of, by_severity, findings_by_kind
from .diagrams import force_diagrams, line_drawing
from .plot import plot
from .verdict import headline
from .working import working

PICTURE_SIZE = (1400, 760)


def report_html(
    results: Results,
    scene: Scene,
    *,
    renderer: Renderer | None = None,
    catalogue: Mapping[str, str],
    language: str = "en",
) -> Iterator[bytes]:
    """Without a renderer, a line drawing stands in for the picture."""
    overview = Overview(results)
    picture = renderer(scene, results, [Shot(size=PICTURE_SIZE)])[0] if renderer else b""
    environment = _environment(catalogue)
    environment.globals.update(
        results=results,
        overview=overview,
        contents=Contents(overview),
        force_diagrams=partial(force_diagrams, scene),
    )
    page = environment.get_template("report.html").stream(
        language=language,
        headline=headline(overview),
        picture=base64.b64encode(picture).decode("ascii"),
        drawing=Markup() if picture else line_drawing(scene, overview),
    )
    page.enable_buffering(100)
    return (printable(part).encode() for part in page)


def _environment(catalogue: Mapping[str, str]) -> Environment:
    def say(value: Any) -> Any:
        return translate(value, catalogue) if isinstance(value, Text) else value

    environment = Environment(
        loader=PackageLoader("ifccheck.report"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=say,  # so every Text that is printed is translated, then escaped
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        Text=Text,
        OUTCOMES=OUTCOMES,
        assumptions_of=assumptions_of,
        by_severity=by_severity,
        findings_by_kind=findings_by_kind,
        number=format_number,
        outcome=outcome,
        plot=partial(plot, say=say),
        quantity=format_quantity,
        ratio=format_ratio,
        role_name=role_name,
        unique=unique,
        working=working,
    )
    return environment
