import os
import subprocess
import sys

import numpy as np
import pytest
from safetensors.numpy import save_file

from unecho import InputError
from unecho.core.files import atomic, check_outputs


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path):
    target = tmp_path / "a.txt"
    target.write_text("old")

    def write_half():
        with atomic(target) as draft:
            draft.write_text("half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_half()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("link", ["symlink_to", "hardlink_to"])
def test_an_input_is_recognised_under_another_name(tmp_path, link):
    (tmp_path / "in.su").write_text("x")
    getattr(tmp_path / "out.su", link)(tmp_path / "in.su")
    with pytest.raises(InputError, match="same file as an input"):
        check_outputs([tmp_path / "out.su"], [tmp_path / "in.su"])


def test_the_umask_decides_the_mode(tmp_path):
    before = os.umask(0o002)
    try:
        with atomic(tmp_path / "a") as draft:
            save_file({"x": np.ones(2)}, draft)
    finally:
        os.umask(before)
    assert (tmp_path / "a").stat().st_mode & 0o777 == 0o664


def test_a_killed_writers_draft_goes_and_a_living_ones_stays(tmp_path):
    killed = "import os, sys, unecho.core.files as f\nwith f.atomic(sys.argv[1]): os._exit(9)"
    subprocess.run([sys.executable, "-c", killed, tmp_path / "a"], check=False)
    (tmp_path / ".mine.partial").touch()
    assert len(list(tmp_path.iterdir())) == 2
    with atomic(tmp_path / "b"), atomic(tmp_path / "c"):
        pass
    assert sorted(path.name for path in tmp_path.iterdir()) == [".mine.partial", "b", "c"]
