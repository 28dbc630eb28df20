"""Reading a house style: the user's ``matplotlibrc``, and a style sheet over it."""

import re
from pathlib import Path

from unecho.core.errors import InputError, unknown_name
from unecho.core.files import require_file

_SHIPPED = Path(__file__).with_name("styles")
_SPELLINGS = {"gray": "grey", "greyscale": "grey", "grayscale": "grey", "print": "grey"}
_BEFORE_COMMENT = re.compile(r'(?:"[^"]*"|[^#])*')  # A colour's # counts only between quotes.
_COLOUR_MAPS = (
    "image.cmap",
    "unecho.seismic_cmap",
    "unecho.diverging_cmap",
    "unecho.sequential_cmap",
)
_CHOICES = {"unecho.titles": ("both", "letters", "words", "none"), "unecho.grey": ("True", "False")}
_NOT_OF_STYLE = ("backend", "backend_fallback", "interactive", "toolbar")
_WIDTHS = (1, 20)  # Inches.


def _check(key: str, value: str) -> None:
    """Refuse a setting that matplotlib, or unecho, would not take."""
    import cmcrameri  # noqa: F401 - importing it registers its colour maps
    import matplotlib as mpl

    known = {*mpl.rcParams, *_COLOUR_MAPS, *_CHOICES}
    if key not in known:
        raise unknown_name("setting", key, known)
    if key in _COLOUR_MAPS and value not in mpl.colormaps:
        raise unknown_name("colour map", value, mpl.colormaps)
    if key in _CHOICES and value not in _CHOICES[key]:
        raise unknown_name(f"value of {key},", value, _CHOICES[key])
    if key in mpl.rcParams:
        try:
            parsed = mpl.RcParams({key: value})[key]  # type: ignore[index]
        except ValueError as error:
            raise InputError(f"{error}.") from None
        if key == "font.size" and not 1 <= parsed <= 100:
            raise InputError(f"font.size must be from 1 to 100 points, not {value}.")
        if key == "figure.figsize" and not _WIDTHS[0] <= parsed[0] <= _WIDTHS[1]:
            raise InputError(f"A figure must be from {_WIDTHS[0]} to {_WIDTHS[1]} inches wide.")


def _read(path: Path, *, strict: bool) -> dict[str, str]:
    """The settings of a sheet. A bad line is refused if `strict`, and else passed over."""
    settings = {}
    text = path.read_text(encoding="utf-8-sig", errors="replace")
    for number, line in enumerate(text.splitlines(), 1):
        setting = _BEFORE_COMMENT.match(line)[0].strip()  # type: ignore[index]
        key, colon, value = (part.strip() for part in setting.partition(":"))
        if not setting or key in _NOT_OF_STYLE:
            continue
        value = re.sub(r'^"([^"]*)"$', r"\1", value)
        try:
            if not colon:
                raise InputError("A setting is written 'name: value', such as 'font.size: 9'.")
            _check(key, value)
        except InputError as error:
            if strict:
                raise InputError(f"{path}, line {number}: {error}") from None
        else:
            settings[key] = value
    return settings


def _check_font(settings: dict[str, str], path: Path) -> None:
    """Refuse a font that is not installed, for which matplotlib would quietly take its own."""
    import matplotlib as mpl
    from matplotlib import font_manager

    fonts = {key: value for key, value in settings.items() if key.startswith("font.")}
    with mpl.rc_context(fonts):  # type: ignore[arg-type]
        try:
            font_manager.findfont(font_manager.FontProperties(), fallback_to_default=False)
        except ValueError:
            family = mpl.rcParams["font.family"][0]
            wanted = fonts.get(f"font.{family}", family)
            raise InputError(
                f"{path} asks for the font {wanted!r}, which is not installed. Install it, or "
                "choose another, such as 'DejaVu Serif' or 'STIXGeneral'."
            ) from None


def _find(sheet: str) -> Path:
    path = Path(sheet).expanduser()
    shipped = {file.stem: file for file in _SHIPPED.glob("*.mplstyle")}
    if path.is_file() or path.suffix or len(path.parts) > 1:
        return require_file(path)
    name = _SPELLINGS.get(sheet, sheet)
    if name not in shipped:
        raise unknown_name("style", sheet, shipped)
    return shipped[name]


def house_style(sheet: str | None) -> dict[str, str]:
    """The settings of any ``matplotlibrc``, and over them those of a `sheet`: a file or a name."""
    import matplotlib as mpl

    own = Path(mpl.matplotlib_fname())
    settings = {} if own.is_relative_to(mpl.get_data_path()) else _read(own, strict=False)
    if sheet is not None:
        path = _find(sheet)
        chosen = _read(path, strict=True)
        settings |= chosen
        if any(key.startswith("font.") for key in chosen):
            _check_font(settings, path)
    return settings
