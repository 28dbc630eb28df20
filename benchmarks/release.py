"""The package as it was released, taken from git's history, to run beside today's."""

import io
import os
import subprocess
import sys
import tarfile
from pathlib import Path

COMMIT = "5d67a85"
ROOT = Path(__file__).parents[1]


def unpacked(folder: Path) -> Path:
    """The release's own root, in a `folder`."""
    archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True)
    if archive.returncode:
        sys.exit(f"Commit {COMMIT} is not here. This needs a clone with its whole history.")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder / COMMIT, filter="data")
    return folder / COMMIT


def python(root: Path, folder: Path, *arguments: object) -> str:
    """Run Python in a `folder`, with the package under `root` and a cache of its own there."""
    variables = {"PYTHONPATH": str(root / "support"), "UNECHO_CACHE": str(folder / "cache")}
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(
        command, cwd=folder, env=os.environ | variables, capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout
