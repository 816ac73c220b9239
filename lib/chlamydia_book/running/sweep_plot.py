"""The picture of a sweep: results against the first varied parameter."""

import math
from pathlib import Path

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from chlamydia_book import style
from chlamydia_book.settings.fields import shown

PANELS = 6
LEGEND_ENTRIES = 12
LABEL_LENGTH = 24


def plot_sweep(table: pd.DataFrame, varied: list[str], path: Path) -> None:
    """Plot the first results that vary, with a series for each mix of the other parameters."""
    results = list(table.columns[table.columns.get_loc("folder") + 1 :])
    names = ([name for name in results if table[name].nunique() > 1] or results)[:PANELS]
    first, *others = varied
    numeric = table[first].dtype.kind in "if"
    table = table.sort_values(first) if numeric else table
    series = (
        list(table.groupby(others, sort=False, dropna=False)) if others else [((), table)]
    )
    places = list(dict.fromkeys(table[first].map(shown)))
    columns = min(len(names), 2)
    rows = math.ceil(len(names) / columns)
    with mpl.rc_context(style.SETTINGS | {"text.parse_math": False}):
        figure = Figure(figsize=(1.2 * style.WIDTH, 0.8 + (2.6 if numeric else 3.6) * rows))
        for place, name in enumerate(names, start=1):
            axis = figure.add_subplot(rows, columns, place)
            for index, (values, part) in enumerate(series):
                label = ", ".join(
                    f"{n} = {_short(v)}" for n, v in zip(others, values, strict=True)
                )
                along = part[first] if numeric else part[first].map(shown).map(places.index)
                look = style.marked_line(index) if numeric else style.points(index)
                axis.plot(along, part[name], label=label, **look)
            axis.set(title=name, xlabel=first)
            if not numeric:
                axis.set_xticks(
                    range(len(places)), map(_short, places), rotation=45, ha="right"
                )
        if others and len(series) <= LEGEND_ENTRIES:
            figure.legend(
                *axis.get_legend_handles_labels(), loc="outside upper center", ncols=2
            )
        figure.savefig(path)


def _short(value: object) -> str:
    """A label that leaves room for the plot. Paths and mappings differ most at their ends."""
    text = shown(value)
    return text if len(text) <= LABEL_LENGTH else f"…{text[1 - LABEL_LENGTH :]}"
