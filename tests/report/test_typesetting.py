import csv
import subprocess
from pathlib import Path

import pytest

from builders import notebook
from unecho import UnechoWarning
from unecho.report import prose, tables, typesetting


def test_a_slip_in_a_formula_is_shown_as_typed_and_names_its_notebook(cli, program):
    text = r"# T" + "\n\n" + r"$\frac{a}$ and $$\begin{aligned} x &= 1 \\ y &= 2 \end{aligned}$$"
    status, _, error = cli("run", notebook(Path("mine.ipynb"), "1", prose=text), "--out", ".")
    assert (status, error.count("Warning"), r"mine: the formula \frac{a}" in error) == (0, 1, True)
    printed = subprocess.check_output([program("pdftotext"), "report.pdf", "-"], text=True)
    assert (r"\frac{a}" in printed, "&" in printed) == (True, False)


def test_a_formula_that_only_typst_refuses_is_shown_as_typed():
    html = '<p><math alttext="typed"><mfrac><mi>a</mi></mfrac></math> more</p>' + str(
        prose.render("$b$")
    )
    with pytest.warns(UnechoWarning, match="mine: the formula typed"):
        bad, good = typesetting.prose_tree(html, "mine")["children"][:2]
    assert (bad["children"][0]["tag"], bad["children"][1]) == ("code", " more")
    assert good["children"][0]["children"][0]["tag"] == "math"


def test_only_scripts_that_typst_lacks_call_for_other_fonts():
    assert typesetting._foreign_letters({"text": "é β Ж ₁ ≥ ª ℓ 地震"}) == set("地震")


def test_text_in_a_csv_file_stays_text(tmp_path):
    row = ["=1+1", "@SUM(1,2)", "+0.5 (2 of 3)", -2.5, "-inf", "β"]
    tables.write_table(tmp_path / "t", {"caption": "", "columns": list("abcdef"), "rows": [row]})
    assert (tmp_path / "t.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    _, cells = csv.reader((tmp_path / "t.csv").read_text("utf-8-sig").splitlines())
    assert cells == ["'=1+1", "'@SUM(1,2)", "'+0.5 (2 of 3)", "-2.5", "-inf", "β"]
