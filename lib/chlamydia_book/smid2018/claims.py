"""Our value for each number that the paper prints, and the results of a run."""

import math
from collections.abc import Iterable, Mapping
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import stats

from chlamydia_book.scorecard import Claim, from_table
from chlamydia_book.smid2018 import summaries
from chlamydia_book.smid2018.fitting import Fit
from chlamydia_book.smid2018.model import Parameters
from chlamydia_book.smid2018.observations import SURVEY_INDEX, SURVEYS, Study
from chlamydia_book.smid2018.population import AGES, SEXES, WOMEN
from chlamydia_book.smid2018.priors import PRIORS
from chlamydia_book.smid2018.simulation import Run

# The rest of the log prior in the authors' code, most of it for parameters held fixed.
PRIOR_CONSTANT = -69.537


def results(fits: Mapping[int, Fit], shown: Fit, run: Run) -> dict[str, float]:
    """Named results. `run` holds posterior draws of `shown`, whose names need no suffix.

    The means come first, since a sweep plots the first few results.
    """
    values = {"dic": shown.dic} | shown.mean._asdict() | _intervals(shown)
    values |= {"dic_error": shown.dic_error, "effective_size": shown.effective_size}
    for name in Parameters._fields:
        _, low, high = shown.credible(name)
        values |= {f"{name}.credible_low": low, f"{name}.credible_high": high}
    for variant, found in fits.items():
        means = {"dic": found.dic} | found.mean._asdict()
        values |= {f"{name}.model{variant}": mean for name, mean in means.items()}
    by_year = {"prevalence": run.prevalence, "targeting": run.targeting}
    for index, sex in enumerate(SEXES):
        values |= _named(
            f"fall.{sex}", summaries.band(summaries.fall(run.prevalence))[:, index]
        )
        for name, series in by_year.items():
            bands = summaries.band(summaries.young(series))
            for year, at in zip(SURVEYS.values(), SURVEY_INDEX, strict=True):
                values |= _named(f"{name}.{sex}.{year}", bands[:, at, index])
    return values


def survey_misses(study: Study, run: Run) -> list[str]:
    """The surveyed groups whose 95% interval leaves out the posterior mean prevalence."""
    mean = run.prevalence.mean(axis=0)[SURVEY_INDEX]
    _, low, high = summaries.wilson(study.positive, study.tested)
    years = list(SURVEYS.values())
    return [
        f"{SEXES[sex]} aged {AGES[age]} in {years[survey]}"
        for survey, sex, age in np.argwhere((mean < low) | (mean > high))
    ]


def mean_log_posterior(found: Fit) -> float:
    """What Table 2 prints as the log likelihood: it has the authors' log prior added."""
    values = found.sample.log_likelihoods + PRIOR_CONSTANT
    for prior, drawn in zip(PRIORS[found.priors], found.draws, strict=True):
        if prior.shape:
            values = values + stats.beta.logpdf(drawn, *prior.shape)
    return found.average(values)[0]


def claims(published: pd.DataFrame, fits: Mapping[int, Fit], run: Run) -> list[Claim]:
    """The rows of the scorecard. `run` holds model 4's posterior draws."""
    if len(fits) < 4:
        return from_table(published, dict.fromkeys(published["name"], math.nan))
    ours = results(fits, fits[4], run)
    for variant, found in fits.items():
        ours |= {f"{name}.model{variant}": v for name, v in _intervals(found).items()}
        ours[f"log_posterior.model{variant}"] = mean_log_posterior(found)
    ours |= {f"log_{n}": np.log10(v) for n, v in ours.items() if "targeting_decay" in n}
    ours["dic_gap"] = fits[3].dic - fits[4].dic
    ours["dic_order"] = sum(fits[a].dic > fits[b].dic for a, b in pairwise(sorted(fits)))
    ours["survey_misses"] = len(survey_misses(fits[4].experiment.study, run))
    older_women = run.targeting[..., WOMEN, AGES.index("25-34")]
    ours["older_targeting_fall"] = float(np.mean(older_women[:, 0] - older_women[:, -1]))
    return from_table(published, ours)


def _intervals(found: Fit) -> dict[str, float]:
    values: dict[str, float] = {}
    for name in Parameters._fields:
        values |= _named(name, found.interval(name))
    return values


def _named(name: str, interval: Iterable[float]) -> dict[str, float]:
    return dict(zip([name, f"{name}.low", f"{name}.high"], interval, strict=True))
