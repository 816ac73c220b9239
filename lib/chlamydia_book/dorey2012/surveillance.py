"""Tables B1 to B3: the testing that drives the model, and checks of the tables themselves."""

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array
from chlamydia_book.dorey2012.population import SEXES

COVERAGE_2010 = 0.35  # from which projection B starts
PROJECTED_YEARS = 3
ROUNDING = 0.05  # half of Table B1's last digit, in percentage points


def yearly(testing: pd.DataFrame) -> pd.DataFrame:
    """Coverage σ, positivity π and diagnoses per person d, by year (rows) and sex."""
    positives = testing["tests"] * testing["positivity_pct"] / 100
    grouped = testing.assign(positives=positives).groupby(["year_start", "sex"])
    totals = grouped[["coverage_pct", "tests", "positives"]].sum()
    coverage = totals["coverage_pct"] / 100
    positivity = totals["positives"] / totals["tests"]
    columns = {
        "coverage": coverage,
        "positivity": positivity,
        "diagnoses": coverage * positivity,
    }
    return pd.DataFrame(columns).unstack("sex")


def projections(testing: pd.DataFrame, future_coverage: float = 0.45) -> Array:
    """Diagnoses per person, by projection (A: sustained, B: increased), year and sex.

    In B coverage climbs in equal steps to `future_coverage`, at constant positivity.
    """
    observed = yearly(testing)["diagnoses"][list(SEXES)].to_numpy()
    growth = np.linspace(1, [1, future_coverage / COVERAGE_2010], PROJECTED_YEARS + 1)[1:]
    return np.array([np.vstack([observed, np.outer(g, observed[-1])]) for g in growth.T])


def implied_population(testing: pd.DataFrame) -> pd.DataFrame:
    """By year and sex, the populations that fit tests / coverage in every setting.

    Tables B1 and B3 contradict each other where `at_least` exceeds `at_most`.
    """
    used = testing[testing["tests"] > 0]
    limits = used.assign(
        at_least=100 * used["tests"] / (used["coverage_pct"] + ROUNDING),
        at_most=100 * used["tests"] / (used["coverage_pct"] - ROUNDING),
    )
    return limits.groupby(["year", "sex"]).agg({"at_least": "max", "at_most": "min"})


def imputed_clinic_tests(testing: pd.DataFrame, last_year: int) -> pd.DataFrame:
    """The imputed GUM tests beside a least-squares line through 2003/4 to `last_year`."""
    parts = []
    for _, rows in testing[testing["setting"] == "GUM"].groupby("sex"):
        known = rows[(rows["imputed"] == 0) & (rows["year_start"] <= last_year)]
        line = np.polynomial.Polynomial.fit(known["year_start"], known["tests"], 1)
        imputed = rows[rows["imputed"] == 1]
        parts.append(imputed.assign(line=line(imputed["year_start"].to_numpy())))
    return pd.concat(parts)[["year", "sex", "tests", "line"]]
