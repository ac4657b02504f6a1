"""Sentences for people, which the report and the BCF can show in another language."""

from collections.abc import Mapping
from typing import Any, Self


class Text(str):
    """An English sentence that remembers its template: ``Text("{name} is loose", name=name)``.

    The template is the key in the ``locale`` catalogues, so it must be a literal. Build longer
    sentences by passing a Text as a value: ``+`` and f-strings give plain English.
    """

    template: str
    values: Mapping[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Self:
        text = super().__new__(cls, template.format(**values))
        text.template, text.values = template, values
        return text

    def __getnewargs_ex__(self) -> tuple[tuple[str], Mapping[str, Any]]:
        return (self.template,), self.values


def translate(text: str, catalogue: Mapping[str, str]) -> str:
    """Plain strings, such as names from the model, stay as they are."""
    if not isinstance(text, Text):
        return text
    values = {k: translate(v, catalogue) if isinstance(v, str) else v for k, v in text.values.items()}
    return catalogue.get(text.template, text.template).format(**values)
