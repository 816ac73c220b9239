"""Tells a student whether the answer to an exercise is right."""

from typing import Any

import numpy as np
import sympy
from IPython.display import display

from chlamydia_book import record

RIGHT, WRONG, BLANK = "right", "wrong", "blank"


def check_answer(
    name: str, answer: Any, right: Any, *, tolerance: float = 0.01, hint: str = ""
) -> None:
    """Say whether `answer` matches `right`, without giving it away or stopping the notebook.

    An answer is a number, a SymPy expression, a word, a truth value or a list of them, and
    `...` until it is given. `tolerance` is relative.
    """
    outcome = mark(answer, right, tolerance)
    text = {
        RIGHT: f"✓ `{name}` is right.",
        WRONG: f"✗ `{name}` is not right yet. {hint}".strip(),
        BLANK: f"`{name}` is not answered yet. Replace the `...` above, and run both cells.",
    }[outcome]
    display({"text/markdown": text}, metadata={record.KEY: {"answer": outcome}}, raw=True)


def mark(answer: Any, right: Any, tolerance: float = 0.01) -> str:
    """RIGHT, WRONG or BLANK."""
    given, wanted = _parts(answer), _parts(right)
    if any(part is ... or part is None for part in given):
        return BLANK
    try:
        same = all(_same(a, b, tolerance) for a, b in zip(given, wanted, strict=True))
    except (TypeError, ValueError, AttributeError):  # another length, or another kind
        return WRONG
    return RIGHT if same else WRONG


def _parts(value: Any) -> list[Any]:
    return list(np.asarray(value, dtype=object).flat)


def _same(answer: Any, right: Any, tolerance: float) -> bool:
    if isinstance(right, str):
        return answer.strip().casefold() == right.casefold()
    if isinstance(right, bool | np.bool_):
        return isinstance(answer, bool | np.bool_) and answer == right
    if getattr(right, "free_symbols", None):
        gap = sympy.nsimplify(answer, rational=True) - sympy.nsimplify(right, rational=True)
        return sympy.simplify(gap) == 0
    return bool(np.isclose(float(answer), float(right), tolerance, 1e-12, equal_nan=True))
