"""However a command ends, it says why in a line and leaves nothing running."""

import errno
import os
import signal
import weakref

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from chlamydia_book.errors import RunFailed
from chlamydia_book.running import handout
from chlamydia_book.running.execute import execute
from chlamydia_book.running.folders import whole_folder
from chlamydia_book.running.processes import last_words, side_by_side
from support import invoke, start, wait_for

KERNEL = "chlamydia_book.running.kernel"


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.slow
@pytest.mark.parametrize("name", ["SIGHUP", "SIGKILL"])
def test_a_killed_run_leaves_no_kernel_and_its_scratch_is_cleared(tmp_path, name):
    (temporary := tmp_path / "tmp").mkdir()
    out = tmp_path / "runs" / "out"
    options = {
        "env": os.environ | {"TMPDIR": str(temporary)},
        # Under nohup the signal would be ignored, as it should be.
        "preexec_fn": lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
    }
    process = start("run", "looker2015", "--out", out, **options)
    parent = psutil.Process(process.pid)
    kernel = wait_for(
        lambda: next((c for c in parent.children(True) if KERNEL in c.cmdline()), None)
    )
    kernel.suspend()  # so that it cannot end by finishing its chapter
    children = parent.children(recursive=True)
    try:
        process.send_signal(getattr(signal, name))
        process.communicate()
        assert process.returncode == {"SIGHUP": 130, "SIGKILL": -9}[name]
        wait_for(lambda: not any(map(is_alive, children)), seconds=60)
    finally:
        for child in filter(is_alive, children):
            child.kill()
    assert list(temporary.iterdir()) == []
    with whole_folder(out, "run"):
        pass
    assert list(out.parent.iterdir()) == [out]


@pytest.mark.slow
def test_a_killed_kernel_is_a_message(tmp_path):
    notebook = new_notebook(cells=[new_code_cell("import os; os.kill(os.getpid(), 9)")])
    notebook.metadata.kernelspec = {
        "name": "python3",
        "display_name": "",
        "language": "python",
    }
    nbformat.write(notebook, tmp_path / "killed.ipynb")
    with pytest.raises(RunFailed, match="lack of memory") as error:
        execute(tmp_path / "killed.ipynb")
    assert "Traceback" not in str(error.value)


def test_a_full_disk_is_a_message(tmp_path, monkeypatch):
    def fill(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(handout.nbformat, "write", fill)
    result = invoke("handout", "--out", tmp_path / "out")
    assert result.exit_code == 1 and "Free some space" in result.stderr
    assert list(tmp_path.iterdir()) == []
    log = (
        "Traceback (most recent call last):\nOSError: [Errno 28] No space left on device\n"
    )
    assert "TMPDIR" in last_words(1, log)


def test_results_are_let_go_as_they_are_used():
    class Result:
        pass

    alive, most = weakref.WeakSet(), 0

    def work(_):
        alive.add(result := Result())
        return result

    for _ in side_by_side(work, range(200), workers=2):
        most = max(most, len(alive))
    assert 1 <= most <= 8
