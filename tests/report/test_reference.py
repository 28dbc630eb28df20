"""The public docstrings: they are complete, their examples run, and they make a page."""

import doctest
import importlib
import inspect
import re
from pathlib import Path

import pytest

from unecho.report.reference import PACKAGES, sections

PUBLIC = {
    f"{package}.{name}": thing
    for package in PACKAGES
    for module in [importlib.import_module(package)]
    for name in module.__all__
    for thing in [getattr(module, name)]
    if inspect.isfunction(thing) or (inspect.isclass(thing) and not issubclass(thing, Exception))
}


def undocumented(thing):
    parts = dict(sections(inspect.getdoc(thing)))
    terms = [term for title in ("Parameters", "Attributes") for term, _ in parts.get(title, [])]
    signature = inspect.signature(thing)
    lacking = set(signature.parameters) - set(re.findall(r"\w+", " ".join(terms)))
    if inspect.isfunction(thing) and signature.return_annotation is not None:
        lacking |= {"Returns"} - parts.keys()
    return lacking


def test_the_check_sees_what_is_missing():
    def function(a, b, c) -> int:
        """Add.

        Parameters
        ----------
        a, b
            Not c.
        """

    assert undocumented(function) == {"c", "Returns"}


def test_every_parameter_and_result_is_described():
    assert {name: gaps for name, thing in PUBLIC.items() if (gaps := undocumented(thing))} == {}


@pytest.mark.parametrize(
    "name", [n for n, thing in PUBLIC.items() if ">>>" in (thing.__doc__ or "")]
)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {}, name, None, 0)
    assert doctest.DocTestRunner().run(example).failed == 0


def test_the_page_has_every_name_and_replaces_no_other(cli):
    assert cli("reference")[0] == 0
    page = Path("reports/reference/index.html").read_text()
    assert set(PUBLIC) <= set(re.findall('<h3 id="(.*?)"', page))
    assert "&gt;&gt;&gt; " in page
    Path("index.html").write_text("mine")
    assert cli("reference", "--to", ".")[0] == 2
