"""Numbers as different countries write them."""

import re
from collections.abc import Iterable

# With one separator and three digits after it, a number can be read in two ways.
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_FORM = (
    r"[+-]?(?:[1-9]\d{0,2}(?:[G ’']\d{2,3})*[G ’']\d{3}"  # groups of two are Indian
    r"|\d+|(?=[D]\d))(?:[D]\d*)?(?:[eE][+-]?\d+)?"
)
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
    values = {
        float(re.sub(rf"[^\deE+{mark}-]", "", text).replace(",", "."))
        for mark in candidates
        if _FORMS[mark].fullmatch(text)
    }
    return sorted(values)
