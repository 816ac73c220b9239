"""From a file or a DataFrame to rows of cells, within stated limits."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from chlamydia_book.datasets.tables.decoding import decode, line_at
from chlamydia_book.errors import InputError

MAX_BYTES = 100_000_000  # of a file, and of a workbook once unpacked
MAX_ROWS = 100_000
MAX_LINES = 2_000_000  # blank ones too; a spreadsheet may save 1,048,576
MAX_COLUMNS = 16_384  # as in a spreadsheet
MAX_CELLS = 5_000_000
MAX_ROW_LENGTH = 1_000_000  # characters
TITLE_ROWS = 100  # how far down the header may be

_LINE = re.compile(rf"(?=[\s\S])[^\r\n]{{0,{MAX_ROW_LENGTH + 1}}}+(?:\r\n?|\n)?")

Row = tuple[int, Sequence[Any]]  # the row's number as a spreadsheet shows it, and its cells


@dataclass(frozen=True)
class Grid:
    """One way to see a file as rows: with one delimiter, or one sheet of a workbook."""

    rows: Callable[[], Iterator[Row]]
    delimiter: str = ""
    sheet: str = ""
    notes: list[str] = field(default_factory=list)


def frame_grid(frame: pd.DataFrame) -> Grid:
    """A DataFrame's rows, numbered by position from 0."""
    if len(frame) > MAX_ROWS:
        raise too_many_rows("The table")
    if any(name is not None and name not in frame for name in frame.index.names):
        frame = frame.reset_index()
    titles = [" ".join(map(str, t)) if isinstance(t, tuple) else t for t in frame.columns]
    cells = [titles, *frame.astype(object).where(frame.notna(), None).values]
    return Grid(lambda: enumerate(cells, start=-1))


def file_grids(path: Path, encoding: str | None, sheet: str | None) -> list[Grid]:
    """Every way to see the file. Its content decides the format, not its name."""
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}. Check the path."
        ) from None
    if len(raw) > MAX_BYTES:
        raise too_large(path.name)
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from chlamydia_book.datasets.tables.workbooks import workbook_grids

        return workbook_grids(raw, path.name, sheet)
    if raw.startswith((b"%PDF", b"\x1f\x8b", b"<stata_dta>")):
        raise other_format(path.name)
    if sheet is not None:
        raise InputError(f"{path.name} is not a workbook, so has no sheet '{sheet}'.")
    _check_line_lengths(raw, path.name)
    text, notes = decode(raw, path.name, encoding)
    text = text.rstrip("\x00\x1a")  # padding, and the end-of-file mark of DOS
    if "\x00" in text:
        raise other_format(path.name)
    return [
        Grid(partial(_text_rows, text, delimiter, path.name), delimiter, notes=notes)
        for delimiter in ",;\t|"
    ]


def too_many_rows(source: str) -> InputError:
    """The refusal of a table that is too long."""
    return InputError(
        f"{source} has more than {MAX_ROWS:,} rows, which is the limit. Split it, by area "
        "for example."
    )


def unclosed_quote(source: str, row: int) -> InputError:
    """The refusal of a cell that has swallowed the rows below it."""
    return InputError(
        f"{source}, row {row}: a cell does not end. Close its quotation mark."
    )


def check_closed(cells: Sequence[str], delimiter: str, source: str, row: int) -> None:
    """Refuse a cell that holds whole rows, as it does after an unclosed quotation mark."""
    for cell in cells:
        if ("\n" in cell or "\r" in cell) and cell.count(delimiter) > 3:
            raise unclosed_quote(source, row)


def too_many_cells(source: str) -> InputError:
    """The refusal of a table that is too wide, or too wide for its length."""
    return InputError(
        f"{source} has more than {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells, which are the "
        "limits. Remove the columns that are not needed."
    )


def _too_long(source: str, row: int) -> InputError:
    return InputError(
        f"{source}, row {row}: the row is longer than {MAX_ROW_LENGTH:,} characters, which "
        "is the limit. Is this a table?"
    )


def _check_line_lengths(raw: bytes, source: str) -> None:
    """Refuse a huge line undecoded, as decoding can take several times the file's size."""
    size = 4 * (MAX_ROW_LENGTH + 2)  # a character has at most four bytes
    for start in range(0, len(raw) - size + 1, size):
        # Zero bytes may be padding, or a sign of another format.
        if all(raw.find(byte, start, start + size) < 0 for byte in b"\r\n\x00\x1a"):
            raise _too_long(source, line_at(raw, start))


def _text_rows(text: str, delimiter: str, source: str) -> Iterator[Row]:
    number = length = filled = 0

    def lines() -> Iterator[str]:
        nonlocal length
        for line in _LINE.finditer(text):
            length += line.end() - line.start()
            if length > MAX_ROW_LENGTH:
                raise _too_long(source, number + 1)
            yield line[0]

    try:
        reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
        for number, cells in enumerate(reader, start=1):
            length = 0
            if number > MAX_LINES:
                raise too_many_rows(source)
            if any(cells):
                filled += len(cells)
                if len(cells) > MAX_COLUMNS or filled > MAX_CELLS:
                    raise too_many_cells(source)
                yield number, cells
    except csv.Error:
        raise unclosed_quote(source, number + 1) from None


def too_large(source: str) -> InputError:
    """The refusal of a file of too many bytes."""
    return InputError(
        f"{source} is larger than {MAX_BYTES // 10**6} MB, which is the limit. Remove the "
        "columns and sheets that are not needed, or split it."
    )


def other_format(source: str) -> InputError:
    """The refusal of a file that is no table."""
    return InputError(
        f"{source} is damaged, locked, or not a CSV, TSV, xlsx, xls or ODS file. Open it in a "
        "spreadsheet and save it as xlsx or CSV UTF-8."
    )
