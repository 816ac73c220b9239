"""The errors that the command line turns into a message."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the place, the value and the remedy."""


class RunFailed(RuntimeError):
    """A chapter or its rendering failed, through no mistake that could be seen beforehand."""


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence offering the known name closest to a misspelt one, or else all of them."""
    names = list(known)
    close = get_close_matches(name.lower(), names, n=1)
    return f"Did you mean '{close[0]}'?" if close else f"Choose from: {', '.join(names)}."
