"""The package as users get it, in a new environment that borrows this one's libraries."""

import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from unecho.lab.catalogue import collection

ROOT = Path(__file__).parents[1]
WANTED = ("support", "notebooks", "pyproject.toml", "README.md", "LICENSE", ".gitignore")
PIP = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")
ALONE = ("--no-deps", "--no-build-isolation", "--no-index")


def call(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def wheel(source, program):
    call(*PIP, "wheel", *ALONE, source)
    return next(Path().glob("*.whl"))


def git_url(source, program):
    git = (program("git"), "-C", source, "-c", "user.name=unecho", "-c", "user.email=")
    for words in (["init", "--quiet"], ["add", "."], ["commit", "--quiet", "--message", "All"]):
        call(*git, *words)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [wheel, git_url])
def test_it_runs_outside_the_checkout(package, tmp_path, monkeypatch, program):
    source = tmp_path / "source"
    source.mkdir()
    for name in WANTED:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONPATH", raising=False)
    venv.create("new", symlinks=True)
    libraries = next(Path("new").glob("lib/*/site-packages")).absolute()
    (libraries / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    call("new/bin/python", *PIP[1:], "install", *ALONE, package(source, program))
    shutil.rmtree(source)

    where = call("new/bin/python", "-c", "import unecho; print(unecho.__file__)")
    assert where.startswith(str(libraries))
    assert len(list(libraries.glob("unecho/weights/*.safetensors"))) == 3
    call("new/bin/unecho", "init", "mine")
    assert len(list(Path("mine").rglob("*.ipynb"))) == len(collection()) + 1
    call("new/bin/unecho", "run", "multiple_detector/01_ringing", "--scale", "smoke")
    assert "NETS" in Path("reports/smoke/index.html").read_text()
    assert Path("reports/smoke/report.pdf").is_file()
