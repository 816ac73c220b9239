"""Each number in a sheet, with the labels of its row, its column and its captions."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from chlamydia_book.datasets.reshaping import captions, labels, periods
from chlamydia_book.datasets.reshaping.blocks import Block, Row, Sheet, is_exact
from chlamydia_book.datasets.reshaping.columns import KIND_OF, Columns, assign
from chlamydia_book.datasets.reshaping.labels import (
    CHLAMYDIA,
    OTHER,
    POSITIVITY,
    SEVERAL,
    TOTAL,
)
from chlamydia_book.datasets.reshaping.vocabulary import MEASURES, WITHHELD, Vocabulary
from chlamydia_book.datasets.reshaping.where import Where
from chlamydia_book.datasets.tables import cells, numbers
from chlamydia_book.datasets.tables.cells import Unreadable
from chlamydia_book.datasets.tables.refusals import Fault, spilling
from chlamydia_book.errors import InputError, listing

MAX_FACTS = 1_500_000
UNSTATED = -1  # the base of a rate that does not say what it is per


class Fact(NamedTuple):
    """One number, and what it counts. A label that the sheet does not give is None."""

    area: str | None
    code: str
    year: Any
    period: periods.Period | None
    sex: Any
    age: Any
    measure: Any
    disease: str | None
    base: int  # 0 for a count; for a rate, the number that it is per
    value: float
    gap: str  # what stood where the value is NaN
    row: Row
    column: int
    columns: Columns

    @property
    def title(self) -> str:
        """The header of its column."""
        return self.columns.titles[self.column]


@dataclass
class Facts:
    """What one sheet holds."""

    source: str  # the file, and the sheet if it has a name
    found: list[Fact] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    tidy: bool = True  # one row for each group, under one header
    took_year: bool = False  # from the user


def read_facts(
    sheet: Sheet, words: Vocabulary, source: str, where: Where, given: Mapping[str, Any]
) -> Facts:
    """The sheet's numbers. `given` has a year or a measure for those that lack one."""
    facts = Facts(f"{source}, sheet '{sheet.grid.sheet}'" if sheet.grid.sheet else source)
    facts.notes += sheet.grid.notes
    if not sheet.blocks:
        return facts
    alike: dict[tuple[str, ...], list[tuple[Block, dict[str, Any]]]] = defaultdict(list)
    for block, context in zip(sheet.blocks, captions.contexts(sheet, words), strict=True):
        alike[block.titles].append((block, context))
    readings: dict[str, None] = {}
    for titles, blocks in alike.items():
        header = blocks[0][0].header
        rows = [row for block, _ in blocks for row in block.rows]
        place = facts.source if header < 0 else f"{facts.source}, row {header}"
        for row in rows:
            row.texts.extend([""] * (len(titles) - len(row.texts)))
        columns = assign(titles, rows, words, place)
        _fill_down(columns, rows)
        reader = _Reader(facts, columns, rows, words, sheet.grid.delimiter)
        wanted = where.test(columns)
        for block, context in blocks:
            reader.read([row for row in block.rows if wanted(row)], context, given)
        readings |= reader.readings
        facts.titles += [title for title in titles if title and title not in facts.titles]
        unused = (titles[index] for index in columns.unused)
        facts.unused += [title for title in unused if title and title not in facts.unused]
    if "measure" not in given:  # a population may need its other bands
        facts.found = where.keep(facts.found)
    _settle_captions(facts)
    facts.notes += list(readings)[:8]
    if sheet.skipped:
        listed = ", ".join(map(str, sheet.skipped[:8])) + " and more" * (
            len(sheet.skipped) > 8
        )
        facts.notes.append(f"These rows were read as notes or headings: {listed}.")
    return facts


def _settle_captions(facts: Facts) -> None:
    """Captions name areas only if nothing else tells their tables apart."""
    if not facts.found or any(fact.columns.areas for fact in facts.found):
        return
    areas = list(dict.fromkeys(fact.area for fact in facts.found))
    if len({fact[2:9] for fact in facts.found}) < len({fact[:9] for fact in facts.found}):
        facts.notes.append(
            f"These captions or headers were read as areas: {listing(areas)}."
        )
    elif areas != [None]:
        facts.found = [fact._replace(area=None) for fact in facts.found]


