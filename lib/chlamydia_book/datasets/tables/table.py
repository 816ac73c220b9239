"""Reading a table's rows into checked values."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from chlamydia_book.datasets.tables import cells, files, numbers
from chlamydia_book.datasets.tables.cells import Unreadable
from chlamydia_book.datasets.tables.headers import Column, Header, find_header
from chlamydia_book.datasets.tables.refusals import Fault, refusal, spilling
from chlamydia_book.errors import InputError


class Problem(NamedTuple):
    """A reason to refuse a table. `text` gives the value and the remedy."""

    row: int
    column: str
    text: str


Rules = Callable[[pd.DataFrame], Iterable[Problem]]


@dataclass(frozen=True)
class Reading:
    """What a user may say about a file."""

    names: Mapping[str, str] = field(
        default_factory=dict
    )  # our column's name to its header
    encoding: str | None = None
    sheet: str | None = None
    # The rest are for tables of counts.
    population: Path | pd.DataFrame | None = None
    population_sheet: str | None = None
    where: Mapping[str, Sequence[str]] = field(
        default_factory=dict
    )  # values to keep, by header
    year: int | None = None


@dataclass(frozen=True)
class Table:
    """A checked table."""

    source: str
    frame: pd.DataFrame  # indexed by row number; an optional column may be absent
    gaps: dict[int, dict[str, str]]  # by row and column, what stood where a number is NaN
    notes: list[str]  # what was inferred or passed over
    warnings: dict[int, list[str]] = field(default_factory=dict)  # of odd counts, by row
    doubts: list[str] = field(default_factory=list)  # a line on each kind of warning


def read_table(
    source: Path | pd.DataFrame,
    columns: Sequence[Column],
    reading: Reading | None = None,
    rules: Rules = lambda _: (),
    name: str = "The table",
) -> Table:
    """Read a text file or a workbook, or a DataFrame, which messages call `name`.

    `rules` is given the rows whose cells could be read, and yields what is wrong with them.
    """
    reading = reading or Reading()
    if isinstance(source, pd.DataFrame):
        grids = [files.frame_grid(source)]
    else:
        name, grids = source.name, files.file_grids(source, reading.encoding, reading.sheet)
    header = find_header(grids, columns, reading.names, name)
    present = [column for column in columns if column.name in header.positions]
    rows, problems = _wanted_cells(header, present, name)
    read = _cell_reader(rows.values(), present, header.grid.delimiter)
    values, gaps, skipped = {}, {}, []
    for number, row in rows.items():
        results = {c.name: read(c.name, row[c.name]) for c in present}
        if _is_remark(row, results, present):
            skipped.append(number)
            problems.pop(number, None)
        elif number not in problems:
            if wrong := [Problem(number, n, str(r)) for n, r in results.items() if _bad(r)]:
                problems[number] = wrong
                continue
            values[number] = results
            if blank := {n: cells.text_of(row[n]) for n, r in results.items() if r != r}:
                gaps[number] = blank
    frame = pd.DataFrame.from_dict(values, orient="index")
    found = [p for row in problems.values() for p in row] + list(
        rules(frame) if values else ()
    )
    if found:
        sheet = f", sheet '{header.grid.sheet}'" if header.grid.sheet else ""
        raise refusal(name + sheet, (_fault(problem, header) for problem in found))
    if not values:
        raise InputError(f"{name} has a header but no rows of data. Add them below it.")
    return Table(name, frame, gaps, [*header.grid.notes, *_notes(header, skipped)])


def repeats(rows: pd.DataFrame, keys: Sequence[str]) -> Iterator[Problem]:
    """A rule: no two rows have the same values in these columns."""
    first: dict[tuple[Any, ...], int] = {}
    for number, *key in rows[list(keys)].itertuples():
        if (earlier := first.setdefault(tuple(key), number)) != number:
            yield Problem(
                number,
                keys[-1],
                f"this row repeats row {earlier} ({', '.join(map(str, key))}). If it is a "
                "duplicate, remove it.",
            )


def _wanted_cells(
    header: Header, present: Sequence[Column], source: str
) -> tuple[dict[int, dict[str, Any]], dict[int, list[Problem]]]:
    """The wanted cells of each filled row below the header, and the rows that spill over."""
    rows, problems = {}, {}
    width = max(index for index, title in enumerate(header.titles) if title) + 1
    places = {column.name: header.positions[column.name][0] for column in present}
    for number, row in header.grid.rows():
        if number <= header.row or (header.row >= 0 and not any(map(_filled, row))):
            continue
        rows[number] = {n: row[i] if i < len(row) else None for n, i in places.items()}
        if header.grid.delimiter and any(map(_filled, row[width:])):
            problems[number] = [Problem(*spilling(number, width, header.grid.delimiter))]
        if header.grid.delimiter:
            files.check_closed(row, header.grid.delimiter, source, number)
        if len(rows) > files.MAX_ROWS:
            raise files.too_many_rows(source)
    return rows, problems


def _cell_reader(
    rows: Iterable[Mapping[str, Any]], present: Sequence[Column], delimiter: str
) -> Callable[[str, Any], Any]:
    """A function from a column's name and a cell to a value, NaN or Unreadable."""
    kinds = {column.name: column.kind for column in present}
    written = {
        cell
        for row in rows
        for name, cell in row.items()
        if kinds[name].numeric and isinstance(cell, str) and not cell.isdigit()
    }
    marks = numbers.decimal_mark(
        (cells.plain(cells.text_of(c)) for c in written), delimiter
    )

    @cache
    def read(name: str, text: str, exact: bool) -> Any:
        kind = kinds[name]
        try:
            if kind.numeric:
                return numbers.read_cell(text, exact, kind, marks)
            if not text:
                return Unreadable(cells.BLANK) if kind.blank is None else kind.blank
            return kind.read(text)
        except Unreadable as error:
            return error if kind.numeric else Unreadable(f"'{text[:60]}' {error}")

    def is_number(cell: Any) -> bool:
        return isinstance(cell, Real) and not isinstance(cell, bool) and math.isfinite(cell)

    return lambda name, cell: read(name, cells.text_of(cell), is_number(cell))


