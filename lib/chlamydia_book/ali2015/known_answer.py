"""A test of the ABC samplers on a question whose answer is known."""

import numpy as np

from chlamydia_book.ali2015.counts import Counts
from chlamydia_book.ali2015.priors import RELAXED, Priors
from chlamydia_book.ali2015.study import Study


def spread_kept(women: Counts, generator: np.random.Generator) -> dict[str, float]:
    """For each sampler, the posterior SD of men's share without symptoms over its prior SD.

    The counts are of women alone, so the right answer is 1.
    """
    study = Study(women, Priors(RELAXED))
    switches = {
        "As published": {},
        "Distances mended": {"unmatched_distances": False},
        "Density mended": {"stale_proposal_density": False},
    }
    runs = {
        name: study.published_abc(generator, tolerance=0.1, particles=2000, **chosen)
        for name, chosen in switches.items()
    }
    runs["Valid ABC"] = study.valid_abc(generator, tolerance=0.1, particles=512)
    prior = study.priors.spreads()["asymptomatic_men"]
    return {
        name: run.draws.constants["asymptomatic_men"].std() / prior
        for name, run in runs.items()
    }
