"""Numbers as different countries write them."""

import math
import re
from collections.abc import Iterable

from chlamydia_book.datasets.tables import cells
from chlamydia_book.datasets.tables.cells import Unreadable

# With one separator and three digits after it, a number can be read in two ways.
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_FORM = (
    r"[+-]?(?:[1-9]\d{0,2}(?:[G ’']\d{2,3})*[G ’']\d{3}"  # groups of two are Indian
    r"|\d+|(?=[D]\d))(?:[D]\d*)?(?:[eE][+-]?\d+)?"
)
_NOTE = re.compile(r" ?(?:[*†‡]+|\[(?:note \w+|[a-z])\]|\([a-z]\))$")
_FORMS = {
    decimal: re.compile(_FORM.replace("D", decimal).replace("G", grouping))
    for decimal, grouping in {".": ",", ",": "."}.items()
}


def decimal_mark(texts: Iterable[str], delimiter: str) -> dict[str, str]:
    """For "." and ",", the decimal mark of a number such as 1.234 or 1,234, where known.

    Other numbers in the table settle it. Failing that, a separator is taken for thousands only
    if it is the usual one for that delimiter.
    """
    shown = set()
    for text in texts:
        marks = [mark for mark, form in _FORMS.items() if form.fullmatch(text.rstrip("% "))]
        shown |= set(marks) if len(marks) == 1 else set()
    if shown:
        return dict.fromkeys(".,", shown.pop()) if len(shown) == 1 else {}
    return {".": ","} if delimiter == ";" else {",": "."}


def readings(text: str, marks: dict[str, str]) -> list[float]:
    """The values that a text can have: none, one, or two if it is ambiguous."""
    two_ways = _TWO_WAYS.fullmatch(text)
    candidates = [marks[two_ways[1]]] if two_ways and two_ways[1] in marks else _FORMS
    if re.search("[eE]", text):  # a number with an exponent has no thousands
        candidates = ["," if "," in text else "."]
    values = {
        float(re.sub(rf"[^\deE+{mark}-]", "", text).replace(",", "."))
        for mark in candidates
        if _FORMS[mark].fullmatch(text)
    }
    return sorted(values)


def read_cell(
    text: str, exact: bool, kind: cells.Kind, marks: dict[str, str], percent: bool = False
) -> float:
    """A cell's number, or NaN if it is withheld. An `exact` one was stored as a number.

    With `percent`, the column holds percentages, and a % sign changes nothing.
    """
    try:
        if text.isdigit() and text.isascii():
            return kind.read(float(text))
        if cells.withheld(text):
            return math.nan
        if exact and math.isfinite(float(text)):
            return kind.read(float(text))
        return kind.read(_number(text.rstrip("% ") if percent else text, kind, marks))
    except Unreadable as error:
        raise Unreadable(f"'{text[:60]}' {error}") from None


def _number(text: str, kind: cells.Kind, marks: dict[str, str]) -> float:
    written = cells.plain(_NOTE.sub("", text))
    percent = kind is cells.SHARE and written.endswith("%")
    values = readings(written.rstrip("% ") if percent else written, marks)
    if len(values) > 1:
        raise Unreadable(
            f"could be {values[0]:g} or {values[1]:g}. Remove the thousands separator, or add "
            "a 0 to the decimals."
        )
    if not values or not math.isfinite(values[0]):
        raise Unreadable(
            "is not a number. Write the number alone, or leave it blank if it is not known."
        )
    return round(values[0] / 100, 14) if percent else values[0]
