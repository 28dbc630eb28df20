"""Writing files so that no input is overwritten and no output is left half-written."""

import contextlib
import hashlib
import os
import re
import socket
import time
import uuid
from collections.abc import Iterable, Iterator
from pathlib import Path

import psutil

from unecho.core.errors import InputError

PathLike = str | os.PathLike[str]

_DRAFT = re.compile(r"\.[0-9a-f]{32}(-(?P<host>[0-9a-f]{8})-(?P<process>\d{1,9}))?\.partial")
_ABANDONED_SECONDS = 24 * 3600


def checksum(path: PathLike) -> str:
    """The SHA-256 of a file, in hexadecimal."""
    with Path(path).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def require_file(path: PathLike) -> Path:
    """Return `path`, or refuse it unless it is a readable file with something in it."""
    path = Path(path)
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file in it.")
    if not path.is_file():
        raise InputError(f"{path} does not exist. Check the path.")
    if not os.access(path, os.R_OK):
        raise InputError(f"{path} cannot be read: permission denied.")
    if path.stat().st_size == 0:
        raise InputError(f"{path} is empty.")
    return path


def _same_file(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other)
    return one.resolve() == other.resolve()


def check_outputs(outputs: Iterable[PathLike | None], inputs: Iterable[PathLike | None]) -> None:
    """Refuse outputs that cannot be written, or that are an input or each other by any name."""
    sources = [Path(path) for path in inputs if path is not None]
    targets = [Path(path) for path in outputs if path is not None]
    for position, target in enumerate(targets):
        if any(_same_file(target, source) for source in sources):
            raise InputError(
                f"The output {target} is the same file as an input, and would overwrite it. "
                "Choose another name."
            )
        if any(_same_file(target, other) for other in targets[:position]):
            raise InputError(f"Two outputs are both {target}. Give each its own name.")
        if target.exists() and not target.is_file():
            raise InputError(f"The output {target} is a folder or a device. Name a file.")
        if not target.parent.is_dir():
            raise InputError(f"The folder {target.parent} does not exist. Create it first.")
        if not os.access(target.parent, os.W_OK):
            raise InputError(f"The folder {target.parent} cannot be written to. Choose another.")


def _host() -> str:
    return hashlib.sha256(socket.gethostname().encode()).hexdigest()[:8]


def _remove_abandoned(folder: Path) -> None:
    """Delete the drafts that killed processes of this machine have left in a folder.

    Whether another machine's process lives is not known, so its drafts go only when they are old.
    """
    for draft in folder.glob(".*.partial"):
        if name := _DRAFT.fullmatch(draft.name):
            with contextlib.suppress(OSError):
                if name["host"] == _host():
                    abandoned = not psutil.pid_exists(int(name["process"]))
                else:
                    abandoned = time.time() - draft.stat().st_mtime > _ABANDONED_SECONDS
                if abandoned:
                    draft.unlink()


@contextlib.contextmanager
def atomic(path: PathLike) -> Iterator[Path]:
    """Yield a hidden path beside `path`, which takes its place only if the block succeeds.

    The file gets the mode that the umask gives, whatever the library that writes it prefers.
    """
    target = Path(path)
    _remove_abandoned(target.parent)
    draft = target.with_name(f".{uuid.uuid4().hex}-{_host()}-{os.getpid()}.partial")
    try:
        draft.touch()
        mode = draft.stat().st_mode
        yield draft
        if draft.stat().st_mode != mode:
            draft.chmod(mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8 text atomically."""
    with atomic(path) as draft:
        draft.write_text(text, encoding="utf-8")
