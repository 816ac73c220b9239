"""Chooses the sheet, or the delimiter, under which a file holds the table that is wanted."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from chlamydia_book.datasets.reshaping import blocks
from chlamydia_book.datasets.reshaping.facts import Facts, read_facts
from chlamydia_book.datasets.reshaping.labels import POSITIVITY
from chlamydia_book.datasets.reshaping.vocabulary import Vocabulary, usual_job
from chlamydia_book.datasets.reshaping.where import Where
from chlamydia_book.datasets.tables import files
from chlamydia_book.datasets.tables.headers import HOW_TO_MAP
from chlamydia_book.errors import InputError, listing


def load(
    source: Path | pd.DataFrame,
    name: str,
    encoding: str | None,
    sheet: str | None,
    words: Vocabulary,
    wanted: Mapping[str, Sequence[str]],
    given: Mapping[str, Any],
    but: str | None = None,
) -> tuple[Facts, Where]:
    """The facts in a file, from any sheet `but` one. With a measure `given`, of a population."""
    if isinstance(source, pd.DataFrame):
        grids = [files.frame_grid(source)]
    else:
        grids = files.file_grids(source, encoding, sheet)
    scored = [(blocks.header_score(grid, words, name), grid) for grid in grids]
    scored = [
        (score, grid) for score, grid in scored if score[1] and (sheet or grid.sheet != but)
    ]
    if not scored:
        raise InputError(
            f"{name} is empty. It needs the columns year, sex, age_group, population, tests and "
            "diagnoses."
        )

    def read(grid: files.Grid) -> tuple[Facts, Where]:
        where, cut = Where(wanted), blocks.cut(grid, words, name)
        if cut.blocks and not any(block.rows for block in cut.blocks):
            raise InputError(f"{name} has a header but no rows of data. Add them below it.")
        facts = read_facts(cut, words, name, where, given)
        facts.titles = facts.titles or [
            part for line in cut.lines[:1] for part in line.split(", ")
        ]
        return facts, where

    best = max(scored, key=lambda pair: pair[0])[1]
    if not best.sheet or len(scored) == 1:
        return read(best)
    sheets = {}
    for _, grid in scored:
        try:
            sheets[grid.sheet] = read(grid)
        except InputError:  # it is met again, if this sheet is the one to be read
            continue
    chosen = _choose(
        {sheet: facts for sheet, (facts, _) in sheets.items()}, name, given, but
    )
    return sheets[chosen] if chosen else read(best)


def _choose(
    sheets: Mapping[str, Facts], name: str, given: Mapping[str, Any], but: str | None
) -> str | None:
    def holding(*measures: str, rates: bool = False) -> list[str]:
        return [
            sheet
            for sheet, facts in sheets.items()
            if (
                found := [
                    f
                    for f in facts.found
                    if f.measure in measures and (rates or not f.base)
                ]
            )
            and all(fact.sex and fact.age for fact in found)
        ]

    counts = holding("diagnoses") or holding("diagnoses", POSITIVITY, rates=True)
    people = holding("population")
    only_people = [
        s for s in people if all(f.measure == "population" for f in sheets[s].found)
    ]
    if "measure" in given:
        people = only_people or people
        if len(people) > 1:
            raise InputError(
                f"{name} may have the population on several sheets: {listing(people, 12)}. Choose "
                "one with --population-sheet."
            )
        return next(iter(people), None)
    complete = [
        s for s in counts if s in people and s in holding("tests") and sheets[s].tidy
    ]
    if len(complete) == 1:
        return complete[0]
    needs_people = "population" not in given and any(
        sheet not in people for sheet in counts
    )
    if len(counts) > 1 or (counts and needs_people and only_people):
        problem = (
            "counts on several sheets" if counts[1:] else "its population on another sheet"
        )
        lines = [
            f"{name} has {problem}.",
            f"Choose the counts with --sheet. These look usable: {listing(counts, 12)}.",
        ]
        if needs_people and only_people:
            lines.append(
                "Choose the population with --population-sheet. These look usable: "
                f"{listing(only_people, 12)}."
            )
        raise InputError("\n".join(lines))
    return next(iter(counts), None)


def check_complete(facts: Facts, measures: Sequence[str], words: Vocabulary) -> None:
    """Refuse a table that lacks one of these measures, or the year, sex or age of its numbers."""
    if facts.faults and not facts.found:
        return
    held = {fact.measure.replace(POSITIVITY, "diagnoses") for fact in facts.found}
    lacking = [measure for measure in measures if measure not in held and not facts.faults]
    taken = {(usual_job(title) or ("",))[0] for title in words.names.values()}
    lacking += ["tests"] if "diagnoses" in measures and "tests" in taken - held else []
    jobs = {job[0] for title in facts.titles if (job := words.job(title))}
    for name, kind in (("year", "year"), ("sex", "sex"), ("age_group", "age")):
        unlabelled = any(getattr(fact, kind) is None for fact in facts.found)
        lacking += [name] if unlabelled or (not facts.found and name not in jobs) else []
    areas = {fact.area is None for fact in facts.found}
    lacking += ["area"] if len(areas) > 1 else []
    if lacking:
        lines = [f"{facts.source}: {_lacking(name, words)}" for name in lacking]
        raise InputError(
            "\n".join([*lines, f"The headers found are {listing(facts.titles, 20)}."])
        )


def _lacking(name: str, words: Vocabulary) -> str:
    for other, title in words.names.items():
        if other != name and (usual_job(title) or ("",))[0] == name:
            return (
                f"the column '{title}' holds {name}, so it cannot also be {other}: one column "
                f"cannot serve twice. Leave out --column {other}={title}."
            )
    also = {
        "year": " If the table is for one year, give it with --year.",
        "population": " If it is in another table, give that with --population or "
        "--population-sheet.",
    }
    title = words.names.get(name, name)
    return f"there is no column '{title}'. {HOW_TO_MAP.format(name)}{also.get(name, '')}"
