"""Signs of a poor fit or a failed sampler, each as a plain sentence."""

from collections.abc import Iterable

import numpy as np
from scipy import stats

from chlamydia_book.arithmetic import Array
from chlamydia_book.smid2018.claims import survey_misses
from chlamydia_book.smid2018.fitting import Fit
from chlamydia_book.smid2018.observations import CODE, PER
from chlamydia_book.smid2018.simulation import Experiment, Run

UNLIKELY = 0.002  # a misfit is reported if a true model would show it less often than this
MOST_BIAS = 1.5  # fitted over observed diagnoses in all, or the reverse


def too_few_draws(fits: Iterable[Fit], what: str) -> list[str]:
    """A warning if the sampler gave up on any of these fits, which `what` names."""
    sizes = [found.effective_size for found in fits if not found.enough]
    if not sizes:
        return []
    return [
        f"The sampler gave up on {len(sizes)} of {what}, with an effective size as low as "
        f"{min(sizes):,.0f}. Those numbers are rough. Raise effective_draws, or try another seed."
    ]


def fitted_over_observed(experiment: Experiment, run: Run) -> Array:
    """The posterior mean of diagnoses over the data's, by age band, all years together."""
    expected = experiment.expected_diagnoses(run).mean(axis=0)
    return expected.sum(axis=(0, 1)) / experiment.study.diagnoses.sum(axis=(0, 1))


def poor_fit(found: Fit, run: Run) -> list[str]:
    """A warning for each way in which `run`, of posterior draws, fails to match the data."""
    experiment, study, faults = found.experiment, found.experiment.study, []
    missed, groups = len(survey_misses(study, run)), np.count_nonzero(study.tested)
    if stats.binom.sf(missed - 1, groups, 0.05) < UNLIKELY:
        faults.append(
            f"its prevalence is outside the survey's 95% interval in {missed} of {groups} groups"
        )
    expected = PER * experiment.expected_diagnoses(run).mean(axis=0)
    bias = expected.sum() / study.counts.sum()
    if not 1 / MOST_BIAS < bias < MOST_BIAS:
        faults.append(f"it gives {bias:.0%} of the diagnoses that were reported")
    elif experiment.likelihood == CODE:
        scatter = np.mean((study.counts - expected) ** 2 / np.maximum(expected, 1))
        size = study.counts.size
        if stats.chi2.sf(size * scatter / experiment.dispersion, size) < UNLIKELY:
            faults.append(
                f"the diagnoses scatter about it with a dispersion of {scatter:,.0f}, not the "
                f"{experiment.dispersion:,g} assumed, so its intervals are too narrow"
            )
    return [f"Model {found.variant} fits poorly: {fault}." for fault in faults]
