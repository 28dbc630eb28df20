import os
import shutil

import numpy as np
import pytest
from hypothesis import settings

from unecho.cli.main import main
from unecho.io.registry import dataset

settings.register_profile("quick", max_examples=25, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


def pytest_configure():
    # Parallel workers share the cores: a thread that spins while it waits would starve the rest.
    os.environ.setdefault("OMP_WAIT_POLICY", "passive")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(autouse=True)
def _private_cache_and_no_network(monkeypatch, tmp_path_factory):
    monkeypatch.setenv("UNECHO_CACHE", str(tmp_path_factory.getbasetemp() / "cache"))
    monkeypatch.setenv("UNECHO_OFFLINE", "1")


@pytest.fixture
def random():
    return np.random.default_rng(7)


@pytest.fixture
def field():
    """Find a public field file, or skip."""

    def find(name):
        return dataset(name).find() or pytest.skip(f"{name} is not in UNECHO_DATA")

    return find


@pytest.fixture
def program():
    """Find a program, or skip. In CI, which installs them all, fail instead."""

    def find(*names):
        if found := next(filter(None, map(shutil.which, names)), None):
            return found
        give_up = pytest.fail if os.environ.get("UNECHO_CI") else pytest.skip
        return give_up(f"{names[0]} is not installed")

    return find


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the command line in the test's folder: its status, output and error output."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run
