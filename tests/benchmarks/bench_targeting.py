"""The whole `estimate` command by the targeting method, against the steady-state method."""

import tempfile
from pathlib import Path

import pandas as pd
from timing import Measurement, command_cost

from invented import GROUPS, YEARS, invented_counts

SURVEYS = (
    "year,sex,age_group,tested,positive\n2019,men,16-24,1000,25\n2019,women,16-24,1000,33\n"
)


def cost(rows, method, *options):
    count = rows // (len(GROUPS) * len(YEARS))
    areas = {f"Area {n}": (5000 + 37 * n, 0.5 + n % 11 / 10) for n in range(count)}
    with tempfile.TemporaryDirectory() as folder:
        invented_counts(areas).to_csv(Path(folder, "counts.csv"), index=False)
        Path(folder, "surveys.csv").write_text(SURVEYS)
        arguments = ["counts.csv", "--method", method, *options, "--out", "out"]
        found = command_cost("estimate", *arguments, cwd=folder)
        assert pd.read_csv(Path(folder, "out/estimates.csv"))["prevalence"].count() == rows
    return found


def measure():
    (plain, _), (small, _) = cost(3000, "steady-state"), cost(3000, "targeting")
    detail = f"{small:.1f} s against {plain:.1f} s"
    yield Measurement(
        "3,000 rows against steady-state", small / plain, "times", at_most=1, detail=detail
    )
    large, memory = cost(30_000, "targeting")
    yield Measurement("30,000 rows against 3,000", large / small, "times", at_most=12)
    yield Measurement("30,000 rows, peak memory", memory, "MB", at_most=1000)
    _, memory = cost(30_000, "targeting", "--surveys", "surveys.csv")
    yield Measurement("The same with a national survey", memory, "MB", at_most=1000)
