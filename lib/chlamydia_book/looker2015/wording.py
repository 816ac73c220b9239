"""Words for a change in cost and in health. A bare ratio hides which way each of them went."""

from collections.abc import Callable, Iterable

import numpy as np

from chlamydia_book.arithmetic import Value
from chlamydia_book.looker2015.economics import NO_CHANGE
from chlamydia_book.markup import pounds


def money(amount: float) -> str:
    """A sum of money, to the pound, or to the thousand once it passes £100,000."""
    if 0 < amount < 0.5:
        return "under £1"
    return pounds(amount, nearest=1000 if abs(amount) >= 100_000 else 1)


def roughly(amount: float) -> str:
    """A sum of money that comes from random draws, to two figures."""
    return f"about {pounds(float(f'{amount:.2g}'))}" if abs(amount) >= 1 else money(amount)


def outcome(cost: float, gain: float, written: Callable[[float], str] = money) -> str:
    """What a change does, to follow its name: "costs £5,119 per QALY"."""
    if gain > NO_CHANGE and cost > 0:
        return f"costs {written(cost / gain)} per QALY"
    if gain < -NO_CHANGE and cost < 0:
        return f"loses health, and saves {written(cost / gain)} for each QALY lost"
    return in_brief(cost, gain).lower()


def in_brief(cost: float, gain: float) -> str:
    """The cost per QALY if health is bought, and otherwise a few words, for a table."""
    if abs(gain) <= NO_CHANGE:
        return "Leaves health unchanged"
    if gain > 0 and cost > 0:
        return money(cost / gain)
    spending = "Saves money" if cost < 0 else "Costs more" if cost > 0 else "Costs nothing"
    return f"{spending} and {'gains' if gain > 0 else 'loses'} health"


def price(ratio: float) -> str:
    """A `price_of_health`, as a noun."""
    if np.isnan(ratio):
        return "no price"
    return "a saving" if ratio < 0 else f"{money(ratio)} per QALY"


def span(ratios: Value) -> str:
    """What the best and worst of some `price_of_health` come to, as a noun."""
    known = np.asarray(ratios, float)[np.isfinite(np.asarray(ratios, float))]
    if not known.size:
        return "no gain in health"
    low, high = price(known.min()), price(known.max())
    if low == high:
        return f"{low} throughout"
    return f"anything from {low.removesuffix(' per QALY')} to {high}"


def key(ratios: Value) -> str:
    """What a reader of a plot of `price_of_health` must be told, if anything."""
    saves = (np.asarray(ratios, float) < 0).any()
    return "Below zero, money is saved and health gained." if saves else ""


def cases(pid: float, tfi: float) -> str:
    """A change in the yearly cases of PID and TFI, to follow its cause."""
    if max(abs(pid), abs(tfi)) < 0.5:
        return "changes the cases of PID and TFI by less than one a year"
    verb = "adds" if pid > 0 else "prevents"
    return f"{verb} {abs(pid):,.0f} cases of PID and {abs(tfi):,.0f} of TFI a year"


def listed(items: Iterable[str]) -> str:
    """Items joined as "a, b and c"."""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last
