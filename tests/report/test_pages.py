import csv
import html
import json
import re
import subprocess
from pathlib import Path
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt

from builders import HOSTILE, notebook
from unecho.lab.records import MIME_TYPE


def broken_links(out):
    broken = []
    for page in out.rglob("index.html"):
        for link in re.findall(r'(?:href|src)="(?!data:)(.*?)"', page.read_text()):
            address = urlsplit(html.unescape(link))
            target = page.parent / unquote(address.path) if address.path else page
            there = not address.netloc and target.is_file()
            if not there or (
                address.fragment and f'id="{address.fragment}"' not in target.read_text()
            ):
                broken.append(link)
    return broken


def test_every_link_leads_to_a_file_of_the_report(out):
    assert not broken_links(out)
    (out / "plain/tables/table-t.tex").unlink()
    assert broken_links(out) == ["tables/table-t.tex"]


def test_tables_download_with_their_text_intact(out):
    def rows(name):
        return list(csv.reader((out / name).read_text("utf-8-sig").splitlines()))

    assert rows("plain/tables/table-t.csv") == [[HOSTILE], [HOSTILE]]
    head, *claims = rows("scoreboard.csv")
    assert [dict(zip(head, claim, strict=True))["measured"] for claim in claims] == ["2.0"] * 2
    latex = (out / "plain/tables/table-t.tex").read_text().partition("\n")[2]
    assert r"\{x\} \#panic() \$5" in latex
    assert not re.search(r"(?<!\\)[#$%]|<", latex)


def test_the_pdf_keeps_text_as_text_and_sets_equations(out, program):
    command = [program("pdftotext"), out / "report.pdf", "-"]
    text = " ".join(subprocess.check_output(command, text=True).split())
    assert f"Figure 4.2. {HOSTILE}" in text
    assert 'a <b> #1 $2 "c"' in text
    assert '<i>T</i> "q" $5' in text
    assert "Scoreboard" in text
    assert "\N{MATHEMATICAL ITALIC SMALL ALPHA}" in text
    assert "frac" not in text


def test_files_that_are_not_a_report_are_not_overwritten(cli, tmp_path):
    notebook(tmp_path / "a.ipynb", "1")
    for name in map(Path, ("report.pdf", "scoreboard.csv")):
        name.write_text("mine")
        assert "would be lost" in cli("run", "a.ipynb", "--out", ".")[2]
        assert name.read_text() == "mine"
        name.unlink()


def test_a_selection_stands_alone_and_replaces_the_one_before(cli, out):
    assert cli("report", "--out", out, "--to", "part")[0] == 0
    assert cli("report", "plain", "--out", out, "--to", "part")[0] == 0
    assert [path.parent.name for path in Path("part").rglob("results.json")] == ["plain"]
    assert "$2" not in Path("part/index.html").read_text()
    assert not broken_links(Path("part"))
    assert cli("report", "plain", "--out", out)[0] == cli("report", "--out", out)[0] == 0
    assert (out / "selection/report.pdf").is_file()
    assert len((out / "scoreboard.csv").read_text().splitlines()) == 3


def test_a_selection_never_replaces_runs(cli, out):
    assert "Did you mean 'plain'" in cli("report", "plan", "--out", out)[2]
    cli("report", "--out", out, "--to", "part")
    for source, target in (("part", out), ("part", "part"), (out, out)):
        assert "could replace" in cli("report", "plain", "--out", source, "--to", target)[2]
        assert len(list(Path(target).rglob("results.json"))) == 2


def test_the_summary_is_markdown_in_which_text_stays_text(cli, out):
    assert cli("summary", "brief", "plain:4.2", "--out", out)[0] == 0
    page = MarkdownIt().enable("table").render(Path("brief/README.md").read_text())
    assert f"<td>{HOSTILE} (our question)</td>" in html.unescape(page)
    assert "<script" not in page
    assert Path("brief", re.search(r'<img src="(.*?)"', page)[1]).is_file()
    Path("README.md").write_text("mine")
    assert "would be lost" in cli("summary", ".", "--out", out)[2]
    assert "Did you mean 'plain:4.2'" in cli("summary", "brief", "plain:4.3", "--out", out)[2]


STANDINGS = """
from unecho import lab
experiment = lab.Experiment(globals())
experiment.table("ablation", {"a": [1]}, "Why.")
common = {"baseline": 0, "baseline_is": "nothing", "rule": lab.above_baseline(), "over": "earths"}
losing = [-2, -2.1, -2.2]
experiment.claim("a", "Theirs.", measured=losing, section="4.1", evidence=evidence, **common)
experiment.claim("b", "Unsure.", measured=[-1, 0, 2], section="Conclusions", **common)
experiment.claim("c", "Mine.", measured=losing, note="A <b>guess</b>.", **common)
experiment.verdicts()
"""


def test_every_report_totals_our_questions_apart_and_shows_the_evidence(cli, tmp_path, program):
    notebook(tmp_path / "a.ipynb", STANDINGS, parameters="evidence = 'ablation'")
    status, said, _ = cli("run", "a.ipynb", "--out", "out")
    assert (status, "1 not reproduced, 1 inconclusive; ours: 1 does not hold" in said) == (0, True)
    assert cli("summary", "brief", "--out", "out")[0] == 0
    assert not broken_links(Path("out"))
    pdf = subprocess.check_output([program("pdftotext"), "-raw", "out/report.pdf", "-"], text=True)
    for text in (pdf, Path("out/index.html").read_text(), Path("brief/README.md").read_text()):
        words = " ".join(html.unescape(text).split())
        assert "The sources' claims: 1 not reproduced, 1 inconclusive." in words
        assert "Our own questions: 1 does not hold." in words
        assert "-2.27 to -1.93 over 3 earths" in words
        assert "Conjecture, not tested" in words
        assert "§4.1" in words
    assert "Table E1 (ablation)</a>" in Path("out/index.html").read_text()
    page = Path("out/a/index.html").read_text()
    assert "<li>Mine. Conjecture, not tested: A &lt;b&gt;guess" in page


def test_evidence_must_be_a_table_or_figure_of_the_notebook(cli, tmp_path):
    notebook(tmp_path / "a.ipynb", STANDINGS, parameters="evidence = 'nowhere'")
    status, _, complaint = cli("run", "a.ipynb", "--out", "out")
    assert status == 1
    assert "no table or figure with that id" in complaint


def test_results_of_the_first_release_open_with_their_verdicts(cli, out):
    first = {"id": "c", "statement": "Old.", "published": 0.67, "measured": 0.5, "spread": 0.01}
    first |= {"baseline": 0.4, "baseline_is": "the input", "rule": "at least 0.6"}
    first |= {"verdict": "not reproduced", "note": "The wavelet."}
    results, executed = out / "plain/results.json", out / "plain/notebook.ipynb"
    results.write_text(json.dumps(json.loads(results.read_text()) | {"claims": [first]}))
    content = json.loads(executed.read_text())
    for output in (output for cell in content["cells"] for output in cell.get("outputs", ())):
        record = output.get("data", {}).get(MIME_TYPE, {})
        if record.get("kind") == "claim":
            record["content"] = first
    executed.write_text(json.dumps(content))
    stored = results.read_bytes()
    assert cli("report", "--out", out)[0] == cli("summary", "brief", "--out", out)[0] == 0
    assert results.read_bytes() == stored
    for page in (out / "index.html", out / "plain/index.html", Path("brief/README.md")):
        for part in ("0.5 ± 0.01", "not reproduced", "Conjecture, not tested: The wavelet."):
            assert part in page.read_text()
