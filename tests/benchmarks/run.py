"""Runs `measure()` of every bench_NAME.py here, or of those named, and prints the figures."""

import sys
from importlib import import_module
from pathlib import Path


def main(names):
    here = Path(__file__).parent
    sys.path.append(str(here.parent))
    found = [path.stem.removeprefix("bench_") for path in sorted(here.glob("bench_*.py"))]
    missed = 0
    for name in names or found:
        print(name)
        for result in import_module(f"bench_{name}").measure():
            limits = {"at least": result.at_least, "at most": result.at_most}
            target = "".join(
                f" ({word} {n:,g})" for word, n in limits.items() if n is not None
            )
            figure = (
                f"{result.value:,.{2 if result.value < 2 else 1}f} {result.unit}{target}"
            )
            mark = "ok    " if result.met else "MISSED"
            print(f"  {mark} {result.what}: {figure}  {result.detail}".rstrip(), flush=True)
            missed += not result.met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
