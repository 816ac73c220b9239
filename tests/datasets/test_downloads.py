"""Downloads from a server on loopback that fails for a while."""

import hashlib
import os
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import requests

from chlamydia_book.datasets import authors

CONTENT = b"invented counts"


@pytest.fixture
def serve(tmp_path, monkeypatch):
    """Gives an entry whose server answers with these statuses in turn, and those not yet used."""
    monkeypatch.delenv(authors.VARIABLE)
    monkeypatch.setenv("CHLAMYDIA_BOOK_CACHE", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(authors, "RETRY_SECONDS", (0, 0))
    statuses = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(statuses.pop(0))
            self.end_headers()
            self.wfile.write(CONTENT)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()

        def serve(*answers):
            statuses.extend(answers)
            address = f"http://127.0.0.1:{server.server_port}/a.csv"
            return authors.Entry(
                "c/a.csv", address, hashlib.sha256(CONTENT).hexdigest()
            ), statuses

        yield serve
        server.shutdown()


def test_a_passing_fault_is_retried_and_the_file_can_be_shared(serve):
    entry, _ = serve(503, 429, 200)
    before = os.umask(0o022)
    try:
        path = authors.locate(entry)
    finally:
        os.umask(before)
    assert path.read_bytes() == CONTENT and path.stat().st_mode & 0o777 == 0o644


@pytest.mark.parametrize("answers", [(404, 200), (500, 500, 500, 200)])
def test_a_lasting_fault_is_given_up(serve, answers):
    entry, left = serve(*answers)
    with pytest.raises(authors.DataUnavailable, match=f"answered {answers[0]}"):
        authors.locate(entry)
    assert left == [200]


def test_a_bad_certificate_is_not_called_a_lack_of_connection(serve, monkeypatch):
    def refuse(*_, **__):
        raise requests.exceptions.SSLError("certificate verify failed")

    monkeypatch.setattr(requests, "get", refuse)
    with pytest.raises(authors.DataUnavailable, match="certificate could not be verified"):
        authors.locate(serve()[0])
