"""A user's table of routine counts: people, tests and diagnoses by year, sex and age."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from chlamydia_book.datasets.plausibility import doubts
from chlamydia_book.datasets.reshaping import pivot, sheets
from chlamydia_book.datasets.reshaping.areas import name_areas
from chlamydia_book.datasets.reshaping.facts import Facts
from chlamydia_book.datasets.reshaping.selection import select
from chlamydia_book.datasets.reshaping.vocabulary import (
    KEYS,
    MEASURES,
    WITHHELD,
    Vocabulary,
)
from chlamydia_book.datasets.reshaping.where import check_conditions
from chlamydia_book.datasets.reshaping.years import by_year
from chlamydia_book.datasets.tables import Problem, Reading, Table, age_limits, files
from chlamydia_book.datasets.tables.cells import PART_YEAR
from chlamydia_book.datasets.tables.headers import HOW_TO_MAP
from chlamydia_book.datasets.tables.refusals import Fault, refusal
from chlamydia_book.datasets.tables.table import Rules
from chlamydia_book.errors import InputError, listing
from chlamydia_book.garbage import collecting_seldom

COUNTS = ["population", "tests", "diagnoses"]
_WHOLE = re.compile(r"(?:grand )?total|all(?: \w+)?|national|overall")


@collecting_seldom()
def read_counts(
    source: Path | pd.DataFrame, reading: Reading | None = None, rules: Rules = lambda _: ()
) -> Table:
    """The checked table, from any layout. `rules` adds a method's own conditions."""
    name = "The table" if isinstance(source, pd.DataFrame) else source.name
    counts, *others = found = _read_sheets(source, name, reading or Reading())
    names, notes = name_areas([facts.found for facts in found])
    measured = by_year(counts, names)
    for people in others:
        population = by_year(people, names)
        if people.faults:
            raise refusal(people.source, people.faults)
        if measured:
            pivot.with_population(measured, population, people.source)
        notes.append(" ".join([f"The population is from {people.source}.", *people.notes]))
    try:
        lines = pivot.lines(measured, notes, counts.source)
    except InputError:
        if not counts.faults:
            raise
        lines = []
    if len(lines) > files.MAX_ROWS:
        raise files.too_many_rows(f"{name}, once reshaped,")
    faulty = {fault.row for fault in counts.faults}
    numbered = _numbered(
        [line for line in lines if line.first.row.number not in faulty], notes
    )
    table = _table(name, numbered, [*counts.notes, *notes, *_left_out(counts)])
    if numbered:
        usable = whole_years(table).frame
        problems = [*_impossible(table.frame), *(rules(usable) if len(usable) else ())]
        counts.faults += [_fault(problem, numbered[problem.row]) for problem in problems]
    if counts.faults:
        raise refusal(counts.source, counts.faults)
    return table


def keys(rows: pd.DataFrame) -> list[str]:
    """The columns that tell the rows apart."""
    return [name for name in KEYS if name in rows]


def has_tests(table: Table) -> bool:
    """Whether any row has a count of tests, be it a withheld one."""
    marked = any(gaps.get("tests") for gaps in table.gaps.values())
    return marked or bool(table.frame["tests"].notna().any())


def whole_years(table: Table) -> Table:
    """The table without the rows that have counts for only part of their year."""
    partial = [row for row, gaps in table.gaps.items() if PART_YEAR in gaps.values()]
    gaps = {row: gaps for row, gaps in table.gaps.items() if PART_YEAR not in gaps.values()}
    return replace(table, frame=table.frame.drop(partial), gaps=gaps)


def as_understood(table: Table) -> pd.DataFrame:
    """The table in a form that reads back the same. `withheld` has what stood in its blanks."""
    marks = {
        row: "; ".join(f"{name}: {text}" for name, text in gaps.items() if text)
        for row, gaps in table.gaps.items()
    }
    frame = table.frame.copy()
    for name in set(MEASURES) & set(frame):
        if (frame[name].dropna() % 1 == 0).all():
            frame[name] = frame[name].astype("Int64")
    return frame.assign(**{WITHHELD: pd.Series(marks)}) if any(marks.values()) else frame


def wholes(rows: pd.DataFrame) -> set[str]:
    """The areas that are the sum of others, such as a country listed beside its regions.

    One is known by a name such as "Total", or by being the largest, with a population that is
    the sum of the rest and diagnoses that nearly are.
    """
    if "area" not in rows or rows["area"].nunique() < 3:
        return set()
    named = {area for area in rows["area"].unique() if _WHOLE.fullmatch(area.casefold())}
    groups = ["year", "sex", "age_group"]
    parts = rows[~rows["area"].isin(named) & (rows["population"] > 0)]
    if parts["area"].nunique() < 3:
        return named
    largest = parts.groupby("area")["population"].mean().idxmax()
    top, rest = (
        part.groupby(groups)[["population", "diagnoses"]].sum(min_count=1)
        for part in (parts[parts["area"] == largest], parts[parts["area"] != largest])
    )
    ratios = rest / top
    # Regions and their districts together cover a country twice.
    times = 2 if ratios["population"].median() > 1.5 and parts["area"].nunique() > 20 else 1
    gaps = (ratios / times - 1).abs().median()
    is_sum = gaps["population"] < 0.005 and not gaps["diagnoses"] > 0.15
    return named | {largest} if is_sum else named


