"""Runs a module so that it, and all that it starts, ends when its standard input closes.

The system closes that pipe however the parent dies, so even a SIGKILL leaves no kernel behind.
Usage: python -m chlamydia_book.running.tethered MODULE ARGUMENTS, in a scratch folder.
"""

import os
import runpy
import shutil
import sys
import threading
from contextlib import suppress
from pathlib import Path

from chlamydia_book.garbage import collect_seldom

SCRATCH_PREFIX = "chlamydia-book-"


def _end_with_parent(pipe: int, folder: Path) -> None:
    while os.read(pipe, 1):
        pass
    import psutil

    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.kill()
    if folder.name.startswith(SCRATCH_PREFIX):
        shutil.rmtree(folder, ignore_errors=True)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(
        target=_end_with_parent, args=(os.dup(0), Path.cwd()), daemon=True
    ).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    collect_seldom()
    del sys.argv[0]
    runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
