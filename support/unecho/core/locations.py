"""Where the notebooks, reports and cache are, in a checkout and in an installed package."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]


def _checkout() -> Path | None:
    root = PACKAGE.parents[1]
    return root if PACKAGE.parent.name == "support" and (root / "notebooks").is_dir() else None


def notebooks_folder() -> Path:
    """The collection: ``notebooks/`` of a checkout, or the copy that a wheel carries."""
    return (_checkout() or PACKAGE) / "notebooks"


def reports_folder() -> Path:
    """``reports/`` of a checkout, or else of the working folder."""
    here = Path.cwd()
    root = _checkout()
    return (root if root and here.is_relative_to(root) else here) / "reports"


def cache_folder() -> Path:
    """``UNECHO_CACHE`` if set, else ``data/cache`` of a checkout, else the user's cache."""
    if chosen := os.environ.get("UNECHO_CACHE"):
        return Path(chosen).absolute()
    if root := _checkout():
        return root / "data" / "cache"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "unecho"


def is_under(name: str, folder: str) -> bool:
    """Whether an id such as ``enescu/01_first_breaks`` is the `folder`, or lies in it."""
    return f"{name}/".startswith(f"{folder.rstrip('/')}/")
