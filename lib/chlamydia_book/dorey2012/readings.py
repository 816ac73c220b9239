"""Other readings of the appendices: our guesses, changed one at a time."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array
from chlamydia_book.dorey2012 import surveillance
from chlamydia_book.dorey2012.equilibrium import prevalences
from chlamydia_book.dorey2012.fitting import Survey, deviance, fit
from chlamydia_book.dorey2012.model import SCHEMES, Inputs
from chlamydia_book.dorey2012.population import BANDS, SEXES, SURVEYED, Population
from chlamydia_book.dorey2012.simulation import simulate

BASE, STRUCTURE, TESTING = "base", "structure", "testing"
CURRENT_RATIO = "Positivity-to-prevalence ratio updated monthly"
RATES = {
    "range_mean": "range means",
    "range_midpoint": "range midpoints",
    "ranked_all": "all respondents ranked",
    "ranked_active": "sexually experienced ranked",
    "ranked_tested": "tested respondents ranked",
}


def run(
    best: Inputs, survey: Survey, testing: pd.DataFrame, versions: Mapping[str, Population]
) -> pd.DataFrame:
    """A row for the fit `best`, and one for each other reading, fitted again if need be.

    `versions` has a population for each version of the partner rates.
    """
    yearly = surveillance.yearly(testing)
    observed, coverage, positivity = (
        yearly[name][list(SEXES)].to_numpy()
        for name in ("diagnoses", "coverage", "positivity")
    )
    in_2000 = best.population.pooled(prevalences(best), over=(-2, -1))
    cases = [("This page's reading", BASE, best, observed)]
    cases += [
        (label, STRUCTURE, fit(best.but(**change), survey), observed)
        for label, change in _of_equilibrium(best, versions)
    ]
    cases += [
        (label, STRUCTURE, best.but(**change), observed)
        for label, change in _of_tracing(best)
    ]
    cases += [
        # A year without tests comes first, since only the rise above the first year acts.
        ("All tests count as new", TESTING, best, np.vstack([np.zeros(2), observed])),
        (CURRENT_RATIO, TESTING, best.but(current_ratio=True), observed),
        ("Positivity held at its 2000/1 value", TESTING, best, coverage * positivity[0]),
        ("The infected tested no more than others", TESTING, best, coverage * in_2000),
    ]
    rows = []
    for label, kind, inputs, diagnoses in cases:
        start, *_, end = simulate(inputs, diagnoses)
        rows.append(
            {
                "reading": label,
                "kind": kind,
                "duration_months": inputs.duration_months,
                "deviance": float(deviance(inputs, survey)),
                "prevalence_2000_pct": 100 * start,
                "reduction_pct": 100 * (1 - end / start),
            }
        )
    return pd.DataFrame(rows)


def _of_equilibrium(
    base: Inputs, versions: Mapping[str, Population]
) -> Iterator[tuple[str, dict[str, Any]]]:
    """Changes after which the model must be fitted again."""
    people = base.population
    for version, other in versions.items():
        if not np.array_equal(other.partner_rates, people.partner_rates):
            yield f"Partner rates: {RATES[version]}", {"population": other}
    for name, label, values in [
        ("assortativity", "Assortativity {}", (0, 0.5, 0.9)),
        ("scheme", "Scheme ({})", tuple(SCHEMES)),
        ("treatment_seeking", "Treatment seeking {}", (0, 0.5)),
        ("efficacy", "Efficacy {}", (0.9, 0.95, 1)),
    ]:
        for value in values:
            if value != getattr(base, name):
                yield label.format(value), {name: value}
    altered = {
        "Half of partnerships moved to one's own age band": replace(
            people, age_mixing=(people.age_mixing + np.eye(len(BANDS))) / 2
        ),
        "No deaths": replace(people, mortality=0 * people.mortality),
        "Deaths doubled": replace(people, mortality=2 * people.mortality),
        "Older bands keep 30% of the rate before": _with_older_rates(people, 0.3),
        "Older bands keep 70% of the rate before": _with_older_rates(people, 0.7),
    }
    for label, population in altered.items():
        yield label, {"population": population}


def _of_tracing(base: Inputs) -> Iterator[tuple[str, dict[str, Any]]]:
    """Changes that leave the equilibrium of 2000 alone."""
    yield "Equation 4 as printed", {"tracing_as_printed": True}
    for months, unit in [(1, "monthly"), (12, "yearly")]:
        if months != base.tracing_months:
            yield f"Equation 5 with {unit} rates", {"tracing_months": months}


def _with_older_rates(people: Population, kept: float) -> Population:
    """Each band above the survey's ages keeps this share of the partner rate before it."""
    rates: Array = people.partner_rates.copy()
    for band in range(SURVEYED.stop, len(BANDS)):
        rates[:, band] = kept * rates[:, band - 1]
    return replace(people, partner_rates=rates)
