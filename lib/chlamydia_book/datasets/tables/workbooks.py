"""The sheets of an xlsx, xls or OpenDocument workbook, within the limits of `files`."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from chlamydia_book.datasets.tables import files
from chlamydia_book.datasets.tables.files import Grid, Row
from chlamydia_book.errors import InputError, suggest

# Every sheet's name, the names of those that are not hidden, and a reader of one's rows.
Opened = tuple[list[str], list[str], Callable[[str], Iterator[Row]]]


def workbook_grids(raw: bytes, source: str, sheet: str | None) -> list[Grid]:
    """The named sheet, or else each that is not hidden."""
    try:
        names, visible, rows = _open(raw, source)
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # damage shows in zipfile, in the XML, or as a panic in calamine
        raise files.other_format(source) from None
    if sheet is not None and sheet not in names:
        raise InputError(f"{source} has no sheet '{sheet}'. {suggest(sheet, visible)}")
    chosen = visible if sheet is None else [sheet]
    return [Grid(partial(rows, name), sheet=name) for name in chosen]


def _open(raw: bytes, source: str) -> Opened:
    if not raw.startswith(b"PK"):
        return _open_other(raw, source)
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(member.file_size for member in archive.infolist()) > files.MAX_BYTES:
            raise files.too_large(f"{source}, unpacked,")
        if "content.xml" in archive.namelist():
            _check_ods(archive.read("content.xml"), source)
            return _open_other(raw, source)
        sheets = [
            archive.read(name) for name in archive.namelist() if "worksheets/" in name
        ]
    filled_row = rb"</(?:v|is)></c>(?:<c [^<>]*/>)*</row>"
    most = files.MAX_ROWS + files.TITLE_ROWS
    if any(len(re.findall(filled_row, xml)) > most for xml in sheets):
        raise files.too_many_rows(source)
    return _open_xlsx(raw, source, any(re.search(rb"<f[ >]", xml) for xml in sheets))


def _open_xlsx(raw: bytes, source: str, has_formulas: bool) -> Opened:
    """With openpyxl, which alone can tell a formula with no value from an empty cell."""
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
        load = partial(openpyxl.load_workbook, read_only=True)
        values = load(io.BytesIO(raw), data_only=True)
        formulas = load(io.BytesIO(raw)) if has_formulas else None
    visible = [page.title for page in values.worksheets if page.sheet_state == "visible"]
    return (
        values.sheetnames,
        visible,
        lambda name: _sheet_rows(values, formulas, name, source),
    )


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
        raise files.other_format(source) from None


def _open_other(raw: bytes, source: str) -> Opened:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))

    def rows(name: str) -> Iterator[Row]:
        sheet = book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        _check_extent(last_row + 1, last_column + 1, source)
        return enumerate(sheet.to_python(skip_empty_area=False), start=1)

    visible = [
        s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible
    ]
    return book.sheet_names, visible, rows


def _check_extent(height: int, width: int, source: str) -> None:
    if height > files.MAX_ROWS + files.TITLE_ROWS:
        raise files.too_many_rows(source)
    if width > files.MAX_COLUMNS or height * width > files.MAX_CELLS:
        raise files.too_many_cells(source)


def _check_ods(content: bytes, source: str) -> None:
    """Measure the sheets before they are read: one line of XML can repeat a cell without end."""
    tags = rb"<(?:\w+:)?(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^>]*)>"
    row = column = height = width = earlier = 0
    for tag in re.finditer(tags, content):
        repeated = re.search(rb"-repeated\s*=\s*[\"']\+?(\d+)", tag[2])
        times = int(repeated[1]) if repeated else 1
        if tag[1] == b"table":
            earlier += height * width
            row = height = width = 0
        elif tag[1] == b"table-row":
            row, column = row + times, 0
        else:
            column += times
            if b"value" in tag[2] or b"formula" in tag[2]:
                height, width = row, max(width, column)
                _check_extent(height, width, source)
                if earlier + height * width > 2 * files.MAX_CELLS:
                    raise files.too_many_cells(source)
