"""From a file or a DataFrame to rows of cells, within stated limits."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from chlamydia_book.datasets.tables.decoding import decode
from chlamydia_book.errors import InputError, suggest

MAX_BYTES = 100_000_000  # of a file, and of a workbook once unpacked
MAX_ROWS = 100_000
TITLE_ROWS = 100  # how far down the header may be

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
    cells = [list(frame.columns), *frame.astype(object).where(frame.notna(), None).values]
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
        raise _too_large(path.name)
    if raw.startswith(b"PK\x03\x04"):
        return _workbook_grids(raw, path.name, sheet)
    if raw.startswith((b"\xd0\xcf\x11\xe0", b"%PDF", b"\x1f\x8b", b"<stata_dta>")):
        raise _other_format(path.name)
    if sheet is not None:
        raise InputError(f"{path.name} is not a workbook, so has no sheet '{sheet}'.")
    text, notes = decode(raw, path.name, encoding)
    text = text.rstrip("\x00\x1a")  # padding, and the end-of-file mark of DOS
    if "\x00" in text:
        raise _other_format(path.name)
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


def _text_rows(text: str, delimiter: str, source: str) -> Iterator[Row]:
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = 0
    try:
        for number, cells in enumerate(reader, start=1):
            yield number, cells
    except csv.Error:
        raise unclosed_quote(source, number + 1) from None


def _workbook_grids(raw: bytes, source: str, sheet: str | None) -> list[Grid]:
    import openpyxl

    try:
        has_formulas = _inspect_archive(raw, source)
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
            load = partial(openpyxl.load_workbook, read_only=True)
            values = load(io.BytesIO(raw), data_only=True)
            formulas = load(io.BytesIO(raw)) if has_formulas else None
    except InputError:
        raise
    except Exception:  # a damaged archive fails in many ways, in zipfile and in the XML
        raise _other_format(source) from None
    names = [page.title for page in values.worksheets if page.sheet_state == "visible"]
    if sheet is not None and sheet not in values.sheetnames:
        raise InputError(f"{source} has no sheet '{sheet}'. {suggest(sheet, names)}")
    return [
        Grid(partial(_sheet_rows, values, formulas, name, source), sheet=name)
        for name in (names if sheet is None else [sheet])
    ]


def _inspect_archive(raw: bytes, source: str) -> bool:
    """Refuse a workbook beyond the limits before parsing it; say whether it has formulas."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise _too_large(f"{source}, unpacked,")
        sheets = [
            archive.read(name) for name in archive.namelist() if "worksheets/" in name
        ]
    filled_row = rb"</(?:v|is)></c>(?:<c [^<>]*/>)*</row>"
    if any(len(re.findall(filled_row, xml)) > MAX_ROWS + TITLE_ROWS for xml in sheets):
        raise too_many_rows(source)
    return any(re.search(rb"<f[ >]", xml) for xml in sheets)


def _sheet_rows(values: Any, formulas: Any, name: str, source: str) -> Iterator[Row]:
    def cells(workbook: Any) -> Iterator[Sequence[Any]]:
        workbook[name].reset_dimensions()  # some programs write them wrongly
        return workbook[name].iter_rows(values_only=True)

    try:
        typed = cells(formulas) if formulas else None
        for number, row in enumerate(cells(values), start=1):
            if typed:  # a formula that was never worked out stands as its own text
                row = [f if v is None else v for v, f in zip(row, next(typed), strict=True)]
            yield number, row
    except Exception:
        raise _other_format(source) from None


def _too_large(source: str) -> InputError:
    return InputError(
        f"{source} is larger than {MAX_BYTES // 10**6} MB, which is the limit. Remove the "
        "columns and sheets that are not needed, or split it."
    )


def _other_format(source: str) -> InputError:
    return InputError(
        f"{source} is damaged, locked, or not a CSV, TSV or xlsx file. Open it in a "
        "spreadsheet and save it as xlsx or CSV UTF-8."
    )
