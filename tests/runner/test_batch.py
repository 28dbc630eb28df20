import json
import os
import resource
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from builders import HOSTILE, PARAMETERS, RECORDING, WAITING, notebook
from processes import UNECHO, has_ended, wait_for
from unecho.lab.catalogue import select
from unecho.runner.batch import _Queue
from unecho.runner.jobs import make_jobs
from unecho.runner.process import notebooks_that_fit


def results(name):
    return json.loads(Path("out", name, "results.json").read_text())


def test_a_run_records_its_results_and_keeps_text_as_text(cli, tmp_path):
    notebook(tmp_path / "a {b} #1.ipynb", RECORDING, parameters=PARAMETERS)
    status, said, _ = cli("run", "a {b} #1.ipynb", "--out", "out", "-p", "words", HOSTILE)
    assert status == 0
    assert str(tmp_path / "out" / "index.html") in said
    record = results("a {b} #1")
    assert record["format"] == 1
    assert record["parameters"] == {"scale": "standard", "size": 2, "words": HOSTILE, "gap": 0.5}
    assert record["figures"] == [{"id": "4.2", "caption": HOSTILE}]
    assert record["claims"][0]["measured"] == 2
    assert {"numpy", "torch", "threads"} <= record["environment"].keys()
    assert len(list(Path("out/a {b} #1/figures").glob("fig-4.2.p[nd][gf]"))) == 2
    for page in Path("out").rglob("index.html"):
        text = page.read_text()
        assert "&lt;script&gt;" in text
        assert "<script" not in text
        assert "http" not in text
    assert "a%20%7Bb%7D%20%231/figures/fig-4.2.png" in Path("out/index.html").read_text()


def test_the_estimate_counts_only_what_is_not_finished(cli, tmp_path):
    notebook(tmp_path / "a.ipynb", "1")
    first, again = (cli("run", "a.ipynb", "--scale", "paper")[1] for _ in range(2))
    assert first.startswith("Estimate")
    assert "Estimate" not in again


def test_only_unchanged_work_is_skipped(cli, tmp_path):
    def runs(*options):
        before = Path("count").stat().st_size
        assert cli("run", "a.ipynb", "--out", "out", *options)[0] == 0
        return Path("count").stat().st_size > before

    source = "open('count', 'a').write('x')"
    for name in ("count", "input"):
        Path(name).write_text("")
    notebook(tmp_path / "a.ipynb", source, parameters="data = 'input'\ngap = 1")
    assert runs()
    assert not runs()
    assert not runs("-p", "gap", "1")
    assert runs("--force")
    Path("input").write_text("changed")
    assert runs()
    notebook(tmp_path / "a.ipynb", source + " # edited", parameters="data = 'input'\ngap = 1")
    assert runs()
    assert runs("-p", "gap", "2")


def test_a_changed_file_of_the_user_or_of_the_run_is_noticed(cli, tmp_path):
    source = "from unecho import lab\nlab.Experiment(globals()).user_file('read')"
    notebook(tmp_path / "a.ipynb", source, parameters="files = ['listed']")
    for name in ("read", "listed"):
        Path(name).write_text("first")
    cli("run", "a.ipynb", "--out", "out")
    (job,) = make_jobs(select(["a.ipynb"]), "standard", {})
    for path in map(Path, ("read", "listed", "out/a/notebook.ipynb")):
        assert job.is_finished(Path("out/a"))
        before = path.read_text()
        path.write_text(before + " ")
        assert not job.is_finished(Path("out/a"))
        path.write_text(before)


def test_a_refused_value_leaves_no_trace_and_a_notebook_of_the_users_stays(cli, tmp_path):
    notebook(tmp_path / "a.ipynb", RECORDING, parameters=PARAMETERS)
    status, _, errors = cli("run", "a.ipynb", "--out", "out", "-p", "size", "...")
    assert (status, errors) == (2, "Error: a: The parameter size must be like 2, not '...'.\n")
    assert not list(Path("out").glob("[!.]*"))
    Path("out/a").mkdir()
    notebook(tmp_path / "out/a/notebook.ipynb")
    assert "is not unecho's" in cli("run", "a.ipynb", "--out", "out")[2]


def test_failures_are_shown_and_marked_while_the_rest_run(cli, tmp_path):
    notebook(tmp_path / "bad.ipynb", "x = 0", "y = 1 / x")
    notebook(tmp_path / "dies.ipynb", "import os; os._exit(1)")
    notebook(tmp_path / "good.ipynb", f"import sys; assert sys.executable == {sys.executable!r}")
    status, _, errors = cli(
        "run", "bad.ipynb", "dies.ipynb", "good.ipynb", "--out", "out", "--jobs", 2
    )
    assert status == 1
    assert "bad: failed in cell 3\n    y = 1 / x\n    ZeroDivisionError" in errors
    assert "dies: failed in cell 2" in errors
    assert [path.parent.name for path in Path("out").rglob("results.json")] == ["good"]
    assert "ZeroDivisionError" in Path("out/index.html").read_text()


