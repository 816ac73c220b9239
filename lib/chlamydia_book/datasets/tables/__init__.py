"""Users' tables, as people really save them.

    columns = [Column("sex", SEX), Column("tests", COUNT, synonyms=("tested",))]
    table = read_table(path, columns, rules=lambda rows: repeats(rows, ["sex"]))

`table.frame` has the declared columns, indexed by the row's number in the file. A blank or
suppressed number is NaN there, and is described in `table.gaps`. Everything that is ambiguous
or impossible is refused at once, in one InputError. A chapter that reads a table has a
parameter `columns` (settings.fields.column_names), which it passes as `Reading(names=...)`.
"""

from chlamydia_book.datasets.tables.cells import (
    AGE_BAND,
    COUNT,
    NUMBER,
    SEX,
    SHARE,
    TEXT,
    YEAR,
    Kind,
    Unreadable,
    age_limits,
)
from chlamydia_book.datasets.tables.headers import Column
from chlamydia_book.datasets.tables.table import (
    Problem,
    Reading,
    Table,
    read_table,
    repeats,
)

__all__ = [
    "AGE_BAND",
    "COUNT",
    "NUMBER",
    "SEX",
    "SHARE",
    "TEXT",
    "YEAR",
    "Column",
    "Kind",
    "Problem",
    "Reading",
    "Table",
    "Unreadable",
    "age_limits",
    "read_table",
    "repeats",
]
