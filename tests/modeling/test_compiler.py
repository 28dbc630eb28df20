import os

import pytest

from unecho.modeling.finite_difference._compiler import plain_compiler


@pytest.mark.parametrize("command", ["gcc -pthread", "ccache gcc -pthread"])
def test_the_flags_of_cc_go_to_cflags_for_a_while(monkeypatch, command):
    monkeypatch.setenv("CC", command)
    monkeypatch.setenv("CFLAGS", "-g")
    with plain_compiler():
        assert (os.environ["CC"], os.environ["CFLAGS"]) == ("gcc", "-pthread -g")
    assert (os.environ["CC"], os.environ["CFLAGS"]) == (command, "-g")
