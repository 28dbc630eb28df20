"""Opening a seismic file by its content, whatever its name, and unpacking it if need be."""

import bz2
import gzip
import lzma
import shutil
import tempfile
import weakref
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from unecho.core.errors import InputError
from unecho.io.formats.seg2 import Seg2
from unecho.io.formats.segy import SegyOrSu
from unecho.io.formats.storage import Source, Storage

_FORMATS: tuple[type[Storage], ...] = (Seg2, SegyOrSu)  # SU has no mark, and so comes last.
_COMPRESSIONS: dict[bytes, tuple[str, Callable[..., Any]]] = {
    b"\x1f\x8b\x08": ("gzip", gzip.open),
    b"BZh91AY&SY": ("bzip2", bz2.open),
    b"\xfd7zXZ\x00": ("xz", lzma.open),
}
_OTHER_KINDS = {
    b"PK\x03\x04": "a zip archive. Unzip it",
    b"MATLAB ": "a MATLAB file. Export it as SEG-Y or SU",
    b"\x89HDF\r\n": "an HDF5 file. Export it as SEG-Y or SU",
    b"\x93NUMPY": "a numpy array. Make Traces of it in Python, and write those with unecho.write",
}


def _unpacked(path: Path) -> Source:
    """The file itself, or a passing copy of what it holds, which goes when the answer does."""
    start = Source(path, path).start(16)
    for mark, (name, opener) in _COMPRESSIONS.items():
        if start.startswith(mark):
            folder = tempfile.mkdtemp(prefix="unecho-")
            source = Source(path, Path(folder, "unpacked"))
            weakref.finalize(source, shutil.rmtree, folder, ignore_errors=True)
            try:
                with opener(path) as packed, source.content.open("wb") as plain:
                    shutil.copyfileobj(packed, plain)
            except EOFError:
                raise InputError(f"{path} is a truncated {name} file. Copy it again.") from None
            except (OSError, zlib.error, lzma.LZMAError) as error:
                raise InputError(f"{path} could not be unpacked as {name}: {error}.") from None
            return source
    return Source(path, path)


def open_storage(path: Path, sample_format: str | None = None) -> Storage:
    """The traces of a file; or an error that says what the file is."""
    source = _unpacked(path)
    for mark, kind in _OTHER_KINDS.items():
        if source.start(len(mark)) == mark:
            raise InputError(f"{path} is {kind}.")
    return next(kind for kind in _FORMATS if kind.recognises(source))(source, sample_format)
