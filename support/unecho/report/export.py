"""A run's figures at a chosen width, in a journal's format."""

import io
import re
from pathlib import Path

import typst
from PIL import Image

from unecho.core.errors import InputError
from unecho.core.files import atomic, require_file

MILLIMETRES_AN_INCH = 25.4
TYPE_POINTS = 8  # The size of a figure's type, unless its style sets one (points).
_UNITS = {"mm": 1 / MILLIMETRES_AN_INCH, "cm": 10 / MILLIMETRES_AN_INCH, "in": 1, "pt": 1 / 72}
_COLUMNS = {"single": "85mm", "double": "175mm"}
_INCHES = (1, 20)  # The least and the greatest width of a figure.
_DOTS_PER_INCH = (50, 1200)  # The least and the greatest resolution.
_MOST_PIXELS = 8400
_PAGE = b"""
#set document(date: none)
#set page(width: float(sys.inputs.inches) * 1in, height: auto, margin: 0pt)
#image("/" + sys.inputs.name, width: 100%)
"""


def width_in_inches(text: str) -> float:
    """A width such as ``single``, ``double``, ``85mm`` or ``3.5in``. A bare number is in mm."""
    given = re.fullmatch(r"(\d+\.?\d*) ?(mm|cm|in|pt)?", _COLUMNS.get(text, text))
    inches = float(given[1]) * _UNITS[given[2] or "mm"] if given else 0
    if not _INCHES[0] <= inches <= _INCHES[1]:
        raise InputError(
            f"The width {text!r} must be single, double, or a length from {_INCHES[0]} to "
            f"{_INCHES[1]} inches with its unit, such as 85mm or 3.5in."
        )
    return inches


def check_resolution(dpi: int, inches: float) -> None:
    """Refuse a resolution that is of no use in print, at this width."""
    if dpi * inches > _MOST_PIXELS:
        raise InputError(f"A picture may be {_MOST_PIXELS} pixels wide at most. Lower --dpi.")
    if not _DOTS_PER_INCH[0] <= dpi <= _DOTS_PER_INCH[1]:
        raise InputError(
            f"--dpi must be from {_DOTS_PER_INCH[0]} to {_DOTS_PER_INCH[1]}, not {dpi}."
        )


def drawn_width(figure: Path) -> float:
    """The width at which a run drew a figure (inches)."""
    with Image.open(require_file(figure.with_suffix(".png"))) as picture:
        return float(picture.width / picture.info["dpi"][0])


def export(figure: Path, target: Path, inches: float, dpi: int) -> None:
    """Scale a figure's PDF to a width, and write it in the format of the `target`'s ending."""
    vector = target.suffix == ".pdf"
    try:
        content = typst.compile(  # type: ignore[call-overload]
            _PAGE,
            root=str(require_file(figure).parent.absolute()),
            format="pdf" if vector else "png",
            ppi=dpi,
            ignore_system_fonts=True,
            sys_inputs={"name": figure.name, "inches": str(inches)},
        )
    except typst.TypstError:
        raise InputError(f"{figure} is damaged. Run its notebook again, with --force.") from None
    with atomic(target) as draft:
        if vector:
            draft.write_bytes(content)
        else:
            picture = Image.open(io.BytesIO(content)).convert("RGB")
            picture.save(draft, target.suffix[1:], dpi=(dpi, dpi), compression="tiff_lzw")
