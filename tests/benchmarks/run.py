"""Runs `measure()` of every bench_NAME.py here, or of those named, and prints the figures."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path

HERE = Path(__file__).parent


def all_met(name):
    sys.path.append(str(HERE.parent))
    print(name, flush=True)
    met = True
    for result in import_module(f"bench_{name}").measure():
        limits = {"at least": result.at_least, "at most": result.at_most}
        target = "".join(f" ({word} {n:,g})" for word, n in limits.items() if n is not None)
        figure = f"{result.value:,.{2 if result.value < 2 else 1}f} {result.unit}{target}"
        mark = "ok    " if result.met else "MISSED"
        print(f"  {mark} {result.what}: {figure}  {result.detail}".rstrip(), flush=True)
        met &= result.met
    return met


def main(names):
    if len(names) == 1:
        return 0 if all_met(names[0]) else 1
    found = [path.stem.removeprefix("bench_") for path in sorted(HERE.glob("bench_*.py"))]
    # Linux counts a parent's peak memory as its child's, so each gets a process of its own.
    statuses = [
        subprocess.call([sys.executable, __file__, name]) for name in names or found
    ]
    return 1 if any(statuses) else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
