"""Making a PDF with typst. One bad formula or a foreign script does not spoil it."""

import functools
import json
import unicodedata
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import typst

from unecho.core.errors import InputError, warn
from unecho.core.files import atomic
from unecho.lab.records import Record
from unecho.report.prose import SLIP

_TEMPLATES = Path(__file__).parent / "templates"
_ONE_FORMULA = b"#math.equation(formula(json(bytes(sys.inputs.report))))"
_BUNDLED_SCRIPTS = ("LATIN", "GREEK", "CYRILLIC", "HEBREW", "MATHEMATICAL", "MICRO", "MODIFIER")
_LAST_RESORT = "Last Resort"  # matplotlib's font of boxes, which claims every character.


def _compile(
    source: bytes, content: Any, root: Path = _TEMPLATES, *, any_font: bool = False
) -> bytes:
    """Run typst on the shared definitions and a `source`, with the `content` as its data."""
    try:
        return typst.compile(  # type: ignore[type-var]
            (_TEMPLATES / "shared.typ").read_bytes() + source,
            sys_inputs={"report": json.dumps(content)},
            root=str(root.absolute()),
            ignore_system_fonts=not any_font,
        )
    except BaseException as error:
        # A panic of typst's own is no Exception, and has no class that can be imported.
        if isinstance(error, typst.TypstError) or type(error).__name__ == "PanicException":
            raise InputError(f"The PDF could not be made: {error}") from None
        raise


def _tree(element: ElementTree.Element) -> Record:
    """HTML and MathML as nested tags and strings."""
    children = [element.text, *(part for child in element for part in (_tree(child), child.tail))]
    return {
        "tag": element.tag,
        "fence": element.get("fence") == "true",
        "display": element.get("display") == "block",
        "children": [child for child in children if child],
    }


@functools.lru_cache(maxsize=4096)
def _can_be_set(formula: str) -> bool:
    try:
        _compile(_ONE_FORMULA, json.loads(formula))
    except InputError:
        return False
    return True


def prose_tree(html: str, notebook: str) -> Record:
    """A notebook's prose for a template. A formula that cannot be set is shown as it was typed."""
    printable = "".join(c for c in html if c.isprintable() or c in "\n\t\xa0")
    root = ElementTree.fromstring(f"<div>{printable}</div>")
    formulas = list(root.iter("math"))
    together = {"tag": "mrow", "children": [_tree(formula) for formula in formulas]}
    for formula in formulas if formulas and not _can_be_set(json.dumps(together)) else ():
        if not _can_be_set(json.dumps(_tree(formula))):
            typed, following = formula.get("alttext"), formula.tail
            formula.clear()
            formula.tag, formula.text, formula.tail = "code", typed, following
            formula.set("class", SLIP)
    for slip in root.iterfind(f".//code[@class='{SLIP}']"):
        warn(f"{notebook}: the formula {slip.text} could not be set, and is shown as typed.")
    return _tree(root)


def _foreign_letters(content: Any) -> set[str]:
    """The letters that typst's own fonts do not have, such as Chinese ones."""
    letters = (
        c for c in set(json.dumps(content, ensure_ascii=False)) if c.isalpha() and c > "\u052f"
    )
    return {
        c
        for c in letters
        if unicodedata.category(c) == "Lo"
        and not unicodedata.name(c, "").startswith(_BUNDLED_SCRIPTS)
    }


def _warn_of_missing_fonts(letters: set[str]) -> None:
    from matplotlib import font_manager, ft2font

    missing = set(letters)
    for path in font_manager.findSystemFonts():
        try:
            font = ft2font.FT2Font(path)
        except (OSError, RuntimeError):
            continue
        if not font.family_name.startswith(_LAST_RESORT):
            missing = {letter for letter in missing if not font.get_char_index(ord(letter))}
    if missing:
        warn(
            f"No installed font has {''.join(sorted(missing)[:5])}, so the PDF shows boxes for "
            "them. Install one, such as Noto Sans CJK, and build the report again."
        )


def typeset(template: str, content: Record, target: Path) -> None:
    """Fill a template with some `content`, whose pictures lie under the `target`'s folder."""
    if letters := _foreign_letters(content):
        _warn_of_missing_fonts(letters)
    source = (_TEMPLATES / template).read_bytes()
    document = _compile(source, content, target.parent, any_font=bool(letters))
    with atomic(target) as draft:
        draft.write_bytes(document)
