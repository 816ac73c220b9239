"""The vectorised inversion, against a general root-finder called once for each draw."""

import numpy as np
from timing import Measurement, best_time

from chlamydia_book.surveillance.calibration import calibrate
from chlamydia_book.surveillance.counts import ENGLAND_2012, rates
from chlamydia_book.surveillance.inversion import invert
from chlamydia_book.surveillance.priors import PRIORS_2017
from surveillance.baselines import by_root_finder

DRAWS = 10_000


def measure():
    parameters, active = calibrate("men", PRIORS_2017, DRAWS, seed=1)
    rng = np.random.default_rng(1)
    tests, diagnoses = rates(ENGLAND_2012["men", "15-19"], active["15-19"], rng)
    draws = np.transpose([tests, diagnoses, *parameters[:-1]])

    fast, together = best_time(lambda: invert(tests, diagnoses, parameters), repeats=200)
    slow, alone = best_time(lambda: [by_root_finder(*draw) for draw in draws])
    np.testing.assert_allclose(together.prevalence, alone, rtol=1e-8)
    what = f"inversion of {DRAWS:,} draws, against a root-finder for each"
    detail = f"{1000 * fast:.2f} ms against {1000 * slow:.0f} ms"
    return [Measurement(what, slow / fast, "times as fast", at_least=1000, detail=detail)]