def _fill_down(columns: Columns, rows: Sequence[Row]) -> None:
    """Repeat the labels that are written once for a run of rows, as in merged cells."""
    places = sorted({*columns.areas, *columns.keys.values(), *columns.descriptors})
    outline = []
    for index in places[:-1]:
        texts = [row.texts[index] for row in rows]
        repeated = any(a == b != "" for a, b in pairwise(texts))
        if repeated or not texts or not texts[0] or 3 * texts.count("") < len(texts):
            break
        outline.append(index)
    for above, row in pairwise(rows):
        for index in outline:
            if row.texts[index]:
                break
            row.texts[index] = above.texts[index]


class _Reader:
    """Reads the rows of tables that share a header."""

    def __init__(
        self,
        facts: Facts,
        columns: Columns,
        rows: Sequence[Row],
        words: Vocabulary,
        mark: str,
    ) -> None:
        self.facts, self.columns, self.words, self.delimiter = facts, columns, words, mark
        self.readings: dict[str, None] = {}
        written = {
            row.texts[i]
            for row in rows
            for i in columns.values
            if isinstance(row.stored[i] if i < len(row.stored) else None, str)
        }
        plain = (cells.plain(text) for text in written if not text.isdigit())
        # Columns that are not read may yet show which mark is the decimal one.
        others = {row.texts[index] for row in rows[:1000] for index in columns.unused}
        self.marks = numbers.decimal_mark(plain, mark)
        if len(self.marks) == 1:
            self.marks = numbers.decimal_mark(others, mark) | self.marks
        year = columns.keys.get("year")
        years = set() if year is None else {row.texts[year] for row in rows}
        self.dates = periods.dated(map(cells.plain, years))
        self.names_chlamydia = {
            index: any(
                words.labels(text).said.get("disease") == CHLAMYDIA
                for text in {row.texts[index] for row in rows}
            )
            for index in columns.descriptors
        }
        self.label: Callable[[str, str], Any] = cache(self._label)
        self.described: Callable[[tuple[str, ...]], dict[str, Any]] = cache(self._described)

    def read(
        self, rows: Sequence[Row], context: Mapping[str, Any], given: Mapping[str, Any]
    ) -> None:
        columns, facts = self.columns, self.facts
        keys = [(role, index) for role, index in columns.keys.items() if role in KIND_OF]
        places = [index for _, index in keys] + columns.descriptors
        meanings: dict[tuple[str, ...], Any] = {}
        for row in rows:
            texts = row.texts
            if self.delimiter and len(texts) > len(columns.titles):
                facts.faults.append(
                    spilling(row.number, len(columns.titles), self.delimiter)
                )
                continue
            said = tuple([texts[index] for index in places])
            if said not in meanings:
                meanings[said] = self._meaning(texts, keys, context, given)
            wrong, by_column = meanings[said]
            area = ", ".join([texts[index] for index in columns.areas if texts[index]])
            if wrong and _is_grand_total(texts, wrong):
                continue
            if (
                columns.areas
                and not area
                and any(TOTAL not in each for _, each in by_column)
            ):
                wrong = [*wrong, (columns.areas[0], cells.BLANK)]
            facts.faults += [
                Fault(row.number, columns.titles[i], text) for i, text in wrong
            ]
            if not wrong:
                self._add(row, area or context["caption"] or None, by_column)
        if len(facts.found) > MAX_FACTS:
            raise InputError(
                f"{facts.source} has more than {MAX_FACTS:,} numbers, which is the limit. Split "
                "it, by area for example."
            )

    def _add(
        self, row: Row, area: str | None, by_column: Sequence[tuple[int, Any]]
    ) -> None:
        columns = self.columns
        code = row.texts[columns.keys["code"]] if "code" in columns.keys else ""
        kept = row.texts[columns.keys[WITHHELD]] if WITHHELD in columns.keys else ""
        gaps = dict(part.partition(": ")[::2] for part in kept.split("; ")) if kept else {}
        for index, (own_area, scale, *said) in by_column:
            text = row.texts[index]
            exact = index < len(row.stored) and is_exact(row.stored[index])
            kind = cells.SHARE if said[4] == "sexually_active" else cells.COUNT
            try:
                value = (
                    numbers.read_cell(text, exact, kind, self.marks, said[6] == 100) * scale
                )
            except Unreadable as error:
                aside = TOTAL in said[:4] or labels.UNKNOWN in said[2:4] or said[5] == OTHER
                if not aside and not said[6]:
                    self.facts.faults.append(
                        Fault(row.number, columns.titles[index], str(error))
                    )
                    continue
                value = math.nan
            gap = (text or gaps.get(said[4], "")) if value != value else ""
            fact = (own_area or area, code, *said, value, gap, row, index, columns)
            self.facts.found.append(Fact._make(fact))

    def _meaning(
        self,
        texts: Sequence[str],
        keys: Sequence[tuple[str, int]],
        context: Mapping[str, Any],
        given: Mapping[str, Any],
    ) -> tuple[list[tuple[int, str]], list[tuple[int, Any]]]:
        """What is wrong with a row's labels, and the full labels of each of its numbers."""
        own = dict(
            self.described(tuple(texts[index] for index in self.columns.descriptors))
        )
        wrong = []
        for role, index in keys:
            found = self.label(role, texts[index])
            if isinstance(found, Unreadable):
                wrong.append((index, str(found)))
            else:
                own |= found
        if wrong and TOTAL in own.values() and not any(texts[index] for index, _ in wrong):
            return [], []
        by_column = []
        for index, header in self.columns.values.items():
            said = {**own, **header}
            if "year" not in said and "year" in given:
                said["year"], self.facts.took_year = given["year"], True
            if _is_within(context, said.get("year")):
                said.setdefault("period", context["period"])
            for kind in ("year", "sex", "age"):
                if kind not in said and kind in context:
                    said[kind] = context[kind]
                    self.readings[f"The {kind} was taken from the title or captions."] = (
                        None
                    )
            measure, base = _measure(header, own, context, given)
            if measure not in MEASURES and measure != POSITIVITY:
                continue
            scale = self._scale(
                measure, index, said if "thousands" in said else context, header
            )
            self.facts.tidy &= header.get("measure") == measure and len(header) < 3
            disease = said.get("disease", context.get("disease"))
            full = (
                *map(said.get, ("year", "period", "sex", "age")),
                measure,
                disease,
                base,
            )
            by_column.append((index, (header.get("area"), scale, *full)))
        return wrong, by_column

    def _scale(
        self, measure: str, index: int, said: Mapping[str, Any], header: Mapping[str, Any]
    ) -> int:
        if "thousands" not in said or said.get("measure", measure) != measure:
            return 1
        if measure != "population":
            raise InputError(
                f"{self.facts.source}: there is no column '{measure}' of whole counts: "
                f"'{self.columns.titles[index]}' is in thousands. Give the counts in full."
            )
        self.readings["The population is in thousands, and was multiplied out."] = None
        return 1000

    def _label(self, role: str, text: str) -> dict[str, Any] | Unreadable:
        try:
            if role == "period":
                return self._period(text)
            if not text:
                return Unreadable(cells.BLANK)
            if role == "year" and (dated := self.dates.get(cells.plain(text))):
                return dict(zip(("year", "period"), dated, strict=True))
            if role == "year":
                return labels.read_year(text)
            read = labels.read_sex if role == "sex" else labels.read_age
            return {KIND_OF[role]: read(text)}
        except Unreadable as error:
            return Unreadable(f"'{text[:60]}' {error}")

    def _period(self, text: str) -> dict[str, Any]:
        plain = labels.bare(text)
        if not plain or plain == "year" or labels.IS_TOTAL.fullmatch(plain):
            return {}
        title = self.columns.titles[self.columns.keys["period"]].lower()
        sizes = {"month": 12, "week": 53, "half": 2, "semester": 2}
        parts = next((n for word, n in sizes.items() if word in title), 4)
        if plain.isdecimal() and len(plain) < 3:
            period = periods.part(int(plain), parts)
        elif date := re.fullmatch(r"(\d{4})[-/](\d\d)(?:[-/]\d\d.*)?", plain):
            month = int(date[2])
            number = month if parts > 12 else (month - 1) * parts // 12 + 1
            return {
                "year": int(date[1]),
                "period": periods.part(number, parts) or periods.UNSTATED,
            }
        else:
            period, _ = periods.take_period(plain)
        if period is None:
            raise Unreadable("is not a part of a year. Write it like Q1, March or 3.")
        year = labels.parse(text).said.get("year")
        known = isinstance(year, int) and "year" not in self.columns.keys
        return {"period": period} | ({"year": year} if known else {})

    def _described(self, texts: tuple[str, ...]) -> dict[str, Any]:
        """The labels that a row's cells give in words, such as "Chlamydia detection rate"."""
        own: dict[str, Any] = {}
        for index, text in zip(self.columns.descriptors, texts, strict=True):
            found = self.words.labels(text)
            said = {k: v for k, v in found.said.items() if v != SEVERAL or k == "measure"}
            job = self.words.job(self.columns.titles[index])
            another = {"disease", "infection"} & set(found.said) or (
                self.names_chlamydia[index]
                and (found.rest or (job and job[0] == "disease" and text))
                and said.get("measure") != "population"
            )
            if another and said.get("disease") != CHLAMYDIA:
                said["disease"] = OTHER
            if (
                found.rest
                and said.get("measure") in MEASURES
                and said.get("disease") != OTHER
            ):
                self.readings[f"'{text[:80]}' was read as {said['measure']}."] = None
            is_indicator = job is not None and job[0] == "measure" and found.rest
            if is_indicator and not {"measure", "disease"} & set(said):
                self.readings[f"'{text[:80]}' was not understood as a measure."] = None
            if own.get("disease") == OTHER:
                said.pop("disease", None)
            own |= said
        return own


