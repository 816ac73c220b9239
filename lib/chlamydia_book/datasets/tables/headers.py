"""Finding the header row, and which of its cells is which column."""

import itertools
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from chlamydia_book.datasets.tables.cells import Kind
from chlamydia_book.datasets.tables.files import TITLE_ROWS, Grid
from chlamydia_book.errors import InputError, suggest

# Brackets that change nothing. "(thousands)" and "(per 100)" do, so they prevent a match.
_ASIDE = (
    r"[(\[](n|no\.?|number|counts?|years?|people|persons|fraction|(note )?\d)[)\]]|[¹²³]"
)
HOW_TO_MAP = (
    "Rename the column, or say which it is: `--column {0}=HEADER` for estimate, "
    "`-p columns.{0} HEADER` for a chapter."
)


@dataclass(frozen=True)
class Column:
    """A column that a reader wants. Case, spaces and punctuation in its header are ignored."""

    name: str
    kind: Kind
    synonyms: tuple[str, ...] = ()
    required: bool = True
    is_like: Callable[[str], bool] = lambda _: False  # for headers that are not synonyms


@dataclass(frozen=True)
class Header:
    """A header row, and the position in it of each wanted column that it has."""

    grid: Grid
    row: int
    titles: list[str]
    positions: dict[str, list[int]]


def find_header(
    grids: Sequence[Grid], columns: Sequence[Column], names: Mapping[str, str], source: str
) -> Header:
    """The row that names the most wanted columns. `names` maps a column to its header."""
    known = [column.name for column in columns]
    for name in set(names) - set(known):
        raise InputError(f"There is no column '{name}' to map. {suggest(name, known)}")
    titles = [header_key(title) for title in names.values()]
    for name, title in names.items():
        if titles.count(header_key(title)) > 1:
            raise InputError(
                f"The column '{title}' is given for {name} and for another column."
            )
    needed = [c.name for c in columns if c.required or c.name in names]
    found = [header for grid in grids if (header := _best_row(grid, columns, names))]
    if not found:
        raise InputError(f"{source} is empty. It needs the columns {', '.join(needed)}.")
    sheets = [
        h.grid.sheet for h in found if h.grid.sheet and set(needed) <= set(h.positions)
    ]
    if len(sheets) > 1:
        raise InputError(
            f"{source} has such a table on several sheets: {', '.join(sheets)}. Keep one, or "
            "for estimate choose it with --sheet."
        )
    header = max(found, key=lambda h: (len(h.positions), len(h.titles)))
    place = source if header.row < 0 else f"{source}, row {header.row}"
    problems = [
        f"{place}: there is no column '{names.get(name, name)}'. {HOW_TO_MAP.format(name)}"
        for name in needed
        if name not in header.positions
    ] + [
        f"{place}: {' and '.join(repr(header.titles[i]) for i in places)} could each be "
        f"'{name}'. {HOW_TO_MAP.format(name)}"
        for name, places in header.positions.items()
        if len(places) > 1
    ]
    if problems:
        seen = ", ".join(repr(title[:40]) for title in header.titles[:20] if title)
        raise InputError("\n".join([*problems, f"The headers found are {seen}."]))
    return header


def _best_row(
    grid: Grid, columns: Sequence[Column], names: Mapping[str, str]
) -> Header | None:
    headers = []
    try:
        for number, cells in itertools.islice(grid.rows(), TITLE_ROWS):
            titles = ["" if cell is None else str(cell).strip() for cell in cells]
            if any(titles):
                headers.append(Header(grid, number, titles, _match(titles, columns, names)))
    except InputError:
        if not headers:  # otherwise it is met again, if this grid is the one to be read
            raise
    return max(headers, key=lambda header: len(header.positions), default=None)


def _match(
    titles: Sequence[str], columns: Sequence[Column], names: Mapping[str, str]
) -> dict[str, list[int]]:
    keys = [header_key(title) for title in titles]
    claimed = {header_key(title) for title in names.values()}
    positions = {}
    for column in columns:
        if column.name in names:
            exact = [i for i, title in enumerate(titles) if title == names[column.name]]
            choices = [
                exact,
                [i for i, k in enumerate(keys) if k == header_key(names[column.name])],
            ]
        else:  # the column's own name outranks its synonyms
            wanted = [
                {header_key(name) for name in n} for n in ([column.name], column.synonyms)
            ]
            choices = [[i for i, k in enumerate(keys) if k in w - claimed] for w in wanted]
            unclaimed = (i for i, key in enumerate(keys) if key not in claimed)
            choices.append([i for i in unclaimed if column.is_like(titles[i])])
        if places := next(filter(None, choices), None):
            positions[column.name] = places
    return positions


def header_key(title: Any) -> str:
    """A header without its case, spaces and punctuation."""
    text = unicodedata.normalize("NFKC", re.sub(_ASIDE, "", str(title).casefold()))
    return re.sub(r"[\W_]+", "", text.replace("%", "percent"))
