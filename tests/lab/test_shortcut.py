import pytest

from builders import explorable
from unecho import InputError
from unecho.lab.catalogue import Notebook
from unecho.lab.shortcut import needed_code

START = "import numpy as np\nfrom unecho import lab\nexperiment = lab.Experiment(globals())\n"
UNWANTED = "score = 1 / 0\nexperiment.table('t', {'score': [score]}, '')\n"


def explored(tmp_path, body, **values):
    path = explorable(tmp_path / "a.ipynb", START + body + "\n" + UNWANTED, "answer = show()")
    namespace = {"_given": values}
    for code in needed_code(Notebook(path), values):
        exec(code, namespace)
    return namespace["answer"]


@pytest.mark.parametrize(
    "body",
    [
        "show = lambda: late\nlate = 3",
        "def inner(): return late\ndef show(): return inner()\nlate = 1\nlate += 2",
        "x = 1 / 0\nx = 3\ndef show(): return x",
        "x = 3\nif gap > 1:\n    x = 0\ndef show(): return x",
        "d = {}\nfor k in 'abc':\n    d[k] = 1\n    experiment.figure(k, 1 / 0, '')\n"
        "def show(): return len(d)",
        "items = []\nitems.append(3)\ndef show(): return items[0]",
        "def fill(a): a[:] = 3\nz = np.zeros(1)\nfill(z)\ndef show(): return z[0]",
        "for k in (1 / 0,):\n    pass\nn = 0\nfor k in (1, 2):\n    n += k\ndef show(): return n",
        "x = 3\nprint(1 / 0, x)\ndef show(): return x",
    ],
)
def test_what_explore_needs_is_run_and_nothing_else(tmp_path, body):
    assert explored(tmp_path, body) == 3


def test_a_skipped_draw_would_change_the_data_and_so_is_kept(tmp_path, random):
    body = "random = np.random.default_rng(7)\nother = random.normal()\nx = random.normal()"
    assert explored(tmp_path, body + "\ndef show(): return x") == random.normal(size=2)[1]


def test_given_values_replace_the_defaults(tmp_path):
    assert explored(tmp_path, "twice = 2 * gap\ndef show(): return twice", gap=4) == 8


def test_a_check_of_the_parameters_still_refuses(tmp_path):
    body = "from unecho import InputError\nif gap < 0:\n    raise InputError('no')\nshow = int"
    with pytest.raises(InputError):
        explored(tmp_path, body, gap=-1)