def _read_sheets(source: Path | pd.DataFrame, name: str, reading: Reading) -> list[Facts]:
    """The facts of the counts and, if it is given apart, of the population."""
    words = Vocabulary(reading.names)
    if reading.year is not None and not (
        type(reading.year) is int and 1900 <= reading.year < 2100
    ):
        raise InputError(f"--year is '{reading.year}', but must be one year, such as 2012.")
    given = {} if reading.year is None else {"year": reading.year}
    apart = reading.population is not None or reading.population_sheet is not None
    options = (words, reading.where)
    own_sheet = reading.population_sheet if reading.population is None else None
    hints = given | ({"population": "apart"} if apart else {})
    loaded = [
        sheets.load(
            source, name, reading.encoding, reading.sheet, *options, hints, own_sheet
        )
    ]
    if apart:
        other = source if reading.population is None else reading.population
        if isinstance(other, pd.DataFrame) and reading.population_sheet:
            raise InputError(
                "A DataFrame has no sheets. Give the population as another one."
            )
        title = "The population" if isinstance(other, pd.DataFrame) else other.name
        hints = given | {"measure": "population"}
        loaded.append(
            sheets.load(
                other, title, reading.encoding, reading.population_sheet, *options, hints
            )
        )
    counts, *others = found = [facts for facts, _ in loaded]
    check_conditions([where for _, where in loaded], counts.source, counts.titles)
    if dropped := sum(where.dropped for _, where in loaded):
        if not counts.found and not counts.faults:
            raise InputError(
                f"{counts.source} has no row of counts that meets every --where."
            )
        counts.notes.append(f"--where set aside {dropped:,} rows.")
    for unfound in sorted(set(words.names) - words.used):
        raise InputError(
            f"{counts.source}: there is no column '{words.names[unfound]}'. "
            f"{HOW_TO_MAP.format(unfound)}\nThe headers found are {listing(counts.titles, 20)}."
        )
    for people in others:
        people.found = [fact for fact in people.found if fact.measure == "population"]
        counts.found = [fact for fact in counts.found if fact.measure != "population"]
    for facts in found:
        select(facts)
    sheets.check_complete(counts, ["diagnoses"] + ["population"] * (not apart), words)
    for people in others:
        sheets.check_complete(people, ["population"], words)
    if given and not any(facts.took_year for facts in found):
        raise InputError(
            f"{counts.source} has its own years, so --year is not needed. To keep one year of "
            "several, use --where."
        )
    return found


def _numbered(lines: Sequence[pivot.Line], notes: list[str]) -> dict[int, pivot.Line]:
    """The rows, by their numbers in the file if each has its own, and otherwise in order."""
    numbered = {line.first.row.number: line for line in lines}
    rows = {
        f.row.number for line in lines for n, f in line.facts.items() if n != "population"
    }
    if len(numbered) == len(lines) == len(rows):
        return dict(sorted(numbered.items()))
    notes.append(
        f"The table was reshaped into {len(lines):,} rows, one for each year, sex and age group"
        f"{' of each area' if lines[0].key[0] is not None else ''}."
    )
    areas = {
        area: place for place, area in enumerate(dict.fromkeys(n.key[0] for n in lines))
    }

    def order(line: pivot.Line) -> tuple[object, ...]:
        area, year, sex, age = line.key
        return areas[area], year, sex == "men", age_limits(age)

    return dict(enumerate(sorted(lines, key=order)))


def _table(name: str, lines: dict[int, pivot.Line], notes: list[str]) -> Table:
    held = {measure for line in lines.values() for measure in line.facts}
    measures = [measure for measure in MEASURES if measure in held or measure in COUNTS]
    values, gaps = [], {}
    for number, line in lines.items():
        row = [line.facts[m].value if m in line.facts else math.nan for m in measures]
        blank = [m for m, value in zip(measures, row, strict=True) if value != value]
        if blank:
            gaps[number] = {m: line.facts[m].gap if m in line.facts else "" for m in blank}
        values.append((*line.key, *row))
    frame = pd.DataFrame(values, list(lines), [*KEYS, *measures])
    frame = frame.drop(columns="area") if frame["area"].isna().all() else frame
    table = Table(name, frame, gaps, list(dict.fromkeys(notes)))
    if not lines:
        return table
    warnings, lines_of_doubt = doubts(frame)
    if partial := sorted(set(frame["year"].drop(whole_years(table).frame.index))):
        lines_of_doubt.append(
            f"Some counts for {', '.join(map(str, partial))} cover only part of the year, and get "
            "no estimate."
        )
    if not has_tests(table):
        table.notes.append(
            "There is no count of tests. If a column holds one, name it with --column tests=HEADER."
        )
    if (frame["diagnoses"].dropna() % 0.5 != 0).mean() > 0.5:
        lines_of_doubt.append("Most diagnoses are not whole numbers. Are they rates?")
    return replace(table, warnings=warnings, doubts=lines_of_doubt)


def _left_out(facts: Facts) -> list[str]:
    return [f"These columns were not used: {listing(facts.unused, 10)}."] * bool(
        facts.unused
    )


def _fault(problem: Problem, line: pivot.Line) -> Fault:
    fact = line.facts.get(problem.column, line.first)
    fact = fact if fact.columns is line.first.columns else line.first
    columns = fact.columns
    place = columns.keys.get(problem.column, columns.areas[0] if columns.areas else None)
    is_key = problem.column in columns.keys or (problem.column == "area" and columns.areas)
    title = columns.titles[place] if is_key and place is not None else fact.title
    return Fault(fact.row.number, title, problem.text)


def _impossible(rows: pd.DataFrame) -> Iterator[Problem]:
    for row in rows[rows["diagnoses"] > rows["tests"]].itertuples():
        yield Problem(
            row.Index,
            "diagnoses",
            f"diagnoses ({row.diagnoses:,.10g}) exceed tests ({row.tests:,.10g}). Are the two "
            "columns swapped?",
        )
    for row in rows[(rows["population"] == 0) & (rows["tests"] > 0)].itertuples():
        text = (
            "there are tests, but the population is 0. Leave it blank if it is not known."
        )
        yield Problem(row.Index, "population", text)
