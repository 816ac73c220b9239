"""One area's table of counts, laid out as the arrays that the model is fitted to."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from chlamydia_book.arithmetic import Array
from chlamydia_book.errors import InputError
from chlamydia_book.style import SEXES

KINDS = ("diagnoses", "tests")
MOST_CELLS = 600  # years × sexes × bands; the fit holds matrices of twice this size squared


class Band(NamedTuple):
    """The first and last year of age. The last is infinite in a band such as 35+."""

    lower: float
    upper: float

    def __str__(self) -> str:
        if self.lower == self.upper:
            return f"{self.lower:g}"
        return f"{self.lower:g}" + (f"-{self.upper:g}" if self.upper < math.inf else "+")

    def holds(self, other: "Band") -> bool:
        """Whether every age of the other band is in this one."""
        return self.lower <= other.lower and other.upper <= self.upper

    def meets(self, other: "Band") -> bool:
        """Whether the two bands share an age."""
        return self.lower <= other.upper and other.lower <= self.upper


@dataclass(frozen=True)
class Counts:
    """The model runs on `bands`. Counts are of `groups`, each one band or several."""

    years: tuple[int, ...]  # every year from the first to the last
    sexes: tuple[str, ...]
    bands: tuple[Band, ...]
    groups: tuple[Band, ...]
    population: Array  # year, sex, band
    oldest_share: Array  # year, sex, band: the share who will move up a band next year
    observed: Array  # kind, year, sex, group; NaN where there is no count

    @classmethod
    def from_table(cls, table: pd.DataFrame) -> "Counts":
        """From columns year, sex, lower, upper, population, tests and diagnoses.

        An optional column `oldest` is the population in the band's last year of age; without
        it, ages are taken to be evenly spread. Unknown populations are interpolated.
        """
        if found := [text for _, _, text in problems(table)]:
            raise InputError("\n".join(dict.fromkeys(found)))
        years = tuple(range(int(table["year"].min()), int(table["year"].max()) + 1))
        sexes = tuple(sex for sex in SEXES if sex in set(table["sex"]))
        groups = tuple(sorted(set(_bands_of(table))))
        bands = _finest(groups)
        rows = table.set_index(["year", "sex", "lower", "upper"])
        empty = rows["population"] == 0

        def grid(column: pd.Series, ages: Sequence[Band]) -> Array:
            keys = [(year, sex, *band) for year in years for sex in sexes for band in ages]
            values = column.mask(empty).reindex(keys).to_numpy(float, na_value=np.nan)
            return values.reshape(len(years), len(sexes), len(ages))

        population = np.apply_along_axis(_filled, 0, grid(rows["population"], bands))
        even = np.array([1 / (band.upper + 1 - band.lower) for band in bands])
        oldest = grid(rows["oldest"], bands) / population if "oldest" in rows else np.nan
        share = np.where(np.isnan(oldest * population) | (even == 0), even, oldest)
        observed = np.stack([grid(rows[kind], groups) for kind in KINDS])
        return cls(years, sexes, bands, groups, population, share, observed)

    def members(self, groups: Sequence[Band]) -> Array:
        """1 where a group (row) holds a band (column), and 0 elsewhere."""
        held = [[group.holds(band) for band in self.bands] for group in groups]
        return np.array(held, float).reshape(len(groups), len(self.bands))

    def spans(self, group: Band) -> bool:
        """Whether a group of ages is made of whole bands."""
        inside = [band for band in self.bands if group.holds(band)]
        return bool(inside) and (inside[0].lower, inside[-1].upper) == group

    def total(self, kind: str, group: Band) -> Array:
        """A count for a group of ages, by year and sex; NaN unless it is known for all."""
        values = self.observed[KINDS.index(kind)]
        known = ~np.isnan(values) & np.array([group.holds(g) for g in self.groups])
        covered = known @ self.members(self.groups).sum(1) == self.members([group]).sum()
        return np.where(covered, np.where(known, values, 0).sum(-1), np.nan)


def problems(table: pd.DataFrame) -> Iterator[tuple[Any, str, str]]:
    """Why one area's table cannot be fitted: the row's label, a column and a remedy."""
    ages = _bands_of(table)
    first_row = dict(zip(ages[::-1], table.index[::-1], strict=True))
    if ages:
        found = list(_age_problems(first_row))
        yield from found or _count_problems(table, _finest(sorted(first_row)))
    else:
        yield None, "", "The table has no rows. Give at least one year of counts."


def _age_problems(first_row: dict[Band, Any]) -> Iterator[tuple[Any, str, str]]:
    bands = _finest(sorted(first_row))
    for younger, older in itertools.pairwise(bands):
        if older.lower != younger.upper + 1:
            fault = "overlap" if older.meets(younger) else "leave a gap"
            text = (
                f"ages {younger} and {older} {fault}. The pathway model needs each band to "
                "begin where the one before it ends."
            )
            yield first_row[older], "age_group", text
    starts, ends = zip(*bands, strict=True)
    for group, row in first_row.items():
        if group.lower not in starts or group.upper not in ends:
            text = (
                f"ages {group} overlap a narrower band, and are not made of whole bands. Use "
                "the same bands in every year and for both sexes."
            )
            yield row, "age_group", text


def _count_problems(
    table: pd.DataFrame, bands: Sequence[Band]
) -> Iterator[tuple[Any, str, str]]:
    top = table.index[0]
    years = int(table["year"].max() - table["year"].min()) + 1
    if (cells := years * table["sex"].nunique() * len(bands)) > MOST_CELLS:
        text = (
            f"{years} years of {len(bands)} age bands make {cells:,} cells, and the pathway "
            f"model takes at most {MOST_CELLS}. Use wider bands or fewer years."
        )
        yield top, "year", text
        return
    rows = list(zip(table.itertuples(), _bands_of(table), strict=True))
    peopled = {(row.sex, band) for row, band in rows if row.population > 0}
    for sex, part in table.groupby("sex"):
        if sex not in SEXES:
            yield part.index[0], "sex", f"'{sex}' is not a sex. Write men or women."
        for band in bands:
            if (sex, band) not in peopled:
                text = (
                    f"{sex} aged {band} have no population in any year. Give at least one."
                )
                yield part.index[0], "population", text
        for kind in KINDS:
            if part[kind].isna().all():
                text = f"there is no count of {kind} for {sex}. Give one, or remove their rows."
                yield part.index[0], kind, text
    earlier: dict[tuple[int, str], list[tuple[Any, Band]]] = {}
    for row, band in rows:
        for other, ages in earlier.setdefault((row.year, row.sex), []):
            twice = [k for k in KINDS if pd.notna(getattr(row, k) + getattr(other, k))]
            if band == ages or (twice and band.meets(ages)):
                text = (
                    f"ages {band} overlap ages {ages} for {row.sex} in {row.year}, so people "
                    "would be counted twice. Remove one of the rows."
                )
                yield row.Index, "age_group", text
                break
        earlier[row.year, row.sex].append((row, band))


def _bands_of(table: pd.DataFrame) -> list[Band]:
    return [Band(float(a), float(b)) for a, b in table[["lower", "upper"]].to_numpy()]


def _finest(groups: Sequence[Band]) -> tuple[Band, ...]:
    return tuple(g for g in groups if not any(g.holds(h) and g != h for h in groups))


def _filled(values: Array) -> Array:
    (known,) = np.nonzero(~np.isnan(values))
    return np.interp(np.arange(len(values)), known, values[known])
