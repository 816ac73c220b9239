"""Counts from the steady-state model, with the truth beside them. Every input is assumed."""

import itertools

import pandas as pd

from chlamydia_book.surveillance.example import TRUTH
from chlamydia_book.surveillance.model import forward

# The share who are sexually active, the force of infection and the screening rate.
GROUPS = {
    ("men", "15-19"): (0.71, 0.022, 0.20),
    ("men", "20-24"): (0.91, 0.030, 0.20),
    ("women", "15-19"): (0.69, 0.060, 0.45),
    ("women", "20-24"): (0.91, 0.045, 0.40),
}
# People in each group, and infection against the usual.
AREAS = {"Harbourside": (40_000, 1.3), "Midvale": (25_000, 1.0), "Uplands": (9_000, 0.7)}
# Screening against the usual: it dips for a year, and recovers.
YEARS = {2018: 1.0, 2019: 1.05, 2020: 0.6, 2021: 0.75, 2022: 0.9}


def invented_counts(areas=AREAS, years=YEARS):
    rows = []
    for area, year, (sex, age) in itertools.product(areas, years, GROUPS):
        (population, risk), (active, force, screening) = areas[area], GROUPS[sex, age]
        truth = forward(force * risk, screening * years[year], TRUTH[sex])
        rows.append(
            {"area": area, "year": year, "sex": sex, "age_group": age}
            | {"population": population}
            | {"tests": round(population * active * truth.test_rate)}
            | {"diagnoses": round(population * active * truth.diagnosis_rate)}
            | {"true_prevalence": truth.prevalence}
        )
    return pd.DataFrame(rows)


def example_counts():
    """The table of book/_static/example-counts.csv, in which one count is suppressed."""
    table = invented_counts().drop(columns="true_prevalence").astype({"diagnoses": str})
    table.loc[table["diagnoses"].astype(int).idxmin(), "diagnoses"] = "*"
    return table
