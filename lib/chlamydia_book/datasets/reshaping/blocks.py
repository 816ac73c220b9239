"""Cuts a sheet into tables: each has a header, the captions above it, and rows."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from numbers import Real
from typing import Any, NamedTuple

from chlamydia_book.datasets.reshaping import labels
from chlamydia_book.datasets.reshaping.vocabulary import DESCRIBED, MEASURES, Vocabulary
from chlamydia_book.datasets.tables import cells, files
from chlamydia_book.datasets.tables.cells import Unreadable
from chlamydia_book.datasets.tables.files import Grid

_NUMBER = re.compile(r"[+-]?[\d.,' ’]*\d[\d.,' ’]*(?:e[+-]?\d+)? ?%?")
_READERS = {"year": labels.read_year, "sex": labels.read_sex, "age_group": labels.read_age}


class Row(NamedTuple):
    """A row's number in the file, its cells as text, and the cells as they were stored."""

    number: int
    texts: list[str]
    stored: Sequence[Any]


@dataclass
class Block:
    """Rows under one header and one caption."""

    header: int  # the row's number
    titles: tuple[str, ...]
    captions: list[str]
    rows: list[Row] = field(default_factory=list)


@dataclass
class Sheet:
    """A grid as tables. `skipped` numbers the notes and headings below the first header."""

    grid: Grid
    blocks: list[Block] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)  # what stands below the last table


def is_number(text: str) -> bool:
    """Whether a cell looks like a number, in any country's way of writing one."""
    return bool(text.isdigit() or _NUMBER.fullmatch(text))


def is_exact(cell: Any) -> bool:
    """Whether a cell was stored as a number, so that its point is a decimal point."""
    return isinstance(cell, Real) and not isinstance(cell, bool)


def header_score(grid: Grid, words: Vocabulary, source: str) -> tuple[int, int]:
    """A mark for the headers understood in the grid's best row, and how wide that row is."""
    best = (0, 0)
    try:
        for row in itertools.islice(_rows(grid, source, check=False), files.TITLE_ROWS):
            known = sum(
                bool(words.job(t) or words.labels(t).complete) for t in row.texts if t
            )
            uncut = grid.delimiter and sum(map("".join(row.stored).count, ";\t|")) > 1
            known = min(known, 1) if uncut or len(row.texts) == 1 else 2 * known
            best = max(best, (known, len(row.texts)))
    except files.InputError:  # it is met again, if this grid is the one to be read
        return best[0], max(best[1], 1)
    return best


def cut(grid: Grid, words: Vocabulary, source: str) -> Sheet:
    """The tables in a grid."""
    sheet, count = Sheet(grid), 0
    block: Block | None = None
    keys: list[
        tuple[int, str]
    ] = []  # the columns that must read as a year, a sex or an age
    for row in _rows(grid, source):
        fits = block is not None and _fits(row.texts, keys)
        if block and not block.rows and not sheet.lines and _continues(block, row, words):
            block.titles = _joined(block.titles, row.texts, words)
            keys = _keys(block.titles, words)
        elif not fits and _is_header(row.texts, words):
            if block and not block.rows:  # a title that only looked like a header
                above = sheet.blocks.pop()
                sheet.lines[:0] = [*above.captions, ", ".join(filter(None, above.titles))]
            block = Block(row.number, tuple(row.texts), sheet.lines)
            sheet.blocks.append(block)
            sheet.lines, keys = [], _keys(block.titles, words)
        elif block is None or not (fits or _has_data(row.texts, keys)):
            sheet.lines.append(", ".join(filter(None, row.texts)))
            sheet.skipped += [row.number] if block else []
            if block is None and len(sheet.lines) > files.TITLE_ROWS:
                break
        else:
            if sheet.lines:
                block = Block(block.header, block.titles, sheet.lines)
                sheet.blocks.append(block)
                sheet.lines = []
            block.rows.append(row)
            count += 1
        if max(count, len(sheet.skipped)) > files.MAX_ROWS:
            raise files.too_many_rows(source)
    return sheet


def _rows(grid: Grid, source: str, check: bool = True) -> Iterator[Row]:
    for number, stored in grid.rows():
        if check and grid.delimiter:
            files.check_closed(stored, grid.delimiter, source, number)
        texts = [
            _text(cell) if isinstance(cell, str) else cells.text_of(cell) for cell in stored
        ]
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            yield Row(number, texts, stored)


def _text(cell: str) -> str:
    return cell if cell.isalnum() and cell.isascii() else cells.text_of(cell)


