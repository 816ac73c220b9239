"""Helpers that many tests share."""

import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
from click.testing import CliRunner

from chlamydia_book.cli import commands

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT / "tests" / "reference"


def reference(name, **options):
    """The table tests/reference/NAME.csv. Lines led by # say where it comes from."""
    return pd.read_csv(REFERENCE / f"{name}.csv", comment="#", **options)


def invoke(*arguments):
    """Run the command line in this process."""
    return CliRunner().invoke(commands, list(map(str, arguments)), catch_exceptions=False)


def start(*arguments, **options):
    """Start the command line as a process of its own, with its output to be read."""
    command = [sys.executable, "-m", "chlamydia_book", *map(str, arguments)]
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options
    )


def refusal(*arguments):
    """The message of a command that must exit 2."""
    result = invoke(*arguments)
    assert result.exit_code == 2, result.output
    return result.stderr


def contents(folder):
    """Every file below a folder, by relative path."""
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def wait_for(condition, seconds=240):
    """Wait until something is true. The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return found
