"""Stochastic runs with their distance, against vectorised NumPy with exact binomials."""

import numpy as np
from timing import Measurement, best_time

from ali2015 import baselines
from ali2015.cases import parameters, scores_of, synthetic
from chlamydia_book.ali2015.counts import Counts
from chlamydia_book.ali2015.distance import Ruler
from chlamydia_book.ali2015.model import build
from chlamydia_book.ali2015.priors import Priors
from chlamydia_book.datasets.ali2015 import NOTIFIED_BANDS, TESTED_BANDS, example_table

RUNS = 2560


def measure():
    counts = synthetic(Counts.from_table(example_table(2013)))
    model, generator = build(counts, Priors(), full_ageing=False), np.random.default_rng(1)
    constants, fields = parameters("synthetic")
    notified, tested = (
        np.stack([counts.total(kind, band) for band in bands], axis=-1)[:, None]
        for kind, bands in [("diagnoses", NOTIFIED_BANDS), ("tests", TESTED_BANDS)]
    )

    def plain():
        people = baselines.people()
        _, found, tests = baselines.exact_runs(*people, constants, *fields, RUNS, generator)
        gaps = [
            [0.5, 1.25, 1.25, 1.25, 1.25, 0.5] * abs(found / notified - 1),
            [0.5, 1.5, 1.5, 0.5] * abs(baselines.by_test_group(tests) / tested - 1),
        ]
        return sum(np.nansum(gap, axis=(0, 2, 3)) for gap in gaps) / 244

    # Ours also makes each run's fields from its scores, which the baseline is given.
    ruler = Ruler.of(counts, model)
    columns = [np.tile(np.c_[a], RUNS) for a in (constants, scores_of(model, fields))]
    fast, ours = best_time(lambda: ruler.errors(*columns, generator), repeats=10)
    slow, exact = best_time(plain)
    assert abs(ours.mean() - exact.mean()) < 5 * exact.std() * np.sqrt(2 / RUNS)
    np.testing.assert_allclose(ours.std(), exact.std(), rtol=0.1)
    what = "stochastic runs with their distance, against exact binomials"
    detail = f"{RUNS / fast:,.0f} a second against {RUNS / slow:,.0f}"
    return [Measurement(what, slow / fast, "times as fast", at_least=8, detail=detail)]
