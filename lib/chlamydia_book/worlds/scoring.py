"""How often, and how tightly, a method's 95% intervals hold a world's truth."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.datasets.counts import read_counts
from chlamydia_book.datasets.surveys import read_surveys
from chlamydia_book.estimation.results import Method
from chlamydia_book.estimation.summaries import RowDraws, own_seed
from chlamydia_book.estimation.targeting import Targeting
from chlamydia_book.intervals import interval
from chlamydia_book.worlds.design import YEARS

KEYS = ["area", "sex", "year"]
COUNTS = [*KEYS, "age_group", "population", "sexually_active", "tests", "diagnoses"]
ASSESSED = [*KEYS, "measure", "median", "low", "high", "truth", "warned"]
LAGS = (1, 5, len(YEARS) - 1)
PENALTY = 40  # 2 / 0.05, with which an honest 95% interval has the best expected score


def change(lag: int) -> str:
    """The name of the measure that is a ratio of prevalences so many years apart."""
    return f"{lag}-year change"


def interval_score(low: Value, high: Value, truth: Value) -> Value:
    """In natural logs, the width plus PENALTY times any miss. Lower is better."""
    miss = np.maximum(np.log(low / truth), 0) + np.maximum(np.log(truth / high), 0)
    return np.log(high / low) + PENALTY * miss


def assess(method: Method, worlds: pd.DataFrame, draws: int, seed: int) -> pd.DataFrame:
    """Each estimate beside its truth. The method sees only the ordinary counts."""
    rows = method.rows(read_counts(worlds[COUNTS]), draws, seed)
    return _beside_truth(rows, worlds, per_head=method.name == "pathway")


def assess_with_more(
    priors: Mapping[str, Any],
    worlds: pd.DataFrame,
    draws: int,
    seed: int,
    *,
    survey_years: Iterable[int] = (),
    survey_size: int = 1000,
    symptoms: bool = False,
) -> pd.DataFrame:
    """The same for the targeting method, given surveys or symptomatic diagnoses as well.

    Worlds are taken one at a time, since a survey of one says nothing about another.
    """
    table = read_counts(worlds[COUNTS + ["symptomatic_diagnoses"] * symptoms])
    results = survey(worlds, survey_size, seed)
    results = results[results["year"].isin(list(survey_years))]
    surveys = read_surveys(results) if len(results) else None

    def one_world(area: str, rows: pd.DataFrame) -> Iterable[RowDraws]:
        own = surveys and replace(
            surveys, frame=surveys.frame[surveys.frame["area"] == area]
        )
        return Targeting(priors, own).rows(replace(table, frame=rows), draws, seed)

    found = (row for world in table.frame.groupby("area") for row in one_world(*world))
    return _beside_truth(found, worlds, per_head=False)


def with_surveys(priors: Mapping[str, Any], surveys: pd.DataFrame) -> Targeting:
    """The targeting method, given these surveys."""
    return Targeting(priors, read_surveys(surveys))


def prevalence_draws(
    method: Method, counts: pd.DataFrame, draws: int, seed: int
) -> dict[str, Array]:
    """For one place and one age group: by sex, draws with a line for each year."""
    found: dict[str, list[Array]] = {}
    table = read_counts(counts[[name for name in COUNTS if name in counts]])
    for row in method.rows(table, draws, seed):
        blank = np.full(draws, np.nan)
        found.setdefault(row.series[-2], []).append(
            blank if row.draws is None else row.draws[0]
        )
    return {sex: np.array(years) for sex, years in found.items()}


def survey(worlds: pd.DataFrame, size: int, seed: int) -> pd.DataFrame:
    """A random sample of the sexually active, for every row."""
    rng = np.random.default_rng(own_seed(seed, "surveys"))
    positive = rng.binomial(size, worlds["prevalence"])
    return worlds[[*KEYS, "age_group"]].assign(tested=size, positive=positive)


def summary(assessed: pd.DataFrame) -> pd.Series:
    """Of some assessed rows: the share covered, the mean score, and factors of width and bias.

    `reach` is how far an interval typically stretches either way, `error` how far the median
    typically lies from the truth, and `bias` the typical median over the truth.
    """
    low, high, truth = (assessed[name] for name in ("low", "high", "truth"))
    wrong = np.log(assessed["median"] / truth)
    return pd.Series(
        {
            "coverage": truth.between(low, high).mean(),
            "score": interval_score(low, high, truth).mean(),
            "reach": np.exp(np.log(high / low).mean() / 2),
            "error": np.exp(wrong.abs().mean()),
            "bias": np.exp(wrong.mean()),
        }
    )


def by_measure(assessed: pd.DataFrame) -> pd.DataFrame:
    """The summary of each measure."""
    return pd.DataFrame({m: summary(rows) for m, rows in assessed.groupby("measure")}).T


def coverage_error(assessed: pd.DataFrame) -> float:
    """The standard error of coverage. Misses come together, so a world counts as one."""
    held = assessed["truth"].between(assessed["low"], assessed["high"])
    return held.groupby(assessed["area"]).mean().sem()


def across(assessed: pd.DataFrame, year: int, lag: int) -> pd.DataFrame:
    """The changes over `lag` years that begin before `year`, and end in it or after it."""
    rows = assessed[assessed["measure"] == change(lag)]
    return rows[rows["year"].between(year, year + lag - 1)]


def under_reported(worlds: pd.DataFrame, year: int, lost: float, seed: int) -> pd.DataFrame:
    """The worlds, with a share of diagnoses from `year` on counted as negative tests."""
    rng = np.random.default_rng(own_seed(seed, "reports"))
    reported = np.where(worlds["year"] >= year, 1 - lost, 1)
    return worlds.assign(diagnoses=rng.binomial(worlds["diagnoses"], reported))


def _beside_truth(
    rows: Iterable[RowDraws], worlds: pd.DataFrame, per_head: bool
) -> pd.DataFrame:
    """A table of ASSESSED. What has no estimate is left out."""
    known = worlds.set_index(KEYS)[["prevalence", "incidence", "sexually_active"]]
    truths = dict(zip(known.index, known.to_numpy(), strict=True))
    found: list[tuple[Any, ...]] = []
    earlier: dict[tuple[Any, ...], Array] = {}
    for row in rows:
        if row.draws is None:
            continue
        area, sex, _ = row.series
        *truth, active = truths[area, sex, row.year]
        draws = row.draws / (active if per_head else 1)
        measures = {"prevalence": (draws[0], truth[0]), "incidence": (draws[1], truth[1])}
        for lag in LAGS:
            if (then := (area, sex, row.year - lag)) in earlier:
                measures[change(lag)] = draws[0] / earlier[then], truth[0] / truths[then][0]
        earlier[area, sex, row.year] = draws[0]
        values = np.array([each for each, _ in measures.values()])
        limits = interval(values[:, ~np.isnan(values).any(axis=0)]).T
        for (measure, (_, true)), three in zip(measures.items(), limits, strict=True):
            found.append((area, sex, row.year, measure, *three, true, bool(row.warnings)))
    return pd.DataFrame(found, columns=ASSESSED)
