"""A real scheduler and two workers on loopback."""

import contextlib
import json
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
from distributed import Client

from builders import PARAMETERS, RECORDING, WAITING, notebook, segy
from processes import UNECHO, has_ended, serving, wait_for
from unecho import InputError, read, write
from unecho.core.compiled import thread_count
from unecho.core.scores import snr
from unecho.io.held import shots_as_traces
from unecho.runner import cluster as clusters
from unecho.runner.process import share_of_cores
from unecho.runner.spread import spreading
from unecho.studies import marine_lines
from unecho.studies.keating2015.drifting import drifting_gather


@pytest.fixture
def cluster(tmp_path):
    home = tmp_path / "cluster"
    home.mkdir()
    dask, quiet = (sys.executable, "-m", "dask"), {"cwd": home, "stderr": subprocess.DEVNULL}
    shared = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    shared += ["--scheduler-file", "scheduler.json"]
    own = ("--nthreads", "1", "--no-nanny", "--local-directory", ".")
    with contextlib.ExitStack() as stack:
        scheduler, *workers = (
            stack.enter_context(serving([*dask, *words, *shared], **quiet))
            for words in (("scheduler", "--port", "0"), ("worker", *own), ("worker", *own))
        )
        file = str(home / "scheduler.json")
        with Client(scheduler_file=file, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address
        yield SimpleNamespace(address=address, scheduler=scheduler, workers=workers)


def kernels(number):
    log = Path("kernels")
    wait_for(lambda: log.exists() and log.read_text().count("\n") == number)
    return [psutil.Process(int(pid)) for pid in log.read_text().split()]


def test_a_sweep_gives_the_local_results_though_a_worker_is_killed(cli, tmp_path, cluster):
    notebook(tmp_path / "a.ipynb", WAITING, RECORDING, parameters=PARAMETERS)
    sweep = ["sweep", "a.ipynb", "size", "4", "7"]
    with serving([*UNECHO, *sweep, "--out", "far", "--scheduler", cluster.address]) as run:
        busy = kernels(2)
        cluster.workers[0].kill()
        wait_for(lambda: sum(map(has_ended, busy)) == 1)
        Path("go").touch()
        assert run.wait(120) == 0
    assert Path("kernels").read_text().count("\n") == 3
    assert cli(*sweep, "--out", "near", "--jobs", 2)[0] == 0
    for name in ("sweep.csv", "size=4/figures/fig-4.2.png", "size=7/tables/claims.csv"):
        near, far = (Path(out, "sweeps/a/size", name).read_bytes() for out in ("near", "far"))
        assert near == far
    assert cli(*sweep, "--out", "far")[1].count("skipped") == 2


def test_failures_come_back_and_an_interruption_ends_the_far_kernel(cli, tmp_path, cluster):
    notebook(tmp_path / "bad.ipynb", "1 / 0")
    notebook(tmp_path / "slow.ipynb", WAITING)
    options = ("--out", "out", "--scheduler", cluster.address)
    assert cli("run", "bad.ipynb", *options)[0] == 1
    assert "ZeroDivisionError" in json.loads(Path("out/bad/failure.json").read_text())["error"]
    with serving([*UNECHO, "run", "slow.ipynb", *options]) as run:
        (kernel,) = kernels(1)
        run.send_signal(signal.SIGTERM)
        assert run.wait(120) == 130
    wait_for(lambda: has_ended(kernel))
    assert not Path("out/slow").exists()


def test_a_file_comes_out_the_same_wherever_its_gathers_are_done(cli, tmp_path, cluster):
    cases = [drifting_gather(seed, 12, 200) for seed in range(7)]
    words = {"cdp": np.repeat(np.arange(7) + 1, 12), "offset": np.tile(50 * np.arange(12), 7)}
    for name in ("data", "prediction"):
        segy(tmp_path / name, np.vstack([getattr(case, name).samples for case in cases]), **words)
    ways = {"here": (), "pool": ("--jobs", 2), "far": ("--scheduler", cluster.address)}
    for command in (["subtract", "data", "prediction"], ["demultiple", "--start", 0, "data"]):
        said = {cli(*command, f"{way}.sgy", *options)[::2] for way, options in ways.items()}
        assert [status for status, _ in said] == [0]
        assert len({Path(f"{way}.sgy").read_bytes() for way in ways}) == 1
        assert not np.allclose(read("far.sgy").samples, read("data").samples)
    status, _, error = cli("demultiple", "data", "no.sgy", "--cut", -1, *ways["far"])
    assert (status, "moveout cut" in error, Path("no.sgy").exists()) == (2, True, False)


def test_a_marine_line_comes_out_the_same_on_a_cluster(cli, cluster):
    cable = marine_lines.Cable(shots=14, shot_spacing=30, channels=24, spacing=30, gap=4)
    earth = marine_lines.dipping_earth(300, cable, dip=2)
    write("in.sgy", shots_as_traces(marine_lines.ray_traced_line(earth, cable, 1.2, 16).shots))
    for command in ("srme", "predict", "stack"):
        assert cli(command, "in.sgy", "here.sgy")[0] == 0
        assert cli(command, "in.sgy", "far.sgy", "--scheduler", cluster.address)[0] == 0
        assert read("here.sgy").samples.any()
        assert snr(read("far.sgy").samples, read("here.sgy").samples) > 60
    assert cli("velocities", "in.sgy", "here.csv")[0] == 0
    assert cli("velocities", "in.sgy", "far.csv", "--scheduler", cluster.address)[0] == 0
    assert Path("far.csv").read_text() == Path("here.csv").read_text()


def test_calls_outlive_a_worker_but_not_the_scheduler_or_other_code(cluster, monkeypatch):
    victim = cluster.workers[0].pid

    def square(number):
        if os.getpid() == victim:
            os.kill(victim, signal.SIGKILL)
        return number**2

    with spreading(1, cluster.address) as starmap:
        assert list(starmap(square, zip(range(20)))) == [n**2 for n in range(20)]
    assert cluster.workers[0].wait(120) == -signal.SIGKILL
    with monkeypatch.context() as edited:
        edited.setattr(clusters, "package_fingerprint", lambda: "other")
        with (
            pytest.raises(InputError, match="another version"),
            spreading(1, cluster.address) as starmap,
        ):
            next(starmap(abs, [(1,)]))

    def inputs():
        yield (1,)
        cluster.scheduler.kill()
        yield from zip(range(20))

    monkeypatch.setattr(clusters, "_CONNECT_SECONDS", 2)
    with pytest.raises(InputError, match="was lost"), spreading(1, cluster.address) as starmap:
        list(starmap(abs, inputs()))


def test_a_scheduler_that_does_not_answer_is_named(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(clusters, "_CONNECT_SECONDS", 0.5)
    notebook(tmp_path / "a.ipynb", "1")
    with socket.socket() as mute:
        mute.bind(("127.0.0.1", 0))
        for address in (f"tcp://127.0.0.1:{mute.getsockname()[1]}", "nonsense://"):
            status, _, error = cli("run", "a.ipynb", "--scheduler", address)
            assert (status, f"answers at {address}" in error) == (2, True)
    assert not Path("reports").exists()


def test_a_worker_gives_numba_only_its_share_of_the_cores(cluster):
    with spreading(1, cluster.address) as starmap:
        (threads,) = starmap(thread_count, [()])
    assert threads == share_of_cores(len(cluster.workers))
