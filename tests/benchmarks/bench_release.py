"""Today's commands against the last release's, in turn, each with empty caches.

The release is taken from git history, and runs on the same packages and the same cores.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from timing import Measurement, cold

import release
from chlamydia_book.datasets import authors
from chlamydia_book.datasets.counts import as_understood, read_counts
from chlamydia_book.datasets.tables import Reading
from support import ROOT


def england(path):
    (workbook,) = authors.folder("ukhsa").glob("*.ods")
    reading = Reading(
        sheet="Table_2_Genderidentity_age", population_sheet="Population_data"
    )
    as_understood(read_counts(workbook, reading)).to_csv(path, index=False)
    return path


def measure():
    with tempfile.TemporaryDirectory() as name:
        folder = release.unpack(Path(name))
        libraries = [folder / "lib", ROOT / "lib"]  # with bytecode, as pip would leave them
        subprocess.run([sys.executable, "-m", "compileall", "-q", *libraries], check=True)

        def ratio(what, commands, at_most):
            pairs = []
            for command in commands:
                then, _ = cold(*command, variables=release.variables(folder))
                now, memory = cold(*command)
                pairs.append((then, now))
                name = " ".join(map(str, command[:2]))
                print(
                    f"{'':9}{name}: {now:.0f} s and {memory:.0f} MB, against {then:.0f} s"
                )
            then, now = map(sum, zip(*pairs, strict=True))
            detail = f"{now:.0f} s against {then:.0f} s"
            return Measurement(what, now / then, "times", at_most=at_most, detail=detail)

        runs = [["run", chapter] for chapter in release.CHAPTERS]
        yield ratio("run, seven chapters", runs, 0.6)
        yield ratio(
            "the same with quick", [[*run, "-p", "quick", "true"] for run in runs], 0.7
        )
        yield ratio("build", [["build"]], 1.0)
        pathway = ["estimate", england(folder / "england.csv"), "--method", "pathway"]
        yield ratio("estimate --method pathway, ten areas", [pathway], 0.4)
