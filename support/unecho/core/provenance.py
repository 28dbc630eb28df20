"""Fingerprints of code and libraries, so that an edit never serves a stale result."""

import ast
import functools
import hashlib
import platform
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from unecho.core.locations import PACKAGE

_LIBRARIES = (
    "unecho",
    "numpy",
    "scipy",
    "numba",
    "torch",
    "devito",
    "minisom",
    "matplotlib",
    "papermill",
)
_GPU_DRIVERS = ("/dev/nvidiactl", "/dev/kfd", "/dev/dxg")
_TRAINING = PACKAGE / "networks" / "training.py"  # What imports this depends on the device.


@functools.cache
def versions() -> dict[str, str]:
    """The versions of Python and of the libraries that results depend on."""
    return {"python": platform.python_version()} | {
        name: metadata.version(name) for name in _LIBRARIES
    }


@functools.cache
def training_device() -> str:
    """``cpu``, or the name of the GPU on which U-Nets are trained."""
    has_driver = platform.system() == "Windows" or any(Path(path).exists() for path in _GPU_DRIVERS)
    if not has_driver or versions()["torch"].endswith("+cpu"):
        return "cpu"
    import torch  # Slow, and so only where there may be a GPU.

    return torch.cuda.get_device_name() if torch.cuda.is_available() else "cpu"


def environment() -> dict[str, str]:
    """The versions, the kind of machine, and the device that trains."""
    system = f"{platform.system()} {platform.machine()}"
    return versions() | {"system": system, "device": training_device()}


def _source_of(module: str) -> Path | None:
    top, *parts = module.split(".")
    if top != PACKAGE.name:
        return None
    stem = PACKAGE.joinpath(*parts)
    return next((p for p in (stem / "__init__.py", stem.with_suffix(".py")) if p.is_file()), None)


def _imports(source: Path) -> set[Path]:
    """The package's files that `source` names in an import statement."""
    found: set[Path | None] = set()
    for node in ast.walk(ast.parse(source.read_bytes())):
        if isinstance(node, ast.Import):
            found.update(_source_of(alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            found.update(
                _source_of(f"{node.module}.{alias.name}") or _source_of(node.module)
                for alias in node.names
            )
    return {path for path in found if path is not None}


def _digest(files: Iterable[Path]) -> str:
    digest = hashlib.sha256(repr(versions()).encode())
    for path in sorted(files):
        if path == _TRAINING:
            digest.update(training_device().encode())
        digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()


def code_fingerprint(source: Path) -> str:
    """A hash of one source file and of every file of the package that it imports, at any depth."""
    reached = {source}
    waiting = [source]
    while waiting:
        fresh = _imports(waiting.pop()) - reached
        reached |= fresh
        waiting.extend(fresh)
    return _digest(reached)


def package_fingerprint() -> str:
    """A hash of every file of the package that a notebook can depend on."""
    outside = {"cli", "report", "runner", "start", "notebooks", "__pycache__"}
    return _digest(
        path
        for path in PACKAGE.rglob("*")
        if path.is_file() and outside.isdisjoint(path.relative_to(PACKAGE).parts)
    )