def _is_remark(
    row: Mapping[str, Any], results: Mapping[str, Any], present: Sequence[Column]
) -> bool:
    """Whether a row is a footnote, a heading, a repeated header or a grand total."""
    typed = [c for c in present if c.kind is not cells.TEXT]
    understood = [c for c in typed if not _bad(r := results[c.name]) and r == r]
    if any(c.kind.numeric for c in understood) and not all(
        c.kind.numeric for c in understood
    ):
        return False
    labels = [
        cells.plain(cells.text_of(row[c.name])) for c in present if not c.kind.numeric
    ]
    labels = list(filter(None, labels))
    if any(c.kind.numeric for c in understood):
        return labels in (["total"], ["totals"], ["grand total"], ["sum"])
    if all(
        c.kind.numeric for c in typed
    ):  # with no keys to go by, only text marks a remark
        return bool(labels) or any(map(_bad, results.values()))
    return not understood or (
        any(map(cells.FOOTNOTE.match, labels)) and len(understood) == 1
    )


def _notes(header: Header, skipped: Sequence[int]) -> Iterator[str]:
    used = {places[0] for places in header.positions.values()}
    if unused := [t for i, t in enumerate(header.titles) if t and i not in used]:
        yield f"These columns were not used: {', '.join(unused[:20])}."
    if skipped:
        listed = ", ".join(map(str, skipped[:20])) + (" and more" if skipped[20:] else "")
        yield f"These rows were passed over as notes, headings or totals: {listed}."


def _fault(problem: Problem, header: Header) -> Fault:
    places = header.positions.get(problem.column)
    return Fault(
        problem.row, header.titles[places[0]] if places else problem.column, problem.text
    )


def _bad(result: Any) -> bool:
    return isinstance(result, Unreadable)


def _filled(cell: Any) -> bool:
    return cell is not None and bool(str(cell).strip())
