"""Markdown and LaTeX as HTML and MathML, which a browser shows with no script or network."""

import html
import re
from typing import Any
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

_UNSAFE_ATTRIBUTES = {"href", "style", "class", "id"}
SLIP = "slip"
"""The class of a formula that could not be converted, and is shown as it was typed."""
_PARTS = dict.fromkeys(("mfrac", "mroot", "msub", "msup", "munder", "mover"), 2) | {
    "msubsup": 3,
    "munderover": 3,
}
# The converter lacks these environments, and would print their ampersands.
_ALIGNED = re.compile(r"\\(begin|end)\{(?:aligned|align\*?|split|gathered|eqnarray\*?)\}")


def _is_whole(root: ElementTree.Element) -> bool:
    """Whether every fraction, root and script has all its parts, and every command was known."""
    return all(
        len(element) == _PARTS.get(element.tag, len(element))
        and not re.match(r"\\[A-Za-z]", element.text or "")
        for element in root.iter()
    )


def _converted(latex: str, display: str) -> ElementTree.Element | None:
    """A formula as MathML; None if it has a slip."""
    as_arrays = _ALIGNED.sub(
        lambda m: r"\begin{array}{rl}" if m[1] == "begin" else r"\end{array}", latex
    )
    try:
        root = convert_to_element(as_arrays, display=display)
    except Exception:  # The converter's errors share no base class.
        return None
    return root if _is_whole(root) else None


def _mathml(latex: str, options: dict[str, Any]) -> str:
    root = _converted(latex, "block" if options["display_mode"] else "inline")
    if root is None:
        return f'<code class="{SLIP}">{html.escape(latex)}</code>'
    # The converter leaves entities in its text and counts on its own, unescaping, serialiser.
    for element in root.iter():
        element.text = html.unescape(element.text or "")
        element.attrib = {k: v for k, v in element.attrib.items() if k not in _UNSAFE_ATTRIBUTES}
    root.attrib.pop("xmlns", None)
    root.attrib["alttext"] = latex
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
