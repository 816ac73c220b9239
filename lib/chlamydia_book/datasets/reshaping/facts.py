"""Each number in a sheet, with the labels of its row, its column and its captions."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from chlamydia_book.datasets.reshaping import captions, labels, periods
from chlamydia_book.datasets.reshaping.blocks import Block, Row, Sheet, is_exact
from chlamydia_book.datasets.reshaping.columns import Columns, assign
from chlamydia_book.datasets.reshaping.meanings import Meaning, Meanings
from chlamydia_book.datasets.reshaping.vocabulary import WITHHELD, Vocabulary
from chlamydia_book.datasets.reshaping.where import Where
from chlamydia_book.datasets.tables import cells, numbers
from chlamydia_book.datasets.tables.cells import Unreadable
from chlamydia_book.datasets.tables.refusals import Fault, spilling
from chlamydia_book.errors import InputError, listing

MAX_FACTS = 1_500_000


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
        meanings = Meanings(columns, rows, words, given, facts.source)
        reader = _Reader(facts, meanings, rows, sheet.grid.delimiter)
        wanted = where.test(columns)
        for block, context in blocks:
            reader.read([row for row in block.rows if wanted(row)], context)
        readings |= meanings.readings
        facts.tidy &= meanings.tidy
        facts.took_year |= meanings.took_year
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
    """Reads the numbers of tables that share a header."""

    def __init__(
        self, facts: Facts, meanings: Meanings, rows: Sequence[Row], delimiter: str
    ) -> None:
        self.facts, self.meanings, self.delimiter = facts, meanings, delimiter
        self.columns = meanings.columns
        written = {
            row.texts[i]
            for row in rows
            for i in self.columns.values
            if isinstance(row.stored[i] if i < len(row.stored) else None, str)
        }
        plain = (cells.plain(text) for text in written if not text.isdigit())
        self.marks = numbers.decimal_mark(plain, delimiter)
        if len(self.marks) == 1:  # a column that is not read may yet show the decimal mark
            unused = self.columns.unused
            others = {row.texts[index] for row in rows[:1000] for index in unused}
            self.marks = numbers.decimal_mark(others, delimiter) | self.marks

    def read(self, rows: Sequence[Row], context: Mapping[str, Any]) -> None:
        columns, facts, width = self.columns, self.facts, len(self.columns.titles)
        known: dict[tuple[str, ...], tuple[list[tuple[int, str]], list[Meaning]]] = {}
        for row in rows:
            texts = row.texts
            if self.delimiter and len(texts) > width:
                facts.faults.append(spilling(row.number, width, self.delimiter))
                continue
            said = tuple([texts[index] for index in self.meanings.places])
            if said not in known:
                known[said] = self.meanings.of_row(texts, context)
            wrong, meanings = known[said]
            if wrong and _is_grand_total(texts, wrong):
                continue
            area = ", ".join([texts[index] for index in columns.areas if texts[index]])
            if columns.areas and not area and not all(each.is_aside for each in meanings):
                wrong = [*wrong, (columns.areas[0], cells.BLANK)]
            facts.faults += [
                Fault(row.number, columns.titles[i], text) for i, text in wrong
            ]
            if not wrong:
                self._add(row, area or context["caption"] or None, meanings)
            if len(facts.found) > MAX_FACTS:
                raise InputError(
                    f"{facts.source} has more than {MAX_FACTS:,} numbers, which is the limit. "
                    "Split it, by area for example."
                )

    def _add(self, row: Row, area: str | None, meanings: Sequence[Meaning]) -> None:
        columns = self.columns
        code = row.texts[columns.keys["code"]] if "code" in columns.keys else ""
        kept = row.texts[columns.keys[WITHHELD]] if WITHHELD in columns.keys else ""
        gaps = dict(part.partition(": ")[::2] for part in kept.split("; ")) if kept else {}
        for meaning in meanings:
            *said, index, scale = meaning
            text = row.texts[index]
            exact = index < len(row.stored) and is_exact(row.stored[index])
            kind = cells.SHARE if meaning.measure == "sexually_active" else cells.COUNT
            try:
                value = scale * numbers.read_cell(
                    text, exact, kind, self.marks, meaning.base == 100
                )
            except Unreadable as error:
                if not meaning.is_aside and not meaning.base:
                    self.facts.faults.append(
                        Fault(row.number, columns.titles[index], str(error))
                    )
                    continue
                value = math.nan
            gap = (text or gaps.get(meaning.measure, "")) if value != value else ""
            place = columns.values[index].get("area", area)
            self.facts.found.append(
                Fact._make((place, code, *said, value, gap, row, index, columns))
            )


def _is_grand_total(texts: Sequence[str], wrong: Sequence[tuple[int, str]]) -> bool:
    blank = not any(texts[index] for index, _ in wrong)
    return blank and bool(labels.IS_TOTAL.fullmatch(labels.bare(texts[0])))
