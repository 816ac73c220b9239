"""The steady-state method on a user's table: Lewis and White's inversion, row by row."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array
from chlamydia_book.datasets.counts import COUNTS
from chlamydia_book.datasets.tables import Problem, Table
from chlamydia_book.estimation.summaries import (
    RowDraws,
    gap_warning,
    in_series,
    own_seed,
)
from chlamydia_book.surveillance.calibration import Calibrated, calibrate, check
from chlamydia_book.surveillance.counts import Counts, rates
from chlamydia_book.surveillance.inversion import invert
from chlamydia_book.surveillance.model import Parameters
from chlamydia_book.surveillance.priors import AGES, PRIORS_2017, SEXES

ACTIVE = "sexually_active"


class SteadyState:
    """The method, with its priors."""

    name = "steady-state"
    draws = 10_000

    def __init__(self, changes: Mapping[str, Any]) -> None:
        self.priors = PRIORS_2017.but(changes)
        self.shares = self.priors  # of the sexually active
        check(self.priors)

    def described(self) -> dict[str, str]:
        """Each prior in words."""
        return self.priors.described()

    def problems(self, rows: pd.DataFrame) -> Iterator[Problem]:
        """Rows whose sexually active share is neither given nor known for their ages."""
        unknown = rows.loc[~rows["age_group"].isin(AGES)]
        if ACTIVE in rows:
            unknown, remedy = unknown[unknown[ACTIVE].isna()], "Fill it in"
        else:  # one new column mends them all, so each age group is named once
            unknown, remedy = (
                unknown.drop_duplicates("age_group"),
                f"Add a column `{ACTIVE}`",
            )
        for row, age in unknown["age_group"].items():
            yield Problem(
                row,
                ACTIVE if ACTIVE in rows else "age_group",
                f"the share who are sexually active at ages {age} is needed. {remedy}, with "
                f"a fraction such as 0.9. There are defaults only for {', '.join(AGES)}; to keep "
                "one of those alone, use --where age_group=15-19.",
            )

    def rows(self, table: Table, draws: int, seed: int) -> Iterator[RowDraws]:
        """Draws for every row."""
        shared = {sex: calibrate(sex, self.priors, draws, seed) for sex in SEXES}
        for series, row in in_series(table.frame):
            gaps = table.gaps.get(row.Index, {})
            # A blank share has a default, but a suppressed one is as unknown as a count.
            if gaps := {n: text for n, text in gaps.items() if n in COUNTS or text}:
                yield RowDraws(row.Index, series, row.year, None, [gap_warning(gaps)])
            else:
                rng = np.random.default_rng(own_seed(seed, *series, row.year))
                found = _estimate(row, shared[row.sex], rng)
                yield RowDraws(row.Index, series, row.year, *found)


def _estimate(
    row: Any, shared: Calibrated, rng: np.random.Generator
) -> tuple[Array | None, list[str]]:
    """Draws of prevalence and incidence, if most have a solution, and any warnings."""
    counts = Counts(row.population, row.tests, row.diagnoses)
    if nothing := [name for name, count in counts._asdict().items() if count == 0]:
        return None, [f"No estimate: {nothing[0]} is 0, and the method needs at least 1."]
    given = getattr(row, ACTIVE, np.nan)
    size = len(shared.parameters.symptomatic)
    active = shared.active[row.age_group] if np.isnan(given) else np.full(size, given)
    tests, diagnoses = rates(counts, active, rng)
    solution = invert(tests, diagnoses, shared.parameters)
    found, invalid = np.stack([solution.prevalence, solution.incidence]), ~solution.valid
    if not invalid.any():
        return found, []
    share, why = invalid.mean(), _reason(tests, diagnoses, shared.parameters, invalid)
    amount = f"{share:.1%}" if share >= 0.001 else "Under 0.1%"
    if share > 0.5:
        refusal = f"No estimate: {amount} of draws have no solution, because {why}."
        return None, [refusal]
    found[:, invalid] = np.nan
    return found, [f"{amount} of draws have no solution and are left out: in them, {why}."]


def _reason(tests: Array, diagnoses: Array, parameters: Parameters, invalid: Array) -> str:
    """The commonest cause of a draw's having no solution."""
    causes = {
        "nobody in so small a population is sexually active": np.isnan(tests),
        "the priors do not fit England's counts for 2012": np.isnan(parameters.symptomatic),
        "false positives alone would give more diagnoses than were counted": (
            diagnoses <= parameters.false_positive * tests
        ),
    }
    explained = np.any(list(causes.values()), axis=0)
    causes["more tests are positive than would be if everyone were infected"] = ~explained
    return max(causes, key=lambda cause: np.count_nonzero(causes[cause] & invalid))
