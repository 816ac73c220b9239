"""The equilibrium and the batch of draws, against stepping month by month in NumPy."""

from collections import deque
from itertools import repeat

import numpy as np
from timing import Measurement, best_time

from chlamydia_book.datasets.bundled import bundled_table
from chlamydia_book.dorey2012.equilibrium import cohorts, prevalences
from chlamydia_book.dorey2012.simulation import simulate
from chlamydia_book.dorey2012.surveillance import projections
from dorey2012.baselines import CASES, inputs_of, month_by_month
from support import reference

ACCURACY = 1e-9  # in every group's prevalence


def equilibrium():
    inputs = inputs_of(CASES.loc["base12"])
    fast, solved = best_time(lambda: prevalences(inputs), repeats=20)
    start = [share * inputs.population.cohort_sizes for share in (0.9, 0, 0.1)]

    # Stepping is told how many months it needs, so that it pays for no test of convergence.
    trial = enumerate(month_by_month(inputs, start, repeat(None, 10_000)), start=1)
    months = next(month for month, z in trial if np.abs(z - solved).max() < ACCURACY)
    slow, (stepped,) = best_time(
        lambda: deque(month_by_month(inputs, start, repeat(None, months)), maxlen=1)
    )
    np.testing.assert_allclose(stepped, solved, rtol=0, atol=ACCURACY)
    detail = f"{1000 * fast:.1f} ms against {1000 * slow:.0f} ms for {months:,} months"
    what = "equilibrium, against stepping to 1e-9"
    return Measurement(what, slow / fast, "times as fast", at_least=50, detail=detail)


def draws():
    rows = reference("dorey2012/samples").query("duration_months == 12")[["beta", "alpha"]]
    diagnoses = projections(bundled_table("dorey2012/testing"))[0]
    batch = inputs_of({name: rows[name].to_numpy() for name in rows})
    people = batch.population

    def one_by_one():
        paths = []
        for row in rows.to_dict("records"):
            inputs = inputs_of(row)
            by_sex = people.pooled(prevalences(inputs), over=(-2, -1))
            found = ((diagnoses - diagnoses[0]) / (12 * by_sex)).repeat(12, axis=0)
            path = np.array(list(month_by_month(inputs, cohorts(inputs), found)))
            paths.append(people.among_young(path))
        return paths

    fast, together = best_time(lambda: simulate(batch, diagnoses))
    slow, alone = best_time(one_by_one, repeats=1)
    np.testing.assert_allclose(together[:, 1:], alone, rtol=1e-9)
    what = f"{len(rows)} draws as one batch, against one by one"
    detail = f"{fast:.2f} s against {slow:.1f} s"
    return Measurement(what, slow / fast, "times as fast", at_least=5, detail=detail)


def measure():
    return [equilibrium(), draws()]
