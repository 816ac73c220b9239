"""Finds the finest age bands that several measures all have."""

import math
from collections.abc import Iterable
from functools import lru_cache

from chlamydia_book.datasets.tables import age_limits

Bands = frozenset[str]


@lru_cache(maxsize=1000)
def common_bands(measures: tuple[Bands, ...]) -> dict[str, list[list[str]]]:
    """Each band that every measure can fill, with the bands of each that add up to it."""
    starts = set.intersection(
        *({age_limits(band)[0] for band in each} for each in measures)
    )
    common, reached = {}, -math.inf
    for start in sorted(starts):
        if start > reached:
            ways = [_ways_from(start, each) for each in measures]
            if ends := set.intersection(*map(set, ways)):
                reached = min(ends)
                common[band_name(start, reached)] = [way[reached] for way in ways]
    return common


def band_name(first: int, last: float) -> str:
    """ "15-19", "35+" or "16"."""
    if math.isinf(last):
        return f"{first}+"
    return str(first) if first == last else f"{first}-{last:.0f}"


def _ways_from(start: int, bands: Iterable[str]) -> dict[float, list[str]]:
    """For each age that bands laid end to end can reach, the fewest that do."""
    ways: dict[float, list[str]] = {start - 1: []}
    for band in sorted(bands, key=age_limits):
        first, last = age_limits(band)
        if first - 1 in ways:
            way = [*ways[first - 1], band]
            ways[last] = min(ways.get(last, way), way, key=len)
    del ways[start - 1]
    return ways