def test_a_failure_does_not_lose_the_last_results(cli, tmp_path):
    notebook(tmp_path / "a.ipynb", "1 / x", parameters="x = 1")
    assert cli("run", "a.ipynb", "--out", "out")[0] == 0
    assert cli("run", "a.ipynb", "--out", "out", "-p", "x", "0")[0] == 1
    assert results("a")["parameters"] == {"x": 1}
    assert "last run that finished" in Path("out/index.html").read_text()
    assert cli("run", "a.ipynb", "--out", "out")[0] == 0
    assert "Failed" not in Path("out/index.html").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["a.ipynb", "-p", "gaps", "1"], "Did you mean 'gap'"),
        (["a.ipynb", "-p", "gap", "wide"], "must be a number"),
        (["a.ipynb", "--scale", "papr"], "Did you mean 'paper'"),
        (["a.ipynb", "--jobs", "0"], "number of jobs"),
        (["aply/demultiple"], "Did you mean 'apply/demultiple'"),
        (["b.ipynb"], "does not exist"),
        (["index.html"], "not a Jupyter notebook"),
        (["a.ipynb", "--out", "."], "not an unecho report"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(cli, tmp_path, arguments, cause):
    notebook(tmp_path / "a.ipynb", parameters=PARAMETERS)
    Path("index.html").write_text("mine")
    status, _, errors = cli("run", *arguments)
    assert (status, errors.count("\n")) == (2, 1)
    assert cause in errors
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.ipynb", "index.html"]


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_interruption_leaves_no_kernel_and_keeps_what_was_finished(tmp_path, how):
    notebook(tmp_path / "quick.ipynb", "1")
    notebook(tmp_path / "slow.ipynb", "open('started', 'w').close()\nimport time; time.sleep(600)")
    command = [*UNECHO, "run", "quick.ipynb", "slow.ipynb", "--out", "out"]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        start_new_session=True,
        # A shell's background job ignores Ctrl-C, and its children would inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        wait_for((tmp_path / "started").exists)
        wait_for((tmp_path / "out/quick/results.json").exists)
        children = psutil.Process(run.pid).children(recursive=True)
        os.killpg(run.pid, how)
        assert b"Traceback" not in run.communicate()[1]
    assert len(children) >= 2
    wait_for(lambda: all(map(has_ended, children)))
    assert [path.parent.name for path in tmp_path.rglob("results.json")] == ["quick"]
    assert not list(tmp_path.rglob("failure.json"))


def test_a_killed_run_is_cleared_away_and_done_again(cli, tmp_path):
    notebook(tmp_path / "a.ipynb", RECORDING, WAITING, parameters=PARAMETERS)
    with subprocess.Popen([*UNECHO, "run", "a.ipynb", "--out", "out"]) as run:
        wait_for(Path("kernels").exists)
        children = psutil.Process(run.pid).children(recursive=True)
        run.kill()
    wait_for(lambda: all(map(has_ended, children)))
    assert list(Path("out").glob(".running-*/figures/*.png"))
    Path("go").touch()
    assert "done in" in cli("run", "a.ipynb", "--out", "out")[1]
    assert not list(Path("out").glob(".running-*"))


@pytest.mark.parametrize("room", [200, 14_000])
def test_a_full_disk_leaves_nothing_that_passes_for_finished(cli, tmp_path, room):
    notebook(tmp_path / "a.ipynb", RECORDING, "print('x' * 20_000)", parameters=PARAMETERS)
    cramped = subprocess.run(
        [*UNECHO, "run", "a.ipynb", "--out", "out"],
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1", "IPYTHONDIR": str(tmp_path)},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert cramped.returncode in (1, 2)
    assert "Traceback" not in cramped.stderr
    assert not list(Path("out").rglob("results.json"))
    assert "done in" in cli("run", "a.ipynb", "--out", "out")[1]
    assert "Failed" not in Path("out/index.html").read_text()


MEETING = """
import os, time
open(me, "w").close()
for _ in range(1200):
    if os.path.exists(other):
        break
    time.sleep(0.05)
assert os.path.exists(other), "The other notebook was not running."
"""


def test_by_default_each_core_runs_a_notebook(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=8e9))
    for me, other in ("ab", "ba"):
        notebook(tmp_path / f"{me}.ipynb", MEETING, parameters=f"me = {me!r}\nother = {other!r}")
    assert cli("run", "a.ipynb", "b.ipynb", "--out", "out")[::2] == (0, "")
    assert results("a")["environment"]["threads"] == 1


@pytest.mark.parametrize(("free", "expected"), [(1e8, 1), (7e9, 3), (1e12, 16)])
def test_no_more_run_at_a_time_than_the_memory_holds(monkeypatch, free, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(16)))
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=free))
    assert notebooks_that_fit() == expected


def test_one_of_several_cores_takes_the_costliest_job():
    jobs = [
        SimpleNamespace(scale="s", notebook=SimpleNamespace(seconds={"s": s})) for s in range(5)
    ]
    queue = _Queue(jobs, [0, 1, 2, 3, 4], 2)
    with queue.take() as first, queue.take() as second:
        pass
    with queue.take() as third, queue.take() as fourth:
        assert (first, second, third, fourth) == (4, 0, 3, 1)
    with _Queue(jobs, [0, 1, 2], 1).take() as alone:
        assert alone == 0


def test_leaving_by_sys_exit_is_a_failure(cli):
    notebook(Path("a.ipynb"), "import sys; sys.exit()", "print('never')")
    status, _, error = cli("run", "a.ipynb", "--out", ".")
    assert (status, "SystemExit" in error, Path("a/results.json").exists()) == (1, True, False)


def test_values_arrive_as_given_and_leave_valid_json(cli):
    check = "assert (table, limit, pair) == ({1: 'a'}, float('inf'), (1, 2))"
    notebook(Path("a.ipynb"), check, parameters="table = {}\nlimit = 1.0\npair = ()")
    values = ("-p", "table", "{1: 'a'}", "-p", "limit", "inf", "-p", "pair", "(1, 2)")
    assert cli("run", "a.ipynb", "--out", ".", *values)[::2] == (0, "")
    for name in ("notebook.ipynb", "results.json"):
        json.loads(Path("a", name).read_text(), parse_constant=pytest.fail)
