"""Downloads, against a server on loopback that these tests start."""

import hashlib
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from chlamydia_book.datasets import authors
from support import contents, invoke, refusal

CONTENT = b"year,tests\n2001,5\n"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if self.path == "/missing":
            return self.send_error(404)
        if self.path == "/hangs":
            return self.server.released.wait()
        self.send_response(200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        bodies = {"/good": CONTENT, "/wrong": CONTENT.upper(), "/cut": CONTENT[:5]}
        return self.wfile.write(bodies[self.path])

    def log_message(self, *_):
        pass


@pytest.fixture
def serve(tmp_path, monkeypatch):
    """Makes the register one file at the given path of a local server."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.asked, server.released = [], threading.Event()
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.delenv(authors.VARIABLE)
    monkeypatch.setenv("CHLAMYDIA_BOOK_CACHE", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    def serve(path):
        url = f"http://127.0.0.1:{server.server_port}{path}"
        entry = authors.Entry("ali/tests.csv", url, hashlib.sha256(CONTENT).hexdigest())
        monkeypatch.setattr(authors, "register", lambda *_: [entry])
        return server

    yield serve
    server.released.set()
    server.shutdown()
    server.server_close()


def test_a_file_is_downloaded_once_and_again_if_damaged(serve, tmp_path):
    server, file = serve("/good"), tmp_path / "data" / "ali" / "tests.csv"
    assert str(tmp_path / "data") in invoke("data").output
    invoke("data")
    assert (file.read_bytes(), len(server.asked)) == (CONTENT, 1)
    file.write_bytes(b"damaged")
    invoke("data")
    assert file.read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("/wrong", "wrong checksum"),
        ("/cut", "cut off"),
        ("/missing", "answered 404"),
        ("/hangs", "did not answer in time"),
    ],
)
def test_a_bad_download_is_explained_and_leaves_no_file(
    serve, tmp_path, monkeypatch, path, message
):
    serve(path)
    if path == "/hangs":
        monkeypatch.setattr(authors, "SILENCE_SECONDS", 0.2)
    assert message in refusal("data")
    assert contents(tmp_path) == {}


def test_with_no_connection_the_message_gives_the_ways_out(serve):
    server = serve("/good")
    server.shutdown()
    server.server_close()
    message = refusal("data")
    for part in (
        "no connection",
        "chlamydia-book data",
        authors.VARIABLE,
        "-p data example",
    ):
        assert part in message


def test_a_named_folder_is_checked_and_nothing_is_downloaded(serve, tmp_path, monkeypatch):
    server, file = serve("/good"), tmp_path / "mine" / "ali" / "tests.csv"
    monkeypatch.setenv(authors.VARIABLE, str(tmp_path / "mine"))
    assert "has no ali/tests.csv" in refusal("data")
    file.parent.mkdir(parents=True)
    file.write_bytes(b"edited")
    assert "checksum differs" in refusal("data")
    assert (file.read_bytes(), server.asked) == (b"edited", [])


def test_every_registered_address_is_pinned_to_a_commit():
    pinned = r"https://raw\.githubusercontent\.com/[^/]+/[^/]+/[0-9a-f]{40}/.+"
    assert all(re.fullmatch(pinned, entry.url) for entry in authors.register())
    assert len(authors.register("ukhsa")) == 1
