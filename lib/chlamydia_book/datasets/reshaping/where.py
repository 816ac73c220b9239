"""Keeps only the rows that the user asks for."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from chlamydia_book.datasets.reshaping.blocks import Row
from chlamydia_book.datasets.reshaping.columns import Columns
from chlamydia_book.datasets.reshaping.labels import bare, read_age, read_sex, read_year
from chlamydia_book.datasets.tables.cells import Unreadable
from chlamydia_book.datasets.tables.headers import header_key
from chlamydia_book.errors import InputError, listing

_LABELS = {"year": "year", "sex": "sex", "agegroup": "age", "age": "age"}


class Where:
    """Conditions on a sheet's rows. Several values for one header keep the rows with any."""

    def __init__(self, wanted: Mapping[str, Sequence[str]]) -> None:
        self.wanted = wanted
        self.seen: dict[str, dict[str, None]] = defaultdict(dict)  # each header's values
        self.dropped = 0

    def test(self, columns: Columns) -> Callable[[Row], bool]:
        """Whether a row of a table with these columns is wanted."""
        places = {
            header_key(bare(title)): index for index, title in enumerate(columns.titles)
        }
        places = ({"area": columns.areas[0]} if columns.areas else {}) | places
        conditions = [
            (self.seen[header], places[key], set(map(bare, values)))
            for header, values in self.wanted.items()
            if (key := header_key(bare(header))) in places and key not in _LABELS
        ]

        def wanted(row: Row) -> bool:
            for seen, index, _ in conditions:
                seen[row.texts[index]] = None
            kept = all(bare(row.texts[index]) in values for _, index, values in conditions)
            self.dropped += not kept
            return kept

        return wanted

    def keep(self, facts: list[Any]) -> list[Any]:
        """The facts with a wanted year, sex or age group, wherever those were written."""
        before = len({fact.row.number for fact in facts})
        for header, values in self.wanted.items():
            if kind := _LABELS.get(header_key(bare(header))):
                wanted = {_label(header, value) for value in values}
                self.seen[header] |= dict.fromkeys(str(getattr(f, kind)) for f in facts)
                facts = [fact for fact in facts if str(getattr(fact, kind)) in wanted]
        self.dropped += before - len({fact.row.number for fact in facts})
        return facts


def _label(header: str, value: str) -> str:
    kind = _LABELS.get(header_key(bare(header)))
    readers = {"year": lambda t: read_year(t)["year"], "sex": read_sex, "age": read_age}
    try:
        return str(readers[kind](value)) if kind else bare(value)
    except Unreadable:
        return bare(value)


def check_conditions(used: Sequence[Where], source: str, titles: Sequence[str]) -> None:
    """Refuse a header that no table has, or a value that is not found under it."""
    for header, values in used[0].wanted.items():
        seen = [text for where in used for text in where.seen.get(header, ())]
        if not any(header in where.seen for where in used):
            raise InputError(
                f"{source} has no column '{header}' for --where. Its headers are "
                f"{listing(titles, 20)}."
            )
        for value in values:
            if _label(header, value) not in set(map(bare, seen)):
                raise InputError(
                    f"{source} has no row in which '{header}' is '{value}', as --where asks. "
                    f"That column holds {listing(seen, 12)}."
                )
