import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from unecho import InputError
from unecho.io.registry import Dataset, UnavailableError, datasets

CONTENT = b"some traces"


@pytest.fixture
def served(monkeypatch, tmp_path):
    """Make a data set whose address is on a server of the test's own, and list its requests."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_response(404 if self.path == "/gone" else 200)
            self.end_headers()
            self.wfile.write(CONTENT if self.path == "/good" else b"something else")

    for name, value in {"OFFLINE": "0", "CACHE": tmp_path / "cache", "DATA": tmp_path}.items():
        monkeypatch.setenv(f"UNECHO_{name}", str(value))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        address, digest = f"http://127.0.0.1:{server.server_port}", hashlib.sha256(CONTENT)
        yield lambda path: Dataset("a.su", "", address + path, digest.hexdigest()), requests
        server.shutdown()


def test_a_file_is_downloaded_once_and_again_if_damaged(served):
    make, requests = served
    path = make("/good").fetch()
    assert make("/good").fetch().read_bytes() == CONTENT
    assert len(requests) == 1
    path.write_bytes(b"damaged")
    assert make("/good").fetch().read_bytes() == CONTENT


@pytest.mark.parametrize(("path", "cause"), [("/bad", "checksum"), ("/gone", "not be downloaded")])
def test_a_bad_download_leaves_nothing(served, tmp_path, path, cause):
    with pytest.raises(UnavailableError, match=cause):
        served[0](path).fetch()
    assert not [file for file in tmp_path.rglob("*") if file.is_file()]


def test_offline_and_a_local_copy_make_no_request(served, monkeypatch, tmp_path):
    make, requests = served
    (tmp_path / "a.su").write_bytes(CONTENT)
    assert make("/good").fetch() == tmp_path / "a.su"
    (tmp_path / "a.su").write_bytes(b"edited")
    with pytest.raises(InputError, match="checksum differs"):
        make("/good").fetch()
    (tmp_path / "a.su").unlink()
    monkeypatch.setenv("UNECHO_OFFLINE", "1")
    with pytest.raises(UnavailableError, match="UNECHO_OFFLINE"):
        make("/good").fetch()
    assert not requests


def test_every_registered_checksum_matches_its_file(field):
    assert all(field(name).is_file() for name in datasets())


def test_a_proxy_that_is_set_up_wrongly_is_not_called_a_wrong_checksum(served, monkeypatch):
    monkeypatch.delenv("no_proxy")
    monkeypatch.delenv("NO_PROXY", raising=False)
    monkeypatch.setenv("http_proxy", "http://")  # No host, so nothing is contacted.
    with pytest.raises(UnavailableError, match=r"InvalidProxyURL.*proxy's settings"):
        served[0]("/good").fetch()
    assert not served[1]
