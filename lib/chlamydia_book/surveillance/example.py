"""Simulated counts, for when the authors' files are not to hand. Every input is assumed."""

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.surveillance.counts import ENGLAND_2012
from chlamydia_book.surveillance.model import Parameters, forward
from chlamydia_book.surveillance.priors import SEXES, stream

# Round numbers near the centres of the priors.
TRUTH = {
    "men": Parameters(0.49, 0.47, 14.4, 0.971, 0.00314),
    "women": Parameters(0.38, 0.73, 14.4, 0.909, 0.00215),
}
# The share who are sexually active; the force of infection and screening rate of 2010.
_GROUPS = {
    ("men", "15-19"): (0.65, 0.022, 0.26),
    ("men", "20-24"): (0.93, 0.030, 0.21),
    ("women", "15-19"): (0.68, 0.070, 0.52),
    ("women", "20-24"): (0.95, 0.045, 0.42),
}
_YEARS = np.arange(2000, 2016)
_AREAS = 60


def national() -> pd.DataFrame:
    """Sixteen years in which screening grows. The lower bound misses some early records."""
    rng, parts = stream(0, "national example"), []
    infection = np.interp(_YEARS, [2000, 2008], [0.6, 1])
    effort = np.interp(_YEARS, [2000, 2007, 2010, 2015], [0.1, 0.35, 1, 0.7])
    recorded = np.interp(_YEARS, [2000, 2008], [0.7, 1])
    for (sex, age), (active, force, screening) in _GROUPS.items():
        population = ENGLAND_2012[sex, age].population
        full = _simulate(
            sex, population, active, force * infection, screening * effort, rng
        )
        full = full.assign(year=_YEARS, age_group=age)
        lower = {name: (full[name] * recorded).round() for name in ("tests", "diagnoses")}
        parts += [full.assign(bound="min", **lower), full.assign(bound="max")]
    return pd.concat(parts, ignore_index=True)


def local() -> tuple[pd.DataFrame, pd.DataFrame]:
    """Areas in 2012 at ages 15-24, and their ranks. Deprivation raises infection."""
    rng, parts = stream(0, "local example"), []
    ranks = np.arange(1, _AREAS + 1)
    codes, names = [f"X{rank:02}" for rank in ranks], [f"Area {rank}" for rank in ranks]
    population = rng.lognormal(np.log(18_000), 0.5, _AREAS).round()
    risk = rng.lognormal(0.4 * (0.5 - ranks / _AREAS), 0.2)
    effort = rng.lognormal(0, 0.3, _AREAS)
    for sex, force, screening in zip(SEXES, (0.026, 0.055), (0.18, 0.41), strict=True):
        counts = _simulate(sex, population, 0.82, force * risk, screening * effort, rng)
        by_age = {f"{name}_by_age": counts[name] for name in ("tests", "diagnoses")}
        parts.append(counts.assign(code=codes, area=names, **by_age))
    areas = pd.concat(parts, ignore_index=True)
    areas["diagnoses_both_sexes"] = areas.groupby("code")["diagnoses"].transform("sum")
    return areas, pd.DataFrame({"code": codes, "rank": ranks})


def _simulate(
    sex: str,
    population: Value,
    active: float,
    force: Array,
    screening: Array,
    rng: np.random.Generator,
) -> pd.DataFrame:
    truth = forward(force, screening, TRUTH[sex])
    tests = rng.poisson(population * active * truth.test_rate)
    return pd.DataFrame(
        {
            "sex": sex,
            "population": population,
            "tests": tests,
            "diagnoses": rng.binomial(tests, truth.diagnosis_rate / truth.test_rate),
            "true_prevalence": truth.prevalence,
        }
    )