def _keys(titles: Sequence[str], words: Vocabulary) -> list[tuple[int, str]]:
    jobs = {index: job for index, title in enumerate(titles) if (job := words.job(title))}
    best = {
        role: index for index, (role, _) in sorted(jobs.items(), key=lambda j: -j[1][1])
    }
    return [(index, role) for role, index in best.items() if role in _READERS]


@lru_cache(maxsize=10_000)
def reads_as(role: str, text: str) -> bool:
    """Whether a cell is a year, a sex or an age band, or a total of them."""
    try:
        _READERS[role](text)
    except Unreadable:
        return False
    return True


def _read_keys(texts: Sequence[str], keys: Sequence[tuple[int, str]]) -> int:
    return sum(index < len(texts) and reads_as(role, texts[index]) for index, role in keys)


def _fits(texts: Sequence[str], keys: Sequence[tuple[int, str]]) -> bool:
    return len(texts) > 1 and 0 < _read_keys(texts, keys) == len(keys)


def _has_data(texts: Sequence[str], keys: Sequence[tuple[int, str]]) -> bool:
    """Whether a row that is no header holds counts, and is not a note or a heading."""
    filled = list(filter(None, texts))
    if len(filled) < 2:
        return False
    if _read_keys(texts, keys) > 1:
        return True
    places = {index for index, _ in keys}
    others = [
        text for index, text in enumerate(texts) if index and index not in places and text
    ]
    if cells.FOOTNOTE.match(cells.plain(filled[0])) and sum(map(is_number, others)) < 2:
        return _read_keys(texts, keys) == len(keys) > 0
    return any(is_number(text) or cells.withheld(text) for text in others)


def _is_year(text: str) -> bool:
    return bool(re.fullmatch(r"(?:19|20)\d\d", text))


def is_run_of_ages(numbers: Sequence[str]) -> bool:
    """Whether headers count up in ones, as single years of age do and quarters do not."""
    if len(numbers) < 3 or not all(text.isdecimal() and len(text) < 4 for text in numbers):
        return False
    ages = sorted(set(map(int, numbers)))
    return ages == list(range(ages[0], ages[0] + len(ages))) and ages[0] != 1 < len(ages)


def _is_header(texts: Sequence[str], words: Vocabulary) -> bool:
    filled = list(filter(None, texts))
    numbers = [text for text in filled if is_number(text) and not _is_year(text)]
    named = [text for text in filled if not is_number(text)]
    jobs = [job for text in named if (job := words.job(text))]
    roles = [role for role, _ in jobs if role not in MEASURES]
    if numbers:
        exact = sum(rank < DESCRIBED for _, rank in jobs)
        return exact > 3 or (bool(roles) and is_run_of_ages(numbers))
    could_be_data = bool(texts[0]) and not roles  # then "<5" is a count, and not an age
    said = [words.labels(t) for t in filled if not (could_be_data and cells.withheld(t))]
    kinds = Counter(frozenset(each.said) for each in said if each.complete)
    if len(filled) < 2:
        return not texts[0] and bool(kinds)
    years = sorted({int(text) for text in filled if _is_year(text)})
    if could_be_data and {b - a for a, b in itertools.pairwise(years)} - {1}:
        return False
    if roles:
        return len(jobs) > 1 or (
            bool(kinds) and (len(filled) > 2 or len(years) == 1 or not years)
        )
    return len(jobs) > 1 or max(kinds.values(), default=0) > 1


def _continues(block: Block, row: Row, words: Vocabulary) -> bool:
    """Whether a row is the next line of a header that spans several."""
    upper, lower = block.titles, row.texts
    filled = list(filter(None, lower))
    if any(is_number(text) and not _is_year(text) for text in filled):
        return not upper[0] and _is_header(lower, words)
    beneath = [lower[i] for i, _ in _keys(upper, words) if i < len(lower)]
    if not lower[0] and not any(beneath):
        return all(words.labels(text).complete for text in filled)
    spans = not upper[0] or len(set(filled)) < len(filled)
    return spans and _is_header(lower, words) and not _fits(lower, _keys(upper, words))


def _joined(
    upper: Sequence[str], lower: Sequence[str], words: Vocabulary
) -> tuple[str, ...]:
    """One title for each column. A cell of the upper line spans the blanks to its right."""
    titles, spanning = [], ""
    for above, below in itertools.zip_longest(upper, lower, fillvalue=""):
        job, job_above = words.job(below), words.job(above)
        if above:
            spanning = "" if job_above and job_above[0] not in MEASURES else above
        if not below or (job and job[0] not in MEASURES):
            titles.append(below or above)
        else:
            titles.append(f"{spanning} {below}".strip())
    return tuple(titles)
