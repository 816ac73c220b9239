"""The whole `estimate` command, with 10,000 draws, as the table grows."""

import tempfile
from pathlib import Path

from timing import Measurement, command_cost

from invented import GROUPS, YEARS, invented_counts


def cost(rows):
    count = rows // (len(GROUPS) * len(YEARS))
    areas = {f"Area {n}": (5000 + 37 * n, 0.5 + n % 11 / 10) for n in range(count)}
    with tempfile.TemporaryDirectory() as folder:
        invented_counts(areas).to_csv(Path(folder, "counts.csv"), index=False)
        found = command_cost("estimate", "counts.csv", "--out", "out", cwd=folder)
        assert len(Path(folder, "out/estimates.csv").read_text().splitlines()) == rows + 1
    return found


def measure():
    (small, _), (large, memory) = cost(3000), cost(30_000)
    yield Measurement("3,000 rows", small, "s", at_most=20)
    yield Measurement("30,000 rows against 3,000", large / small, "times", at_most=12)
    yield Measurement("30,000 rows, peak memory", memory, "MB", at_most=1000)
