"""England's counts of tests and diagnoses: the authors' files, or the simulated example."""

from itertools import product
from pathlib import Path

import pandas as pd

from chlamydia_book.datasets import authors
from chlamydia_book.surveillance import example

_AGES = ("15-19", "20-24")
_SEXES = {"men": "male", "women": "female"}
_SCILLY = "E06000053"  # which the authors leave out
# Northumberland and Gateshead were given new codes in 2013.
_RECODED = {"E06000048": "E06000057", "E08000020": "E08000037"}


def national(data: str = "authors") -> pd.DataFrame:
    """A row for each `year` (2000-2015), `sex`, `age_group` (15-19, 20-24) and `bound`.

    The bounds, "min" and "max", are the least and the most testing that the records allow.
    `tests` and `diagnoses` are published rates times `population`, so need not be whole.
    The "example" also has `true_prevalence`.
    """
    if data == "example":
        return example.national()
    folder, parts = authors.folder("england"), []
    for sex, bound in product(_SEXES, ("min", "max")):
        population = _series(folder / f"population_{_SEXES[sex][0]}.csv")
        tests, diagnoses = (
            population * _series(folder / f"{name}_{_SEXES[sex][0]}_{bound}.csv") / per
            for name, per in (("tests", 100), ("diagnoses", 100_000))
        )
        counts = {"population": population, "tests": tests, "diagnoses": diagnoses}
        parts.append(pd.DataFrame(counts).reset_index().assign(sex=sex, bound=bound))
    return pd.concat(parts, ignore_index=True)


def local(data: str = "authors") -> tuple[pd.DataFrame, pd.DataFrame]:
    """The local authorities' counts for 2012 at ages 15-24, and their districts' deprivation.

    The first table has `code`, `area`, `sex`, `population`, the file's totals of `tests` and
    `diagnoses`, and what the totals can be checked against: `tests_by_age`, `diagnoses_by_age`
    and `diagnoses_both_sexes`.
    The second has each district's `rank`, 1 being most deprived, and its authority's `code`.
    """
    if data == "example":
        return example.local()
    folder = authors.folder("england")
    table = pd.read_csv(folder / "2012_age_sex_LA.csv")
    table = table[table["la_code"] != _SCILLY]
    counts = pd.concat([_one_sex(table, sex) for sex in _SEXES], ignore_index=True)
    return counts, _deprivation(folder, set(counts["code"]))


def _series(path: Path) -> pd.Series:
    table = pd.read_csv(path, index_col=0).rename(columns=lambda c: c.replace(" to ", "-"))
    return table[list(_AGES)].rename_axis(index="year", columns="age_group").stack()


def _one_sex(table: pd.DataFrame, sex: str) -> pd.DataFrame:
    def by_age(name: str) -> pd.Series:
        return table[[f"{name}.{_SEXES[sex]}.{age}" for age in _AGES]].sum(axis=1)

    return pd.DataFrame(
        {
            "code": table["la_code"],
            "area": table["la"].str.strip(),
            "sex": sex,
            "population": by_age("population"),
            "tests": table[f"tests.{_SEXES[sex]}.total"],
            "diagnoses": table[f"positives.{_SEXES[sex]}.total"],
            "tests_by_age": by_age("tests"),
            "diagnoses_by_age": by_age("positives"),
            "diagnoses_both_sexes": table["positives.total"],
        }
    )


def _deprivation(folder: Path, codes: set[str]) -> pd.DataFrame:
    """A district that is no authority itself takes the code of its county."""
    districts = pd.read_csv(folder / "deprivation_indices_2010.csv")
    renamed = pd.read_csv(folder / "code_equivalents.csv")[["Former code", "Current code"]]
    counties = pd.read_csv(folder / "LAD12_CTY12_EN_LU.csv")[["LAD12CDO", "CTY12CD"]]
    own = districts["LA CODE"].map(dict(renamed.to_numpy())).replace(_RECODED)
    code = own.where(own.isin(codes), districts["LA CODE"].map(dict(counties.to_numpy())))
    ranks = pd.DataFrame({"code": code, "rank": districts["Rank of Average Score"]})
    return ranks[code.isin(codes)].reset_index(drop=True)
