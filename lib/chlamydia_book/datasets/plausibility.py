"""Warns of counts that are possible, but more likely a slip."""

from collections import defaultdict
from collections.abc import Iterator

import pandas as pd

from chlamydia_book.datasets.tables import age_limits

JUMP = 1.25  # between years; a census revises a population by a few per cent
MOST_TESTS = 1.5  # a person a year; England's highest local rate in 2012 was 0.8
FEWEST_TESTS = 0.003  # at ages 15 to 29
POSITIVITY = (0.003, 0.4)  # England's is near 0.1
MOST_DIAGNOSES = 0.25  # a person a year
ENOUGH = 100  # people or tests, below which chance alone gives odd ratios


def doubts(rows: pd.DataFrame) -> tuple[dict[int, list[str]], list[str]]:
    """Warnings by row, and a line on each kind."""
    warnings, lines = defaultdict(list), []
    keys = [name for name in ("area", "year", "sex", "age_group") if name in rows]
    for found, text in _doubtful(rows, keys):
        for number in rows.index[found]:
            warnings[number].append(text)
        if found.any():
            first = ", ".join(map(str, rows.loc[found, keys].iloc[0]))
            lines.append(f"{text} Rows: {found.sum():,}, such as {first}.")
    return dict(warnings), lines


def _doubtful(rows: pd.DataFrame, keys: list[str]) -> Iterator[tuple[pd.Series, str]]:
    people, tests, diagnoses = rows["population"], rows["tests"], rows["diagnoses"]
    series = [name for name in keys if name != "year"]
    known = rows[people > 0].sort_values("year", kind="stable")
    before = known.groupby(series)[["population", "year"]].shift().reindex(rows.index)
    ratio = people / before["population"]
    allowed = JUMP + 0.03 * (rows["year"] - before["year"] - 1)
    yield (
        ((ratio > allowed) | (ratio < 1 / allowed))
        & ((people - before["population"]).abs() >= ENOUGH),
        f"The population jumps by over {JUMP - 1:.0%} from the year before. Has a boundary, an "
        "age band or a unit changed?",
    )
    yield (
        tests > MOST_TESTS * people,
        f"There are over {MOST_TESTS} tests a person, which is implausible. Is the population in "
        "thousands?",
    )
    limits = {band: age_limits(band) for band in rows["age_group"].unique()}
    young = rows["age_group"].isin(
        [b for b, (low, high) in limits.items() if 15 <= low <= high < 30]
    )
    yield (
        young & (tests < FEWEST_TESTS * people) & (FEWEST_TESTS * people >= 10),
        f"Under {FEWEST_TESTS:.1%} of young people are tested, which is implausible. Are the tests "
        "a rate, or from only some services?",
    )
    low, high = POSITIVITY
    yield (
        (tests >= ENOUGH) & (diagnoses > high * tests),
        f"Positivity is over {high:.0%}, which is implausible. Are negative tests left out?",
    )
    yield (
        young & (diagnoses < low * tests) & (low * tests >= 5),
        f"Positivity is under {low:.1%}, which is implausible. Are the diagnoses a rate?",
    )
    yield (
        tests.isna() & (people >= ENOUGH) & (diagnoses > MOST_DIAGNOSES * people),
        f"Over {MOST_DIAGNOSES:.0%} of people are diagnosed, which is implausible. Are the "
        "diagnoses a rate, or the population in thousands?",
    )
