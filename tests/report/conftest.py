import shutil

import pytest

from builders import HOSTILE, PARAMETERS, RECORDING, notebook
from unecho.cli.main import main

PROSE = '# <i>T</i> "q" $5\n\n$\\hat{d} = \\frac{\\alpha}{2}$ #panic()\n\n---\n\n'
PROSE += "$$\\sqrt[3]{x} \\begin{pmatrix}1&2\\\\3&4\\end{pmatrix}$$"


@pytest.fixture(scope="session")
def _finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    odd = notebook(folder / 'a <b> #1 $2 "c".ipynb', RECORDING, parameters=PARAMETERS, prose=PROSE)
    plain = notebook(folder / "plain.ipynb", RECORDING, parameters=PARAMETERS, prose="# Plain")
    arguments = ["run", odd, plain, "--out", folder / "out", "-p", "words", HOSTILE, "--jobs", 2]
    assert main(list(map(str, arguments))) == 0
    return folder / "out"


@pytest.fixture
def out(_finished, tmp_path):
    """A report on two runs, one with an awkward name, whose every text is awkward."""
    return shutil.copytree(_finished, tmp_path / "out")
