"""The last release, taken from git history."""

import io
import os
import subprocess
import sys
import tarfile

from support import ROOT

COMMIT = "f6ed32c"
CHAPTERS = "lewis2020 looker2015 ali2015 smid2018 dorey2012 surveillance comparison".split()  # noqa: SIM905


def unpack(folder):
    """Write the release's files in a folder, and return it."""
    archive = subprocess.run(["git", "-C", ROOT, "archive", COMMIT], capture_output=True)
    assert archive.returncode == 0, f"This needs a clone whose history holds {COMMIT}."
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        for member in files:
            if member.isfile():
                (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
                (folder / member.name).write_bytes(files.extractfile(member).read())
    return folder


def variables(folder):
    """An environment in which Python finds the release in `folder`, and not this checkout."""
    return os.environ | {"PYTHONPATH": str(folder / "lib")}


def succeed(folder, *arguments):
    """Run a command of the release."""
    command = [sys.executable, "-m", "chlamydia_book", *map(str, arguments)]
    result = subprocess.run(command, env=variables(folder), capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
