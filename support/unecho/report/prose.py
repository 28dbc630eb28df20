"""Markdown and LaTeX as HTML and MathML, which a browser shows with no script or network."""

import html
from typing import Any
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

_UNSAFE_ATTRIBUTES = {"href", "style", "class", "id"}


def _mathml(latex: str, options: dict[str, Any]) -> str:
    try:
        root = convert_to_element(latex, display="block" if options["display_mode"] else "inline")
    except Exception:  # The converter's errors share no base class.
        return f"<code>{html.escape(latex)}</code>"
    # The converter leaves entities in its text and counts on its own, unescaping, serialiser.
    for element in root.iter():
        element.text = html.unescape(element.text or "")
        element.attrib = {k: v for k, v in element.attrib.items() if k not in _UNSAFE_ATTRIBUTES}
    root.attrib.pop("xmlns", None)
    return ElementTree.tostring(root, encoding="unicode", short_empty_elements=False)


_MARKDOWN = (
    MarkdownIt("commonmark", {"html": False})
    .enable("table")
    .disable("image")
    .use(dollarmath_plugin, renderer=_mathml, allow_labels=False, allow_digits=False)
)


def render(markdown: str) -> Markup:
    """A notebook's prose as HTML. Any HTML in it stays text."""
    return Markup(_MARKDOWN.render(markdown))
