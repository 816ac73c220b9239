"""Brings the facts to one for each measure of a group in a year."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from chlamydia_book.datasets.reshaping import periods
from chlamydia_book.datasets.reshaping.areas import Spelling
from chlamydia_book.datasets.reshaping.facts import Fact, Facts
from chlamydia_book.datasets.reshaping.labels import IS_TOTAL, bare
from chlamydia_book.datasets.tables.cells import PART_YEAR, PARTLY_WITHHELD
from chlamydia_book.datasets.tables.refusals import Fault

Group = tuple[str | None, int, str]  # area, year and sex
Measured = dict[Group, dict[str, dict[str, Fact]]]  # then by measure, and by age band

_LEVELS = ("population", "sexually_active")  # these are not added up over a year


def by_year(facts: Facts, names: Mapping[Spelling, str]) -> Measured:
    """Each year's numbers. A number that is given twice is added to `facts.faults`."""
    parts: dict[tuple[Any, ...], dict[Any, Fact]] = defaultdict(dict)
    repeated = set()
    for fact in facts.found:
        area = None if fact.area is None else names[fact.area, fact.code]
        key = (area, fact.year, fact.sex, fact.measure, fact.age)
        earlier = parts[key].setdefault(fact.period, fact)
        if earlier is not fact and not _restates(fact, earlier):
            if fact.row.number not in repeated:
                facts.faults.append(_repeat(fact, earlier))
            repeated.add(fact.row.number)
        elif earlier is not fact and earlier.value != earlier.value:
            parts[key][fact.period] = fact
    measured: Measured = defaultdict(lambda: defaultdict(dict))
    added = False
    for (area, year, sex, measure, age), found in parts.items():
        whole = found[None] if list(found) == [None] else _whole_year(found, facts)
        added |= None not in found and whole.gap != PART_YEAR and len(found) > 1
        measured[area, year, sex][measure][age] = whole
    if added:
        facts.notes.append(
            "Tests and diagnoses were added up over the parts of each year; the population was "
            "averaged."
        )
    return measured


def _restates(fact: Fact, earlier: Fact) -> bool:
    """Whether a number is merely given again, as part of another indicator."""
    has_ratios = any("denominator" in said for said in fact.columns.values.values())
    again = fact.measure == "population" or (has_ratios and fact.columns is earlier.columns)
    unknown = math.isnan(fact.value) or math.isnan(earlier.value)
    described = [[f.row.texts[i] for i in f.columns.descriptors] for f in (fact, earlier)]
    elsewhere = described[0] != described[1] or fact.columns is not earlier.columns
    return again and elsewhere and (unknown or fact.value == earlier.value)


def _repeat(fact: Fact, earlier: Fact) -> Fault:
    """Why a number is given twice, and the option that settles it."""
    columns, number = fact.columns, earlier.row.number
    key = ", ".join(
        str(v) for v in (fact.area, fact.year, fact.sex, fact.age) if v is not None
    )
    title = columns.titles[columns.keys.get("age_group", fact.column)]
    if fact.row is earlier.row:
        text = f"this and '{earlier.title}' both give {fact.measure}. Choose one with --column."
        return Fault(fact.row.number, fact.title, text)
    start = f"this row repeats row {number} ({key})"
    splitting = [
        index
        for index in (*columns.descriptors, *columns.unused)
        if earlier.columns is columns and fact.row.texts[index] != earlier.row.texts[index]
    ]
    if not splitting:
        remedy = (
            "If it is a duplicate, remove it. If it is another area, give it its own code."
        )
        if earlier.area != fact.area:
            start += f", where the area is spelt '{earlier.area}'"
        return Fault(fact.row.number, title, f"{start}. {remedy}")
    # A column of words is likelier to split the table than one of rates.
    index = min(splitting, key=lambda i: fact.row.texts[i].replace(".", "").isdigit())
    header, values = (
        columns.titles[index],
        [earlier.row.texts[index], fact.row.texts[index]],
    )
    if index in columns.descriptors and fact.measure == "population":
        text = f"{start} with another population. Give one, with --population."
        return Fault(fact.row.number, fact.title, text)
    value = next((text for text in values if IS_TOTAL.fullmatch(bare(text))), values[0])
    text = (
        f"{start}, but has '{values[1][:40]}' here in place of '{values[0][:40]}'. Keep one part "
        f'of the table, as in --where "{header}={value}"; or, if this column names areas, say '
        f'--column "area={header}".'
    )
    return Fault(fact.row.number, header, text)


def _whole_year(found: Mapping[periods.Period | None, Fact], facts: Facts) -> Fact:
    pieces = [fact for period, fact in found.items() if period]
    annual, first = found.get(None), pieces[0]
    if first.measure in _LEVELS:
        known = [fact.value for fact in pieces if fact.value == fact.value]
        mean = known[0] if len(set(known)) == 1 else sum(known) / (len(known) or math.nan)
        return annual or first._replace(value=mean, gap="" if known else first.gap)
    covered = [month for fact in pieces for month in fact.period or ()]
    summed = add_up(pieces)
    if annual and (periods.is_whole(covered) or annual.value != summed.value):
        return annual
    if len(covered) > len(set(covered)):
        text = "its part of the year overlaps another row's. Keep one kind, with --where."
        facts.faults.append(Fault(pieces[-1].row.number, pieces[-1].title, text))
    if first.base:
        text = "a rate for part of a year cannot be made a count. Give the counts."
        facts.faults.append(Fault(first.row.number, first.title, text))
    # A blank quarter has most likely not happened yet; a suppressed one has.
    reported = [m for f in pieces if f.gap or f.value == f.value for m in f.period or ()]
    if periods.is_whole(reported) or (not reported and periods.is_whole(covered)):
        return summed
    return first._replace(value=math.nan, gap=PART_YEAR)


def add_up(pieces: Sequence[Fact]) -> Fact:
    """The sum of some facts. If one is withheld, so is the sum."""
    if len(pieces) == 1:
        return pieces[0]
    gaps = {piece.gap for piece in pieces}
    gap = PART_YEAR if PART_YEAR in gaps else PARTLY_WITHHELD if any(gaps) else ""
    return pieces[0]._replace(value=math.fsum(piece.value for piece in pieces), gap=gap)
