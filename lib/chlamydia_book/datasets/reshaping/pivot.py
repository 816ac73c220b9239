"""Lays the facts out as one row for each area, year, sex and age group."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from chlamydia_book.datasets.reshaping.bands import common_bands
from chlamydia_book.datasets.reshaping.facts import Fact
from chlamydia_book.datasets.reshaping.labels import POSITIVITY
from chlamydia_book.datasets.reshaping.years import Measured, add_up
from chlamydia_book.datasets.tables import age_limits
from chlamydia_book.errors import InputError, listing

_ADDED = ("population", "tests", "diagnoses")


class Line(NamedTuple):
    """One row of the result."""

    key: tuple[Any, ...]  # area, year, sex and age group
    facts: dict[str, Fact]  # by measure

    @property
    def first(self) -> Fact:
        """The fact by which a message points to this row in the user's file."""
        return (
            self.facts.get("diagnoses")
            or self.facts.get("tests")
            or next(iter(self.facts.values()))
        )


def with_population(counts: Measured, people: Measured, source: str) -> None:
    """Give each group of counts its population from another table."""
    areas, theirs = ({area for area, _, _ in table} for table in (counts, people))
    alone = len(areas) == len(theirs) == 1 and None in areas | theirs
    if not alone and None in areas | theirs:
        raise InputError(
            f"{source}: only one of the counts and the population is split by area "
            f"({listing(sorted(filter(None, areas | theirs)))}). Name the other's column with "
            "--column area=HEADER, or keep one area with --where."
        )
    for (area, year, sex), measures in counts.items():
        found = people.get((next(iter(theirs)) if alone else area, year, sex), {})
        measures["population"] = found.get("population", {})
    if not any(measures["population"] for measures in counts.values()):
        raise InputError(
            f"{source} has no population for any area, year and sex of the counts. It has "
            f"{_span(people)}; they have {_span(counts)}."
        )


def _span(table: Measured) -> str:
    areas, years = (sorted({group[place] or "" for group in table}) for place in (0, 1))
    return f"{years[0]} to {years[-1]}" + (f" in {listing(areas, 3)}" if areas[0] else "")


def lines(measured: Measured, notes: list[str], source: str) -> list[Line]:
    """The rows, in the finest bands that all their measures have."""
    found: list[Line] = []
    widened: dict[str, None] = {}
    converted: dict[str, None] = {}
    for group, measures in measured.items():
        if set(measures) == {"population"}:
            continue
        _rates_to_counts(measures, converted)
        for age, facts, added in _banded(measures):
            found.append(Line((*group, age), facts))
            widened |= {age: None} if added else {}
    if found and not any("population" in line.facts for line in found):
        bands = (
            listing(
                sorted(
                    {age for each in measured.values() for age in each[name]},
                    key=age_limits,
                )
            )
            for name in ("diagnoses", "population")
        )
        raise InputError(
            "{}: the age bands of the counts ({}) and of the population ({}) cannot be added up "
            "to the same ages. Give a population in bands that fit.".format(source, *bands)
        )
    if widened:
        notes.append(f"Narrower bands were added up to ages {listing(widened, 8)}.")
    notes += converted
    if lacking := [line.key for line in found if "population" not in line.facts]:
        first = ", ".join(str(part) for part in lacking[0] if part is not None)
        notes.append(f"No population was found for {len(lacking):,} rows, such as {first}.")
    return found


def _banded(
    measures: Mapping[str, Mapping[str, Fact]],
) -> Iterator[tuple[str, dict[str, Fact], bool]]:
    """Each band with its facts, and whether any of them is a sum."""
    names = [name for name in _ADDED if measures.get(name)]
    counted = dict.fromkeys(
        age for name in measures if name != "population" for age in measures[name]
    )
    left = {age for age in counted if not all(age in measures[name] for name in names)}
    # Bands that every measure has stand as they are, even where they overlap.
    ready = {
        age: {n: of[age] for n, of in measures.items() if age in of} for age in counted
    }
    if left and names:
        for age, ways in common_bands(
            tuple(frozenset(measures[name]) for name in names)
        ).items():
            if age in counted and age not in left:
                continue
            parts = dict(zip(names, ways, strict=True))
            sums = {
                name: add_up([measures[name][band] for band in parts[name]])
                for name in names
            }
            seen = measures.get("symptomatic_diagnoses", {})
            if "diagnoses" in parts and all(band in seen for band in parts["diagnoses"]):
                sums["symptomatic_diagnoses"] = add_up(
                    [seen[b] for b in parts["diagnoses"]]
                )
            yield age, ready.get(age, {}) | _active(measures, parts) | sums, True
            for band in {age, *(band for way in ways for band in way)} & left:
                ready.pop(band, None)
        filled = [age_limits(age) for age in counted if age not in ready or age not in left]
        for age in left & set(
            ready
        ):  # a wider or narrower band of ages that already have rows
            first, last = age_limits(age)
            if any(low <= last and first <= high for low, high in filled):
                del ready[age]
    yield from ((age, facts, False) for age, facts in ready.items())


def _active(
    measures: Mapping[str, Mapping[str, Fact]], parts: Mapping[str, list[str]]
) -> dict[str, Fact]:
    """The share sexually active in a wider band, if its parts all have the same."""
    given = measures.get("sexually_active", {})
    shares = [given[band] for band in parts.get("diagnoses", []) if band in given]
    if not shares or all(math.isnan(share.value) for share in shares):
        return {}
    if len({share.value for share in shares}) > 1:
        raise InputError(
            f"Row {shares[0].row.number}: bands with different shares sexually active must be "
            "added up, but their populations are not known. Give the population in those bands."
        )
    return {"sexually_active": shares[0]}


def _rates_to_counts(measures: dict[str, dict[str, Fact]], notes: dict[str, None]) -> None:
    for name, over in (
        ("tests", "population"),
        ("diagnoses", "population"),
        (POSITIVITY, "tests"),
    ):
        for age, rate in measures.get(name, {}).items():
            if rate.base:
                bands = measures.get(over, {})
                ways = (
                    common_bands((frozenset([age]), frozenset(bands))).get(age)
                    if bands
                    else None
                )
                whole = (
                    add_up([bands[band] for band in ways[1]]).value if ways else math.nan
                )
                count = rate.value * whole / rate.base
                value = round(count) if count == count else count
                measures[name][age] = rate._replace(value=float(value), base=0)
                notes[
                    f"There is no count of {name.replace(POSITIVITY, 'diagnoses')}, so a rate per "
                    f"{rate.base:,} was multiplied by the {over}."
                ] = None
    if POSITIVITY in measures:
        measures["diagnoses"] = measures.pop(POSITIVITY)
