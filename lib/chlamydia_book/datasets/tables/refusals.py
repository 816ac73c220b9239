"""One short message for everything that is wrong with a table."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from chlamydia_book.errors import InputError

MOST_CAUSES = 12
FIRST_ROWS = 5


class Fault(NamedTuple):
    """A place in the user's file. `text` gives the value and the remedy."""

    row: int
    title: str  # the column's header
    text: str


def refusal(source: str, faults: Iterable[Fault]) -> InputError:
    """Each cause once, at its first row, with how many rows share it."""
    causes = defaultdict(list)
    for fault in sorted(faults):
        # Faults have one cause if their texts differ only in the values that they quote.
        causes[re.sub(r"'.*'|\".*\"|\(.*\)|[\d.,+-]+", "", fault.text)].append(fault)
    lines = []
    for first, *others in list(causes.values())[:MOST_CAUSES]:
        column = f", column '{' '.join(first.title.split())[:60]}'" if first.title else ""
        line = f"{source}, row {first.row}{column}: {first.text}"
        rows = list(dict.fromkeys(fault.row for fault in (first, *others)))
        if rows[1:]:
            listed = ", ".join(map(str, rows[:FIRST_ROWS])) + " and more" * bool(
                rows[FIRST_ROWS:]
            )
            line += f" This holds for {len(rows):,} rows: {listed}."
        lines.append(line)
    if len(causes) > MOST_CAUSES:
        lines.append(
            f"There are {len(causes) - MOST_CAUSES:,} more kinds of fault below these."
        )
    return InputError("\n".join(lines))


def spilling(row: int, width: int, delimiter: str) -> Fault:
    """The fault of a row that is wider than its header."""
    text = (
        f"the row has more cells than the header's {width}. Put quotation marks round any value "
        f"that holds a '{delimiter}'."
    )
    return Fault(row, "", text)
