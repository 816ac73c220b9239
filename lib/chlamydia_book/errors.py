"""The errors that the command line turns into a message."""

import errno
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


def listing(texts: Iterable[object], most: int = 5) -> str:
    """The first few of some texts, quoted, and how many more there are."""
    distinct = list(dict.fromkeys(" ".join(str(text).split())[:60] for text in texts))
    more = f" and {len(distinct) - most:,} more" if distinct[most:] else ""
    return ", ".join(f"'{text}'" for text in distinct[:most]) + more


def describe(error: OSError) -> str:
    """What the system refused, in a sentence."""
    reason = error.strerror or str(error)[:300]
    place = f": {error.filename}" if error.filename else ""
    full = error.errno in (errno.ENOSPC, errno.EDQUOT) or "No space left" in reason
    remedy = " Free some space, or put --out and TMPDIR on another disk." if full else ""
    return f"{reason}{place}.{remedy}"
