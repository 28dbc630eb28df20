import csv
import html
import re
import subprocess
from pathlib import Path
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt

from builders import HOSTILE, notebook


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
        return list(csv.reader((out / name).read_text().splitlines()))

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
    assert f"<td>{HOSTILE}</td>" in html.unescape(page)
    assert "<script" not in page
    assert Path("brief", re.search(r'<img src="(.*?)"', page)[1]).is_file()
    Path("README.md").write_text("mine")
    assert "would be lost" in cli("summary", ".", "--out", out)[2]
    assert "Did you mean 'plain:4.2'" in cli("summary", "brief", "plain:4.3", "--out", out)[2]
