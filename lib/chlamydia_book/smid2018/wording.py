"""Words for directions, so that a sentence follows its numbers."""

from collections.abc import Sequence


def course(first: float, last: float, pattern: str = "{:.1%}") -> str:
    """Such as "falls from 4.3% to 2.4%". Numbers that print alike have not moved."""
    before, after = pattern.format(first), pattern.format(last)
    if before == after:
        return f"stays at {before}"
    return f"{'falls' if last < first else 'rises'} from {before} to {after}"


def relative_change(fall: Sequence[float]) -> str:
    """A relative fall and its interval in words. A negative fall is a rise."""
    mean, low, high = (round(100 * value) for value in fall)
    if low > 0:
        return f"falls by {mean}% ({low}% to {high}%)"
    if high < 0:
        return f"rises by {-mean:,}% ({-high:,}% to {-low:,}%)"
    if low == high:
        return "does not change"
    changes = (f"{-value:+,}%" if value else "0%" for value in (mean, high, low))
    return "changes by {} ({} to {})".format(*changes).replace("-", "−")
