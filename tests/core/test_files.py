import pytest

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
