import importlib.util
import shutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from unecho.core import provenance
from unecho.core.cache import cached, checkpoint_path
from unecho.core.locations import cache_folder


@pytest.fixture
def counted(monkeypatch, tmp_path):
    monkeypatch.setenv("UNECHO_CACHE", str(tmp_path))
    calls = []

    @cached
    def ramp(values, seed=0):
        calls.append(seed)
        return {"ramp": np.cumsum(values)[::-1] + seed}

    return ramp, calls


def test_computes_once_for_each_set_of_arguments(counted):
    ramp, calls = counted
    first = ramp(np.arange(3))
    assert ramp(np.arange(3), seed=0)["ramp"].tolist() == first["ramp"].tolist() == [3, 1, 0]
    assert ramp(np.arange(3), 1)["ramp"].tolist() == [4, 2, 1]
    assert ramp(np.arange(3) * 2)["ramp"].tolist() == [6, 2, 0]
    assert calls == [0, 1, 0]


def test_parallel_callers_share_one_computation(counted):
    ramp, calls = counted
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(ramp, [(1, 2)] * 8))
    assert len(calls) == 1
    assert all(result["ramp"].tolist() == [3, 1] for result in results)


def test_a_damaged_entry_is_made_again(counted):
    ramp, calls = counted
    ramp((1, 2))
    (entry,) = cache_folder().rglob("*.safetensors")
    entry.write_bytes(entry.read_bytes()[:20])
    assert ramp((1, 2))["ramp"].tolist() == [3, 1]
    assert len(calls) == 2


def test_an_edit_is_never_served_the_old_result(tmp_path):
    def answer(value):
        source = tmp_path / "study.py"
        source.write_text(
            "from unecho.core.cache import cached\n"
            f"@cached\ndef f():\n    return {{'a': [{value}]}}\n"
        )
        spec = importlib.util.spec_from_file_location("study", source)
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        return module.f()["a"][0]

    assert (answer(1), answer(22)) == (1, 22)


def test_the_fingerprint_follows_imports_and_nothing_else(tmp_path, monkeypatch):
    package = shutil.copytree(provenance.PACKAGE, tmp_path / "unecho")
    monkeypatch.setattr(provenance, "PACKAGE", package)
    study = package / "studies" / "marine.py"
    before = provenance.code_fingerprint(study)
    (package / "plotting" / "style.py").write_text("")
    assert provenance.code_fingerprint(study) == before
    (package / "transforms" / "interpolation.py").write_text("")
    assert provenance.code_fingerprint(study) != before


def test_unfinished_work_waits_for_the_same_call_and_is_then_cleared():
    paths = []

    @cached
    def work(size):
        paths.append(checkpoint_path())
        if not paths[-1].exists():
            paths[-1].write_text("half")
            raise KeyboardInterrupt
        return {"values": np.ones(size)}

    for size in (2, 3):
        with pytest.raises(KeyboardInterrupt):
            work(size)
    assert work(2)["values"].size == 2
    assert [path.exists() for path in paths] == [False, True, False]
