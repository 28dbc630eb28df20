"""The API reference: one page, made from the docstrings of the public names."""

import importlib
import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from markupsafe import Markup, escape

from unecho.report.pages import check_folder, write_page

PACKAGES = tuple(
    f"unecho{name}"
    for name in (
        "",
        ".methods",
        ".transforms",
        ".modeling",
        ".networks",
        ".plotting",
        ".lab",
        ".start",
    )
)
_HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)
_LISTS = ("Parameters", "Attributes", "Returns", "Raises", "Yields")
_CODE = re.compile(r"(?::\w+:)?`+(.+?)`+", re.DOTALL)


class Section(NamedTuple):
    """A part of a docstring. Of a list, each item has a term; of prose, none has."""

    title: str
    items: list[tuple[str, str]]


class Entry(NamedTuple):
    """A function, a class with its public `members`, or a constant."""

    name: str
    signature: str
    sections: list[Section]
    members: list["Entry"]


def sections(docstring: str) -> list[Section]:
    """The parts of a docstring in numpy's style. The first has no title."""
    texts = ["", *_HEADING.split(docstring)]
    found = []
    for title, text in zip(texts[::2], texts[1::2], strict=True):
        if title in _LISTS:
            parts = (part.partition("\n") for part in re.split(r"\n+(?=\S)", text.strip()))
            items = [(term, textwrap.dedent(meaning)) for term, _, meaning in parts]
        elif title == "Examples":
            items = [("", text.strip())]
        else:
            items = [("", paragraph) for paragraph in text.strip().split("\n\n")]
        found.append(Section(title, items))
    return found


def _signature(thing: Any) -> str:
    """The parameters and their defaults, without the types, which the prose gives better."""
    if not callable(thing) or not (inspect.isroutine(thing) or inspect.isclass(thing)):
        return ""
    try:
        parameters = inspect.signature(thing).parameters
    except ValueError:  # An exception takes anything.
        return ""
    plain = [p.replace(annotation=p.empty) for name, p in parameters.items() if name != "self"]
    return str(inspect.Signature(plain))


def _members(kind: type) -> Iterator[tuple[str, Any]]:
    """The public methods and properties that the package itself gave a class."""
    for name, member in inspect.getmembers(kind):
        function = getattr(member, "fget", None) or getattr(member, "func", member)
        is_ours = (getattr(function, "__module__", None) or "").startswith("unecho")
        if not name.startswith("_") and inspect.isroutine(function) and is_ours:
            yield name, member


def _entry(name: str, thing: Any) -> Entry:
    is_code = inspect.isroutine(thing) or inspect.isclass(thing) or isinstance(thing, property)
    text = (inspect.getdoc(thing) or "") if is_code else f"A constant: a {type(thing).__name__}."
    members = [_entry(*pair) for pair in _members(thing)] if inspect.isclass(thing) else []
    return Entry(name, _signature(thing), sections(text), members)


def entries(package: str) -> list[Entry]:
    """The public names of a package."""
    module = importlib.import_module(package)
    return [_entry(name, getattr(module, name)) for name in sorted(module.__all__, key=str.lower)]


def _with_code(text: str) -> Markup:
    return Markup(_CODE.sub(r"<code>\1</code>", str(escape(text))))


def write_reference(folder: Path) -> None:
    """Write the page into a `folder` that holds no other."""
    check_folder(folder)
    folder.mkdir(parents=True, exist_ok=True)
    packages = {package: entries(package) for package in PACKAGES}
    write_page(folder, "reference.html", packages=packages, with_code=_with_code)
