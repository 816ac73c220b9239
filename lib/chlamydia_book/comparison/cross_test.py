"""Counts simulated by Smid's model, and how far the methods fall from its known prevalence."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from chlamydia_book.comparison import transmission, yields
from chlamydia_book.comparison.counts import AGES
from chlamydia_book.smid2018.model import Constants, Parameters
from chlamydia_book.smid2018.observations import YEARS
from chlamydia_book.smid2018.population import SEXES
from chlamydia_book.smid2018.simulation import Experiment
from chlamydia_book.smid2018.summaries import pooled_rate

POPULATION = 3_500_000  # of each sex; about England's at these ages
# The model gives prevalence as each year begins, so its last year has no average.
FIRST, LAST = int(YEARS[0]), int(YEARS[-2])
FITTED = "As fitted"
KEYS = ["area", "year", "sex"]


def name(targeting: float) -> str:
    """The name of the world in which η stays at this value."""
    return f"η = {targeting:.3g}"


def worlds(fitted: Parameters, targeting: Iterable[float]) -> dict[str, Parameters]:
    """The fitted model with η held at each value, and as it was fitted."""
    held = {
        name(t): fitted._replace(targeting_start=t, targeting_decay=0) for t in targeting
    }
    return held | {FITTED: fitted}


def simulate(
    experiment: Experiment, named: Mapping[str, Parameters], years: Iterable[int]
) -> pd.DataFrame:
    """Expected counts, with each world as an `area`, and the year's average prevalence, `truth`.

    Any of `years` after LAST have blank counts. They give the table the shape of England's, for
    which the pathway model has already been compiled.
    """
    study, years, parts = experiment.study, list(years), []
    active = transmission.active_shares(study)
    for area, parameters in named.items():
        run = experiment.run(parameters)
        starts = transmission.prevalence(study, run)
        for index, sex in enumerate(SEXES):
            known = {
                kind: (POPULATION * pooled_rate(getattr(run, kind))[:-1, index]).round()
                for kind in ("tests", "diagnoses")
            }
            known["truth"] = (starts[sex][:-1] + starts[sex][1:]) / 2
            rows = pd.DataFrame(known, YEARS[:-1]).reindex(pd.Index(years, name="year"))
            parts.append(rows.assign(area=area, sex=sex, sexually_active=active[sex]))
    return pd.concat(parts).reset_index().assign(age_group=AGES, population=POPULATION)


def only_active(counts: pd.DataFrame) -> pd.DataFrame:
    """The same counts, with those who are not sexually active left out of the population."""
    population = (counts["population"] * counts["sexually_active"]).round()
    return counts.assign(population=population, sexually_active=1.0)


def true_priors(parameters: Parameters, constants: Constants) -> dict[str, dict[str, Any]]:
    """`priors` that fix both methods at the model's symptoms, clearance and perfect tests."""
    shares = {sex: float(getattr(parameters, f"symptomatic_{sex}")) for sex in SEXES}
    perfect = {"sensitivity": 1, "false_positive": 0}
    return {
        "steady-state": perfect
        | {f"symptomatic_{sex}": share for sex, share in shares.items()}
        | {"clearance": constants.clearance_rate, "care_seeking": constants.care_rate},
        "pathway": perfect
        | {f"asymptomatic_{sex}": 1 - share for sex, share in shares.items()}
        | dict.fromkeys(["attendance", "testing", "reporting"], 1)
        | {"natural_clearance": 1 - np.exp(-constants.clearance_rate)}
        | {"antibiotic_clearance": 0},
    }


def beside_truth(estimates: pd.DataFrame, counts: pd.DataFrame) -> pd.DataFrame:
    """Estimates per sexually active person, with `truth`, in the years that were simulated."""
    return estimates.merge(counts[[*KEYS, "truth"]].dropna(), on=KEYS)


def bias(scored: pd.DataFrame) -> pd.DataFrame:
    """By method, sex and area, from the result of `beside_truth`.

    `level` is the estimate over the truth in LAST, and `trend` is that over the same in FIRST.
    The changes are relative, and `covered` is the share of years whose interval holds the truth.
    """
    rows = scored.set_index(["method", "sex", "area", "year"])
    first, last = (rows.xs(year, level="year") for year in (FIRST, LAST))
    estimated, true = (last[name] / first[name] for name in ("prevalence", "truth"))
    inside = rows["truth"].between(rows["prevalence_low"], rows["prevalence_high"])
    return pd.DataFrame(
        {
            "level": last["prevalence"] / last["truth"],
            "trend": estimated / true,
            "change": estimated - 1,
            "true_change": true - 1,
            "covered": inside.groupby(level=first.index.names).mean(),
        }
    ).sort_index()


def predicted_bias(
    counts: pd.DataFrame,
    fitted: Parameters,
    constants: Constants,
    targeting: Iterable[float],
) -> pd.DataFrame:
    """The `level` and `trend` of `bias` by the one-group formulas, under `true_priors`."""
    rows, clearance = {}, constants.clearance_rate
    known = only_active(counts).set_index(KEYS)
    rates = known["tests"] / known["population"]
    for ratio in targeting:
        for sex in SEXES:
            tests = np.array([rates[name(ratio), year, sex] for year in (FIRST, LAST)])
            share = getattr(fitted, f"symptomatic_{sex}")
            believed = {
                "steady-state": yields.continuous(tests, share, clearance),
                "pathway": yields.yearly(tests, share, np.exp(-clearance)),
            }
            for method, assumed in believed.items():
                first, last = yields.continuous(tests, share, clearance, ratio) / assumed
                rows[method, sex, name(ratio)] = last, last / first
    index = pd.MultiIndex.from_tuples(rows, names=["method", "sex", "area"])
    return pd.DataFrame(rows.values(), index, ["level", "trend"]).sort_index()