def _is_grand_total(texts: Sequence[str], wrong: Sequence[tuple[int, str]]) -> bool:
    blank = not any(texts[index] for index, _ in wrong)
    return blank and bool(labels.IS_TOTAL.fullmatch(labels.bare(texts[0])))


def _is_within(context: Mapping[str, Any], year: Any) -> bool:
    """Whether a caption's part of a year covers a number. A lone month may be a date of issue."""
    if "period" not in context:
        return False
    spans = len(context["period"]) > 1 or context["period"] == periods.UNSTATED
    return (
        year is None or "own period" in context or (spans and year == context.get("year"))
    )


def _measure(
    header: Mapping[str, Any],
    row: Mapping[str, Any],
    context: Mapping[str, Any],
    given: Mapping[str, Any],
) -> tuple[str | None, int]:
    """What a number measures, and its base if it is a rate."""
    if "change" in row:
        return None, 0
    giver = next((s for s in (header, row, given, context) if "measure" in s), {})
    measure = giver.get("measure")
    if not giver and "disease" in {*header, *row} and "denominator" not in header:
        measure = "diagnoses"  # a number under a disease's name alone is of its cases
    if measure == SEVERAL:
        return None, 0
    if "denominator" in header or ("denominator" in row and "measure" not in header):
        return ("tests" if measure == POSITIVITY else "population"), 0
    if "count" in header and "rate" not in header:
        return ("diagnoses" if measure == POSITIVITY else measure), 0
    units = [header]
    if giver is not header or "measure" not in row or "value" in header:
        units.append(row)
    if (
        giver is not header
        and "count" not in row
        and (giver is context or "measure" not in context)
    ):
        units.append(context)
    rated = [said for said in units if "rate" in said]
    if measure == "sexually_active" or not rated:
        return measure, 0
    if measure == "population":
        return (measure if "rate" not in giver and giver is header else None), 0
    bases = (
        said["base"] for said in (*rated, context) if isinstance(said.get("base"), int)
    )
    return measure, next(bases, UNSTATED)
