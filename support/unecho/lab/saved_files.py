"""Saving from a widget, which may write over its own files and no others."""

from collections.abc import Callable
from pathlib import Path

from unecho.core.errors import InputError
from unecho.core.files import check_outputs


class SavedFiles:
    """The files that one widget has written."""

    def __init__(self) -> None:
        self._written: set[Path] = set()

    def save(self, name: str, write: Callable[[Path], None]) -> Path:
        """Have `write` make the file of this `name`, and give its whole path."""
        path = Path(name).expanduser().absolute()
        check_outputs([path], [])
        if path.exists() and path not in self._written:
            raise InputError(f"{name} exists. Choose another name.")
        write(path)
        self._written.add(path)
        return path
